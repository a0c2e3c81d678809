//! Reads Parquet: either GeoParquet, with WKB or GeoArrow geometry, or a plain table with
//! coordinate columns.
//!
//! Opening a `file` reads only its `footer`, from which `layer` knows the fields and the `index` of
//! row groups. A `scan` then takes the groups in view, makes a `selection` of their rows, and decodes
//! the wanted `columns` from the `pages` that hold those rows.

mod boxes;
mod columns;
mod covering;
mod csv;
mod error;
mod file;
mod footer;
mod geometry;
mod index;
mod integers;
mod layer;
mod metadata;
mod pages;
mod plain;
mod runs;
mod scan;
mod selection;
mod thrift;
mod wkb_box;

use std::sync::Arc;

use self::csv::Csv;
use self::error::FileFault;
use self::file::ParquetFile;
use self::layer::{Layer, Positions};
use self::metadata::GeometryColumn;
use self::plain::PlainPositions;
use super::source::{GisSource, OpenFile, ShapeType};
use crate::formats::error::ReadError;
use crate::formats::format::{Format, OpenOptions, Opener};
use crate::formats::input::Input;
use crate::io::Access;

pub(in crate::formats) const FORMAT: Format = Format {
    name: "parquet",
    title: "Parquet",
    extensions: &["parquet", "geoparquet"],
    recognises: |probe| probe.bytes.starts_with(b"PAR1\x15"),
    opener: Opener::Datasets(|input, options| {
        Ok(vec![open_file(input, options)?.into_dataset(options)?])
    }),
};

/// Converts a plain Parquet table to CSV, for `mapglass convert`. GeoParquet is refused.
pub(in crate::formats) fn as_table(input: Input) -> Result<Input, ReadError> {
    let name = input.name().to_owned();
    let file = ParquetFile::open(input.into_bytes(Access::Scan)?)?;
    if GeometryColumn::find(&file, None)?.is_some() {
        return Err(FileFault::NotATable.into());
    }
    file.check_size(file.row_count(), file.columns().len())?;
    Ok(Input::from_stream(&name, Csv::new(file.into())))
}

pub(super) fn open_file(input: Input, options: &OpenOptions) -> Result<OpenFile, ReadError> {
    let mut name = input.name().to_owned();
    let file = Arc::new(ParquetFile::open(input.into_bytes(Access::Scan)?)?);
    if options.part.bounds.is_none() {
        file.check_size(file.row_count(), file.columns().len())?;
    }
    let positions = match GeometryColumn::find(&file, options.part.layer.as_deref())? {
        Some(column) => {
            name = column.layer_name.clone().unwrap_or(name);
            Positions::Geometry(column)
        }
        None => Positions::Plain(PlainPositions::find(&file, &options.table)?),
    };
    let bytes = file.length();
    let layer = Layer::new(file, positions);
    let source = GisSource::open(layer.header(name), layer, options)?;
    Ok(OpenFile { source, bytes, has_exact_count: true, shape_type: ShapeType::Any })
}
