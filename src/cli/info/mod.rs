//! `mapglass info`: describes what a file contains, and what was assumed in reading it.
//!
//! `features` and `tiles` describe each kind of layer, and `placement` adds its CRS and its bounds.
//! `stats` and `faults` write what `--stats` and `--check` have found.

mod faults;
mod features;
mod layer;
mod output;
mod placement;
mod stats;
mod tiles;
mod vector_layers;
mod wanted;

use clap::Args;
use serde_json::{Value, json};

use self::layer::{Layer, LayerError};
use self::output::object;
use self::wanted::Wanted;
use super::examples;
use super::failure::{Failure, print, warn};
use super::progress;
use crate::formats::{self, Data, Dataset, OpenError, OpenOptions, Opened, ProgressHook};
use crate::settings::{Group, Settings, flags};
use crate::text::{clean, table};

/// The exit code if every file could be read, and `--check` has found a fault.
const FAULTS_FOUND: u8 = 1;
/// The exit code if `--check` could not read a file, for whatever reason.
const NOT_CHECKED: u8 = 2;

#[derive(Args)]
#[command(args = flags(&[Group::Tables, Group::InputCrs, Group::Data, Group::Memory, Group::Network]))]
#[command(after_help = examples::INFO)]
pub(super) struct Arguments {
    /// A data file, a folder or URL of tiles, or the name of a source; - reads stdin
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
    let mut options = settings.options_for(&arguments.files, progress::hook());
    options.table.validates = wanted.check;
    options.part.needs_features = wanted.check || wanted.filter.is_some();
    let mut outcome = Ok(());
    let mut separator = "";
    for spec in &arguments.files {
        let progress = options.progress.as_ref();
        match open(spec, &options).and_then(|opened| Report::new(spec, opened, wanted, progress)) {
            Ok(report) => {
                if arguments.json {
                    print(format_args!("{}\n", report.json()))?;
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

/// The description of one file.
struct Report {
    /// The path, or the dataset's name in place of a URL, which may contain an API key.
    file: String,
    format: &'static str,
    notes: Vec<String>,
    layers: Vec<Layer>,
}

impl Report {
    fn new(
        spec: &str,
        opened: Opened,
        wanted: &Wanted,
        progress: Option<&ProgressHook>,
    ) -> Result<Self, Failure> {
        let Opened { format, mut notes, datasets } = opened;
        let file = clean(if spec.contains("://") { &datasets[0].name } else { spec });
        let has_features = datasets.iter().any(|dataset| !matches!(dataset.data, Data::Tiles(_)));
        if !has_features && (wanted.check || wanted.filter.is_some()) {
            let flag = if wanted.check { "--check" } else { "--where" };
            let cause = format!("{flag} is for files of features, and this is a raster or tiles");
            return Err(Failure::about(&file, cause));
        }
        let dataset_count = datasets.len();
        let mut layers = Vec::new();
        let mut unfiltered = Vec::new();
        for Dataset { name, data, notes: own_notes, .. } in datasets {
            let is_one_of_rasters = dataset_count > 1 && matches!(data, Data::Tiles(_));
            let with_name = |note| if is_one_of_rasters { format!("{name}: {note}") } else { note };
            notes.extend(own_notes.into_iter().map(with_name));
            let is_named = dataset_count > 1 && !matches!(data, Data::Tiles(_));
            let prefix = if is_named { format!("{name}: ") } else { String::new() };
            match Layer::new(name, data, wanted, progress) {
                Ok(layer) => {
                    notes
                        .extend(layer.described.notes.iter().map(|note| format!("{prefix}{note}")));
                    layers.push(layer);
                }
                // The filter may be meant for another of the file's layers.
                Err(LayerError::Filter(cause)) => {
                    unfiltered.push(format!("{prefix}--where: {cause}"));
                }
                Err(LayerError::Other(failure)) => return Err(failure),
            }
        }
        if layers.is_empty() {
            return Err(Failure::Usage(format!("{file}: {}", unfiltered[0])));
        }
        notes.extend(unfiltered.iter().map(|cause| format!("left out {cause}")));
        Ok(Self { file, format, notes, layers })
    }

    fn json(&self) -> Value {
        let layer_json = |Layer { name, kind, described }: &Layer| {
            let mut members = object(json!({ "name": name, "kind": kind }));
            members.extend(described.json.clone());
            members
        };
        let layers: Vec<_> = self.layers.iter().map(layer_json).collect();
        json!({ "file": self.file, "format": self.format, "notes": self.notes, "layers": layers })
    }

    fn listing(&self) -> String {
        let mut rows = vec![("file", self.file.clone()), ("format", self.format.into())];
        let mut tables = String::new();
        for Layer { name, described, .. } in &self.layers {
            let mut heading = String::new();
            if self.layers.len() > 1 {
                rows.push(("layer", name.clone()));
                heading = format!("layer {name}\n");
            }
            rows.extend_from_slice(&described.rows);
            tables.extend(described.tables.iter().map(|table| format!("\n{heading}{table}")));
        }
        rows.extend(self.notes.iter().map(|note| ("note", note.clone())));
        let rows: Vec<_> = rows.into_iter().map(|(key, value)| [key.into(), value]).collect();
        table(&rows) + &tables
    }
}
