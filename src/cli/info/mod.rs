//! `mapglass info`: describes what a file contains, and what was assumed in reading it.
//!
//! `features` and `tiles` describe each kind of layer, and `placement` adds its CRS and its bounds.
//! `stats` and `faults` write what `--stats` and `--check` have found.

mod faults;
mod features;
mod grids;
mod layer;
mod map;
mod output;
mod placement;
mod report;
mod stats;
mod tiles;
mod vector_layers;
mod wanted;

use clap::Args;

use self::report::Report;
use self::wanted::Wanted;
use super::examples;
use super::failure::{Failure, print, warn};
use super::progress;
use crate::formats::{self, OpenError, OpenOptions, Opened};
use crate::saved_map::is_map_file;
use crate::settings::{Group, Settings, flags};
use crate::text::escaped_json;

/// The exit code if every file could be read, and `--check` has found a fault.
const FAULTS_FOUND: u8 = 1;
/// The exit code if `--check` could not read a file, for whatever reason.
const NOT_CHECKED: u8 = 2;

#[derive(Args)]
#[command(args = flags(&[Group::Tables, Group::InputCrs, Group::Data, Group::Memory, Group::Network, Group::Trust]))]
#[command(after_help = examples::INFO)]
pub(super) struct Arguments {
    /// A data file, a map file, a folder or URL of tiles, or the name of a source; - reads stdin
    #[arg(value_name = "FILE|URL", required = true)]
    files: Vec<String>,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    wanted: Wanted,
}

/// Describes each file. If one cannot be read, the others are still described, and the command
/// fails at the end.
pub(super) fn run(arguments: &Arguments, settings: &Settings) -> Result<(), Failure> {
    let wanted = &arguments.wanted;
    let files = settings.with_runs_joined(&arguments.files);
    let mut options = settings.options_for(&files, progress::hook());
    options.table.validates = wanted.check;
    options.part.needs_features = wanted.check || wanted.filter.is_some();
    let mut outcome = Ok(());
    let mut separator = "";
    for spec in &files {
        let progress = options.progress.as_ref();
        let report = if is_map_file(spec) {
            map::describe(spec, settings, &options, wanted)
        } else {
            open(spec, &options).and_then(|opened| Report::new(spec, opened, wanted, progress))
        };
        match report {
            Ok(report) => {
                if arguments.json {
                    print(escaped_json(format!("{}\n", report.json())))?;
                } else {
                    print(format_args!("{separator}{}", report.listing()))?;
                }
                separator = "\n";
                if report.layers.iter().any(|layer| layer.described.has_faults) {
                    outcome = outcome.and(Err(Failure::Silent(FAULTS_FOUND)));
                }
            }
            Err(failure) => {
                let (message, code) = failure.into_parts();
                if let Some(message) = message {
                    warn(message);
                }
                outcome = Err(Failure::Silent(if wanted.check { NOT_CHECKED } else { code }));
            }
        }
    }
    outcome.and_then(|()| options.check_calculation().map_err(Failure::usage))
}

fn open(spec: &str, options: &OpenOptions) -> Result<Opened, Failure> {
    formats::open(spec, options).map_err(|error| match error {
        // Such a URL may well be right, and only its server be failing.
        OpenError::Input { .. } if spec.contains("://") && !formats::is_url_of_data(spec) => {
            Failure::Failed(error.to_string())
        }
        _ => error.into(),
    })
}
