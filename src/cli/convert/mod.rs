//! `mapglass convert`: copies a table, and appends columns that give each row's position in other
//! notations or coordinate systems, or say what is there.
//!
//! The table is streamed in batches, so it need not fit in memory. The rows of a batch are
//! converted in parallel, and written in their original order.

mod addition;
mod error;
mod fact;
mod names;
mod report;
mod rows;
mod subject;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use rayon::prelude::*;

use super::examples;
use super::failure::{Failure, warn};
use super::output::Output;
use super::progress;
use crate::formats::encoding::to_utf8;
use crate::formats::table::{Sidecars, Stream, TableError, Totals};
use crate::formats::{PointReader, TableInput, TableOptions, open_table};
use crate::settings::{Group, Settings, flags};
use addition::Addition;
use fact::Fact;
use report::Report;
use rows::Converter;

/// The rows that one thread converts at a time. This is enough work to be worth the handover.
const ROWS_PER_TASK: usize = 512;

#[derive(Args)]
#[command(args = flags(&[Group::Tables, Group::InputCrs, Group::Network]), after_help = examples::CONVERT)]
pub(super) struct Arguments {
    /// A table such as a CSV file, or a text file with a position on each line; - reads stdin
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// The columns to append, separated by commas, as in utm,EPSG:27700,region
    ///
    /// Each is a notation, a CRS, or one of lat, lon, country, region, timezone, near and doubt
    #[arg(long, required_unless_present = "place_column", value_name = "COLUMNS")]
    add: Vec<String>,
    /// Look up the names in this column offline; repeat it for a state's or a country's column
    #[arg(long, value_name = "NAME")]
    place_column: Vec<String>,
    /// Write to this file instead of stdout; it may be the input file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

impl Arguments {
    /// The new columns. A name is never looked up without showing what it was taken for.
    fn additions(&self) -> Result<Vec<Addition>, Failure> {
        let asked = if self.add.is_empty() { "lat,lon".into() } else { self.add.join(",") };
        let mut additions =
            Addition::parse_list(&asked).map_err(|error| Failure::Usage(error.to_string()))?;
        if !self.place_column.is_empty() {
            additions.retain(|addition| !matches!(addition, Addition::Doubt));
            additions.extend([Addition::Fact(Fact::Matched), Addition::Doubt]);
        }
        Ok(additions)
    }
}

impl Arguments {
    /// Whether the table is on a server, so that the settings for the network apply.
    pub fn reads_url(&self) -> bool {
        self.file.to_string_lossy().contains("://")
    }
}

pub(super) fn run(arguments: &Arguments, settings: &Settings) -> Result<(), Failure> {
    let additions = arguments.additions()?;
    let place_columns = arguments.place_column.clone();
    if !place_columns.is_empty() && settings.describes_coordinates() {
        return Err(Failure::Usage(
            "--place-column reads names, so the options for the columns and the CRS of coordinates \
             do not apply"
                .into(),
        ));
    }
    let mut options =
        TableOptions { is_only_input: true, place_columns, ..settings.table_options() };
    let source = unless_dash(&arguments.file);
    let target = arguments.output.as_deref().and_then(unless_dash);
    // A progress bar would be mixed up with rows that are printed on the same terminal.
    let prints_to_terminal = target.is_none() && io::stdout().is_terminal();
    let progress = if prints_to_terminal { None } else { progress::hook() };

    let TableInput { mut input, name, is_unpacked } =
        open_table(&arguments.file, &settings.open_options(progress, 1))?;
    let unreadable = |error: TableError| Failure::about(&name, error);
    let read_error = |error: io::Error| unreadable(error.into());
    // A zip or a workbook must not be overwritten with the CSV that was extracted from it.
    if is_unpacked
        && let (Some(source), Some(target)) = (source, target)
        && is_same_file(source, target)
    {
        return Err(Failure::about(
            &name,
            "the result is plain CSV and cannot replace this file; give -o another name",
        ));
    }
    let assumption = Sidecars::of(&input).apply_to(&mut options);
    if let Some(note) = assumption.map_err(|cause| Failure::about(&name, cause))? {
        warn(format!("{name}: {note}"));
    }
    // The rows of a pipe are converted as they come, so none can be looked at in advance.
    let sample =
        if input.is_pipe() { String::new() } else { input.survey().map_err(read_error)? };
    let records = PointReader::for_input(&mut input, &options)
        .map_err(|cause| Failure::about(&name, cause))?;
    let text = to_utf8(input.into_stream()).map_err(read_error)?;
    let (mut stream, layout) = match &records {
        Some(reader) => {
            let (stream, mut layout) = Stream::of_lines(text);
            layout.notes.extend(reader.note.clone());
            layout.first_row_system.clone_from(&reader.first_system);
            (stream, layout)
        }
        None => Stream::open(text, &sample, &options).map_err(unreadable)?,
    };
    for note in &layout.notes {
        warn(format!("{name}: {note}"));
    }
    for header in additions.iter().flat_map(Addition::headers) {
        if layout.has_column(&header) {
            warn(format!(
                "{name}: it has a column \"{header}\" already; the new one comes after it"
            ));
        }
    }

    let unwritable = |error: io::Error| match target {
        Some(path) if error.kind() != io::ErrorKind::BrokenPipe => Failure::Failed(format!(
            "cannot write {}: {}",
            path.display(),
            crate::text::os_error(&error)
        )),
        _ => error.into(),
    };
    let mut output = Output::open(target).map_err(unwritable)?;
    let converter =
        Converter::new(&layout, records, &additions, !arguments.place_column.is_empty());
    let mut report = Report::default();
    let mut totals = Totals::new(layout.delimiter);
    while let Some(batch) = stream.batch(&layout).map_err(unreadable)? {
        let tasks = batch.par_chunks(ROWS_PER_TASK).map(|rows| converter.convert(rows, &[]));
        for (mut converted, rows) in
            tasks.collect::<Vec<_>>().into_iter().zip(batch.chunks(ROWS_PER_TASK))
        {
            let summary_lines = converter.leave_out_totals(rows, &mut converted, &mut totals);
            report.add_summary_rows(&name, summary_lines);
            output.write_text(&converted.text).map_err(unwritable)?;
            report.add(&name, converted);
        }
    }
    // Dropping the stream clears the progress bar, and closes the input file before the output
    // replaces it.
    drop(stream);
    output.finish().map_err(unwritable)?;
    report.finish(&name)
}

/// Returns `None` for `-`, which stands for stdin or stdout.
fn unless_dash(path: &Path) -> Option<&Path> {
    (path != Path::new("-")).then_some(path)
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}
