//! `mapglass convert`: copies a table, and appends columns that give each row's position in other
//! notations or coordinate systems, or say what is there by the built-in data or by another file.
//!
//! The table is streamed in batches, so it need not fit in memory. The rows of a batch are
//! converted in parallel, and written in their original order.

mod addition;
mod error;
mod fact;
mod names;
mod report;
mod rows;
mod sample;
mod subject;
mod warning;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread;

use clap::{Arg, Args};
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
use rows::{Chunk, Converter};
use sample::Sampler;

/// The rows that one thread converts at a time. This is enough work to be worth the handover.
const ROWS_PER_TASK: usize = 512;
/// How many chunks of rows may wait for the thread that samples them.
const MAX_WAITING_CHUNKS: usize = 64;

#[derive(Args)]
#[command(args = shared_flags(), after_help = examples::CONVERT)]
pub(super) struct Arguments {
    /// A table such as a CSV file, or a text file with a position on each line; - reads stdin
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// The columns to append, separated by commas, as in utm,EPSG:27700,region
    ///
    /// Each is a notation, a CRS, or one of lat, lon, country, region, timezone, near and doubt
    #[arg(long, required_unless_present_any = ["place_column", "sample"], value_name = "COLUMNS")]
    add: Vec<String>,
    /// Look up the names in this column offline; repeat it for a state's or a country's column
    #[arg(long, value_name = "NAME")]
    place_column: Vec<String>,
    /// Append the values of this raster, or the attributes of the area that holds each row
    ///
    /// Repeat it for several files. --layer, --time, --slice and --nodata apply to these files
    #[arg(long, value_name = "FILE")]
    sample: Vec<String>,
    /// Write to this file instead of stdout; it may be the input file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

/// `--bbox` is left out, because it would only hide areas that rows lie in. `--layer u,v` takes the place
/// of `--arrows`.
fn shared_flags() -> Vec<Arg> {
    let mut all =
        flags(&[Group::Tables, Group::InputCrs, Group::Data, Group::Memory, Group::Network]);
    all.retain(|flag| !matches!(flag.get_long(), Some("bbox" | "arrows")));
    all
}

impl Arguments {
    /// The new columns. A name is never looked up without showing what it was taken for.
    fn additions(&self) -> Result<Vec<Addition>, Failure> {
        if self.add.is_empty() && self.place_column.is_empty() {
            return Ok(Vec::new());
        }
        let asked = if self.add.is_empty() { "lat,lon".into() } else { self.add.join(",") };
        let mut additions =
            Addition::parse_list(&asked).map_err(|error| Failure::Usage(error.to_string()))?;
        if !self.place_column.is_empty() {
            additions.retain(|addition| !matches!(addition, Addition::Doubt));
            additions.extend([Addition::Fact(Fact::Matched), Addition::Doubt]);
        }
        Ok(additions)
    }

    /// Whether the settings for the network, the cache or the memory may apply.
    pub fn needs_config(&self) -> bool {
        self.file.to_string_lossy().contains("://") || !self.sample.is_empty()
    }

    fn open_samplers(&self, settings: &Settings) -> Result<Vec<Sampler>, Failure> {
        if self.sample.is_empty() && (settings.layer.is_some() || settings.nodata.is_some()) {
            return Err(Failure::usage("--layer and --nodata apply only to the files of --sample"));
        }
        if self.sample.is_empty() && !settings.steps().0.is_empty() {
            return Err(Failure::usage("--time and --slice apply only to the files of --sample"));
        }
        let options = settings.options_for(&self.sample, progress::hook());
        let open = |spec: &String| {
            if spec == "-" && unless_dash(&self.file).is_none() {
                return Err(Failure::usage(
                    "the table and --sample cannot both be read from stdin",
                ));
            }
            if self.output.as_ref().is_some_and(|target| is_same_file(spec.as_ref(), target)) {
                return Err(Failure::about(spec, "the result cannot replace a sampled file"));
            }
            Sampler::open(spec, &options)
        };
        let samplers = self.sample.iter().map(open).collect::<Result<_, _>>()?;
        options.check_calculation().map_err(Failure::usage)?;
        Ok(samplers)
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
    let samplers = arguments.open_samplers(settings)?;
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
    let is_pipe = input.is_pipe();
    let survey = if is_pipe { String::new() } else { input.survey().map_err(read_error)? };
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
        None => Stream::open(text, &survey, &options).map_err(unreadable)?,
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
    let added_headers = additions.iter().flat_map(Addition::headers).collect();
    let sampled_headers = sample::headers(&samplers, &layout, added_headers);
    let reads_names = !arguments.place_column.is_empty();
    let converter = Converter::new(&layout, records, &additions, sampled_headers, reads_names);
    let mut report = Report::default();
    let mut convert_all = |take: &mut dyn FnMut(Chunk) -> Result<(), Failure>| {
        let mut totals = Totals::new(layout.delimiter);
        while let Some(batch) = stream.batch(&layout).map_err(unreadable)? {
            let tasks = batch.par_chunks(ROWS_PER_TASK).map(|rows| converter.convert(rows, &[]));
            for (mut converted, rows) in
                tasks.collect::<Vec<_>>().into_iter().zip(batch.chunks(ROWS_PER_TASK))
            {
                let summary_lines = converter.leave_out_totals(rows, &mut converted, &mut totals);
                report.add_summary_rows(&name, summary_lines);
                take(converted.take_chunk())?;
                report.add(&name, converted);
            }
        }
        Ok(())
    };
    let mut write = |text: &str| output.write_text(text).map_err(unwritable);
    if samplers.is_empty() {
        convert_all(&mut |chunk| write(&chunk.text))?;
    } else {
        let writer = converter.writer;
        let fill_gaps = |chunks| sample::fill_gaps(chunks, &samplers, writer, is_pipe, write);
        let tallies = pipe_into_thread(convert_all, fill_gaps)?;
        report.add_tallies(&name, tallies);
    }
    // Dropping the stream clears the progress bar, and closes the input file before the output
    // replaces it.
    drop(stream);
    output.finish().map_err(unwritable)?;
    report.finish(&name)
}

/// Runs `consume` on another thread, so that it can finish the rows that it has while `produce` waits
/// for more input.
fn pipe_into_thread<T: Send>(
    produce: impl FnOnce(&mut dyn FnMut(Chunk) -> Result<(), Failure>) -> Result<(), Failure>,
    consume: impl FnOnce(Receiver<Chunk>) -> Result<T, Failure> + Send,
) -> Result<T, Failure> {
    thread::scope(|scope| {
        let (sender, receiver) = sync_channel(MAX_WAITING_CHUNKS);
        let consumer = thread::Builder::new()
            .spawn_scoped(scope, || consume(receiver))
            .map_err(|error| Failure::Failed(format!("cannot start a thread: {error}")))?;
        // Sending fails only if the consumer has failed, and its error then comes first.
        let produced = produce(&mut |chunk| sender.send(chunk).map_err(|_| Failure::Silent(1)));
        drop(sender);
        let consumed = consumer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        produced.map(|()| consumed)
    })
}

/// Returns `None` for `-`, which stands for stdin or stdout.
fn unless_dash(path: &Path) -> Option<&Path> {
    (path != Path::new("-")).then_some(path)
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}
