//! Parquet: GeoParquet with WKB or native geometry, or a plain table with columns of positions.

mod cells;
mod file;
mod geometry;
mod metadata;
mod pages;
mod plain;

use std::sync::mpsc::sync_channel;
use std::thread;

use parquet::record::Row;

use self::cells::Cells;
use self::file::{Damage, ParquetFile};
use self::metadata::GeometryColumn;
use self::plain::Csv;
use super::collector::{Collector, Description};
use crate::features::Builder;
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

const BATCH_ROWS: usize = 256;

/// Its rows as CSV, unless they have a geometry.
pub(in crate::formats) fn as_table(input: Input) -> Result<Input, String> {
    let name = input.name().to_owned();
    let file = ParquetFile::open(input)?;
    match GeometryColumn::of(&file)? {
        Some(_) => {
            Err("it is GeoParquet, not a table; convert reads Parquet with columns of positions"
                .into())
        }
        None => Ok(Input::of_stream(&name, Csv::new(file))),
    }
}

fn open(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, String> {
    let name = input.name().to_owned();
    let file = ParquetFile::open(input)?;
    if let Some(geometry) = GeometryColumn::of(&file)? {
        return Ok(vec![features(file, &geometry, options)?.finish(&name)?]);
    }
    let mut csv = Csv::new(file);
    let hints = Hints { text_columns: csv.text_columns(), ..Hints::default() };
    csv.goes_past_damage = true;
    let mut builder = Builder::default();
    let outcome = table::read(&mut csv, &options.table, &hints, &mut builder);
    outcome.map_err(|cause| csv.damage.first().map_or(cause, |damage| damage.cause.clone()))?;
    csv.damage.iter().for_each(|damage| builder.problem_of(&damage.rows, &damage.cause));
    Ok(vec![Dataset::of_features(&name, builder)?])
}

fn features(
    mut file: ParquetFile,
    geometry: &GeometryColumn,
    options: &OpenOptions,
) -> Result<Collector, String> {
    file.leave_out(&geometry.unused)?;
    let cells = Cells::of(file.schema(), Some(&geometry.name));
    let layer = Description {
        crs: geometry.crs.clone(),
        envelope: geometry.envelope,
        columns: cells.columns(),
    };
    let mut collector = Collector::new(layer, options)?;
    file.keep_groups(|group| geometry.envelope_of(group).is_none_or(|own| collector.wants(own)));
    // Decoding the rows takes as long as all that is then done with them.
    let (sender, batches) = sync_channel::<Vec<(u64, Result<Row, Damage>)>>(2);
    thread::scope(|scope| {
        scope.spawn(|| {
            let mut texts = Vec::new();
            for (number, row) in batches.into_iter().flatten() {
                match row {
                    Ok(row) => {
                        cells.read(&row, &mut texts);
                        let mut shapes =
                            row.get_column_iter().filter(|(name, _)| **name == geometry.name);
                        collector.add(number, &texts, |tracer| {
                            shapes.try_for_each(|(_, shape)| {
                                geometry::trace(shape, geometry.encoding, tracer)
                            })
                        });
                    }
                    Err(damage) => collector.pass_over(damage.rows, damage.cause),
                }
            }
        });
        let sender = sender;
        let mut batch = || Vec::from_iter(std::iter::from_fn(|| file.next_row()).take(BATCH_ROWS));
        while Some(batch())
            .filter(|rows| !rows.is_empty())
            .is_some_and(|rows| sender.send(rows).is_ok())
        {}
    });
    Ok(collector)
}
