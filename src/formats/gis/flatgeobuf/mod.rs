//! Reads FlatGeobuf. A file consists of a signature, a header, an optional spatial index and the
//! features. The header and each feature are FlatBuffers, each preceded by its length.

mod feature;
mod index;
mod table;

use std::io::{BufRead, BufReader, Seek, SeekFrom};

use self::index::Index;
use self::table::Table;
use super::bytes::{points, read_record, u32_at};
use super::collector::{Collector, Column, LayerSchema, envelope_of};
use super::error::{Damage, RecordError};
use crate::formats::error::ReadError;
use crate::formats::format::{Dataset, Format, OpenOptions, Opener};
use crate::formats::input::Input;
use crate::formats::limits::{Budget, Limit, MAX_COLUMNS, MAX_NAME_BYTES};
use crate::formats::system::StatedCrs;

pub(in crate::formats) const FORMAT: Format = Format {
    name: "flatgeobuf",
    title: "FlatGeobuf",
    extensions: &["fgb"],
    recognises: |probe| probe.bytes.starts_with(b"fgb\x03"),
    opener: Opener::Datasets(open),
};

const MAGIC_BYTES: u64 = 8;
/// What a cell without a value counts for in the limit on decoded bytes.
const EMPTY_CELL_BYTES: usize = 2;
const DEFAULT_FAN_OUT: u16 = 16;

// The header's fields.
const ENVELOPE: usize = 1;
const GEOMETRY_TYPE: usize = 2;
const COLUMNS: usize = 7;
const FEATURE_COUNT: usize = 8;
const FAN_OUT: usize = 9;
const CRS: usize = 10;

// The fields of a column.
const COLUMN_NAME: usize = 0;
const COLUMN_TYPE: usize = 1;

// The fields of a CRS.
const CRS_AUTHORITY: usize = 0;
const CRS_CODE: usize = 1;
const CRS_WKT: usize = 4;
const CRS_CODE_TEXT: usize = 5;

fn open(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let name = input.name().to_owned();
    let mut file = BufReader::new(input.into_seekable()?);
    let file_bytes = file.seek(SeekFrom::End(0))?;
    let mut header = Vec::new();
    file.seek(SeekFrom::Start(MAGIC_BYTES))?;
    let header =
        read_table(&mut file, &mut header).map_err(|error| error.or_fault(Damage::Header))?;
    let header = header.ok_or(Damage::Header)?;
    check_columns(header)?;
    let count = header.scalar(FEATURE_COUNT).map_or(0, u64::from_le_bytes);
    let index =
        Index::new(count, header.scalar(FAN_OUT).map_or(DEFAULT_FAN_OUT, u16::from_le_bytes));
    let kind = header.scalar(GEOMETRY_TYPE).map_or(0, u8::from_le_bytes);
    let types: Vec<_> = header
        .tables(COLUMNS)
        .map(|column| column.scalar(COLUMN_TYPE).map_or(0, u8::from_le_bytes))
        .collect();
    let mut collector = Collector::new(layer_schema(header, &types), options)?;

    let index_start = file.stream_position()?;
    let features_start = index_start + index.as_ref().map_or(0, Index::bytes);
    // With `--bbox` and an index, only the features at these offsets are read.
    let offsets = match index {
        Some(index) if collector.window().is_some() => {
            Some(index.search(&mut file, index_start, |envelope| collector.wants(envelope))?)
        }
        _ => None,
    };
    file.seek(SeekFrom::Start(features_start.min(file_bytes)))?;
    let mut budget = Budget::for_file(file_bytes);
    let mut record = Vec::new();
    for number in 1_u64.. {
        if let Some(offsets) = &offsets {
            let Some(&offset) = offsets.get(number as usize - 1) else { break };
            let start = features_start.saturating_add(offset).min(file_bytes);
            // Records that overlap would have the same bytes read again and again.
            if start < file.stream_position()? {
                return Err(Damage::Index.into());
            }
            file.seek(SeekFrom::Start(start))?;
        }
        // A feature takes memory for every column, even if it has a value for none.
        budget.spend_on_row(types.len() * EMPTY_CELL_BYTES)?;
        match read_table(&mut file, &mut record) {
            Ok(Some(found)) => collector.add(number, &feature::cells(found, &types), |tracer| {
                let Some(geometry) = found.table(feature::GEOMETRY) else { return Ok(()) };
                feature::trace(geometry, kind, tracer)
            }),
            Ok(None) => {
                // The end of the file is an error only if the header promises more features.
                if number <= count {
                    collector.report_fatal_error(number, Damage::CutShort);
                }
                break;
            }
            Err(cause) => {
                collector.report_fatal_error(number, cause.into_damage()?);
                break;
            }
        }
    }
    Ok(vec![collector.finish(&name)?])
}

/// Reads the next length-prefixed FlatBuffer into `record`. Returns `None` at the end of the file.
fn read_table<'a>(
    file: &mut impl BufRead,
    record: &'a mut Vec<u8>,
) -> Result<Option<Table<'a>>, RecordError> {
    if file.fill_buf()?.is_empty() {
        return Ok(None);
    }
    read_record(file, 4, record)?;
    read_record(file, u32_at(record, 0).unwrap_or(0), record)?;
    Ok(Some(Table::root(record).ok_or(Damage::NoLength)?))
}

/// Any number of offsets may lead to one column, and so repeat its name.
fn check_columns(header: Table) -> Result<(), Limit> {
    if header.tables(COLUMNS).count() > MAX_COLUMNS {
        return Err(Limit::Columns);
    }
    let mut names = header.tables(COLUMNS).filter_map(|column| column.vector(COLUMN_NAME, 1));
    if names.any(|name| name.len() > MAX_NAME_BYTES) { Err(Limit::Name) } else { Ok(()) }
}

fn layer_schema(header: Table, types: &[u8]) -> LayerSchema {
    let column = |(column, &kind): (Table, &u8)| Column {
        name: column.text(COLUMN_NAME).unwrap_or_default(),
        is_text: feature::is_text(kind),
    };
    LayerSchema {
        crs: header.table(CRS).map_or(StatedCrs::NONE, stated_crs),
        envelope: header.vector(ENVELOPE, 8).and_then(|corners| envelope_of(&points(corners))),
        columns: header.tables(COLUMNS).zip(types).map(column).collect(),
    }
}

/// Reads the header's CRS. Its authority is EPSG unless it names one, and its code is a number or
/// a text. A code of 0 means that there is none.
fn stated_crs(crs: Table) -> StatedCrs {
    let text = |field| crs.text(field).filter(|text| !text.is_empty());
    let authority = text(CRS_AUTHORITY).map_or("EPSG".into(), |name| name.to_uppercase());
    let number = crs.scalar(CRS_CODE).map(i32::from_le_bytes).filter(|&number| number > 0);
    let code = number.map(|number| number.to_string()).or_else(|| text(CRS_CODE_TEXT));
    let code = code.map(|code| format!("{authority}:{code}"));
    let forms = if authority == "EPSG" { [code, text(CRS_WKT)] } else { [text(CRS_WKT), code] };
    StatedCrs::first_of(forms, StatedCrs::NONE)
}
