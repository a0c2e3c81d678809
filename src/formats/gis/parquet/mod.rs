//! Reads Parquet: either GeoParquet, with WKB or GeoArrow geometry, or a plain table with
//! coordinate columns.

mod cells;
mod error;
mod expansion;
mod file;
mod footer;
mod geometry;
mod integers;
mod metadata;
mod pages;
mod plain;

use std::sync::mpsc::sync_channel;
use std::thread;

use self::cells::FlatColumns;
use self::error::FileFault;
use self::file::{Entry, ParquetFile};
use self::metadata::GeometryColumn;
use self::plain::Csv;
use super::collector::{Collector, LayerSchema};
use crate::features::Builder;
use crate::formats::error::ReadError;
use crate::formats::format::{Dataset, Format, OpenOptions, Opener};
use crate::formats::input::Input;
use crate::formats::table::{self, Hints};

pub(in crate::formats) const FORMAT: Format = Format {
    name: "parquet",
    title: "Parquet",
    extensions: &["parquet", "geoparquet"],
    recognises: |probe| probe.bytes.starts_with(b"PAR1\x15"),
    opener: Opener::Datasets(open),
};

/// The most rows that are passed at a time from the decoding thread to the converting thread.
const BATCH_ROWS: usize = 256;

/// Converts a plain Parquet table to CSV, for `mapglass convert`. GeoParquet is refused.
pub(in crate::formats) fn as_table(input: Input) -> Result<Input, ReadError> {
    let name = input.name().to_owned();
    let file = ParquetFile::open(input)?;
    match GeometryColumn::find(&file)? {
        Some(_) => Err(FileFault::NotATable.into()),
        None => Ok(Input::from_stream(&name, Csv::new(file)?)),
    }
}

fn open(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let name = input.name().to_owned();
    let file = ParquetFile::open(input)?;
    if let Some(geometry) = GeometryColumn::find(&file)? {
        return Ok(vec![read_features(file, &geometry, options)?.finish(&name)?]);
    }
    let mut csv = Csv::new(file)?;
    let hints = Hints { text_columns: csv.text_columns(), ..Hints::default() };
    csv.skips_damage = true;
    let mut builder = Builder::default();
    let outcome = table::read(&mut csv, &options.table, &hints, &mut builder);
    if let Some(failure) = csv.failure {
        return Err(failure);
    }
    if outcome.is_err() && !csv.damage.is_empty() {
        // The damage is the real reason why no table was found.
        return Err(csv.damage.swap_remove(0).cause.into());
    }
    outcome?;
    for lost in &csv.damage {
        builder.problem_with(lost.rows(), &lost.cause);
    }
    Ok(vec![Dataset::from_features(&name, builder)?])
}

fn read_features(
    mut file: ParquetFile,
    geometry: &GeometryColumn,
    options: &OpenOptions,
) -> Result<Collector, ReadError> {
    file.leave_out(&geometry.unused)?;
    let columns = FlatColumns::new(file.schema(), Some(&geometry.name));
    let layer = LayerSchema {
        crs: geometry.crs.clone(),
        envelope: geometry.envelope,
        columns: columns.schema(),
    };
    let mut collector = Collector::new(layer, options)?;
    file.keep_groups(|group| {
        geometry.envelope_of(group).is_none_or(|envelope| collector.wants(envelope))
    });
    file.check_size()?;
    let batch_rows = file.batch_rows().min(BATCH_ROWS);
    // Decoding the rows takes as long as converting them, so the two run on separate threads.
    let (sender, batches) = sync_channel::<Vec<Entry>>(2);
    thread::scope(|scope| {
        scope.spawn(|| {
            let mut texts = Vec::new();
            for entry in batches.into_iter().flatten() {
                match entry {
                    Ok((number, row)) => {
                        columns.read(&row, &mut texts);
                        collector.add(number, &texts, |tracer| {
                            let mut shapes =
                                row.get_column_iter().filter(|(name, _)| **name == geometry.name);
                            shapes.try_for_each(|(_, shape)| {
                                geometry::trace(shape, geometry.encoding, tracer)
                            })
                        });
                    }
                    Err(lost) => collector.report_skipped(lost.rows(), &lost.cause),
                }
            }
        });
        // Move the sender into this closure, so that dropping it ends the other thread's loop.
        let sender = sender;
        loop {
            let entries = std::iter::from_fn(|| file.next_row().transpose());
            let batch: Vec<_> = entries.take(batch_rows).collect::<Result<_, _>>()?;
            if batch.is_empty() || sender.send(batch).is_err() {
                return Ok::<_, ReadError>(());
            }
        }
    })?;
    Ok(collector)
}
