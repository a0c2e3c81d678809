//! `mapglass convert`: a table again, with its positions in more notations and systems.

mod addition;
mod report;
mod rows;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use rayon::prelude::*;

use super::examples;
use super::failure::{Failure, warn};
use super::output::Output;
use super::progress;
use crate::formats::encoding::to_utf8;
use crate::formats::table::Stream;
use crate::formats::{Input, TableInput, TableOptions, open_table};
use crate::settings::{Group, Settings, flags};
use addition::Addition;
use report::Report;
use rows::Converter;

/// Enough to be worth handing to another thread.
const ROWS_PER_TASK: usize = 512;

#[derive(Args)]
#[command(args = flags(&[Group::Tables]), after_help = examples::CONVERT)]
pub(super) struct Arguments {
    /// A table, or lines of positions; - reads stdin
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// The columns to append, as in utm,mgrs,EPSG:27700,country
    #[arg(long, required = true, value_name = "NOTATION|CRS|country")]
    add: Vec<String>,
    /// Write to this file, which may be the input, instead of stdout
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments, settings: &Settings) -> Result<(), Failure> {
    let additions = Addition::list(&arguments.add.join(",")).map_err(Failure::Usage)?;
    let options = TableOptions { is_only_input: true, ..settings.table_options() };
    let source = unless_dash(&arguments.file);
    let target = arguments.output.as_deref().and_then(unless_dash);
    let name = source.map_or("stdin".into(), Path::to_string_lossy);
    // A bar would get in the way of rows that go to the same terminal.
    let shows_progress = target.is_some() || !io::stdout().is_terminal();
    let input = Input::open(&arguments.file, progress::hook().filter(|_| shows_progress).as_ref());
    let unreadable = |cause| Failure::about(&name, cause);
    let TableInput { input, is_unpacked } =
        input.map_err(|error| error.to_string()).and_then(open_table).map_err(unreadable)?;
    if is_unpacked
        && source.zip(target).is_some_and(|(source, target)| is_same_file(source, target))
    {
        return Err(unreadable("the result is plain CSV, so give -o another name".into()));
    }
    let text = input.survey().and_then(|survey| Ok((to_utf8(input.into_stream())?, survey)));
    let (text, survey) = text.map_err(|error| unreadable(error.to_string()))?;
    let (mut stream, layout) = Stream::open(text, &survey, &options).map_err(unreadable)?;
    layout.notes.iter().for_each(|note| warn(format!("{name}: {note}")));

    let unwritable = |error: io::Error| match target {
        Some(path) if error.kind() != io::ErrorKind::BrokenPipe => {
            Failure::Failed(format!("cannot write {}: {error}", path.display()))
        }
        _ => error.into(),
    };
    let mut output = Output::open(target).map_err(unwritable)?;
    let converter = Converter::new(&layout, &additions);
    let mut report = Report::default();
    while let Some(batch) = stream.batch(&layout).map_err(unreadable)? {
        let tasks = batch.par_chunks(ROWS_PER_TASK).map(|rows| converter.convert(rows));
        for done in tasks.collect::<Vec<_>>() {
            output.write_text(&done.text).map_err(unwritable)?;
            report.add(&name, done);
        }
    }
    // This clears the bar, and closes the input before it may be replaced.
    drop(stream);
    output.finish().map_err(unwritable)?;
    report.finish(&name)
}

fn unless_dash(path: &Path) -> Option<&Path> {
    (path != Path::new("-")).then_some(path)
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}
