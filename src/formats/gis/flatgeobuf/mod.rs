//! Reads FlatGeobuf. A file consists of a signature, a header, an optional spatial index and the
//! features. The header and each feature are FlatBuffers, each preceded by its length.

mod feature;
mod index;
mod table;

use std::io::{BufRead, BufReader, Seek, SeekFrom};

use self::index::Index;
use self::table::Table;
use super::bytes::{CUT_SHORT, points, read_record, u32_at};
use super::collector::{Collector, Column, LayerSchema, envelope_of};
use crate::formats::error::ReadError;
use crate::formats::format::{Dataset, Format, OpenOptions, Opener};
use crate::formats::input::Input;
use crate::formats::system::StatedCrs;

pub(in crate::formats) const FORMAT: Format = Format {
    name: "flatgeobuf",
    title: "FlatGeobuf",
    extensions: &["fgb"],
    recognises: |probe| probe.bytes.starts_with(b"fgb\x03"),
    opener: Opener::Datasets(open),
};

const MAGIC_BYTES: u64 = 8;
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
    let failed = |error: std::io::Error| error.to_string();
    let name = input.name().to_owned();
    let mut file = BufReader::new(input.into_seekable().map_err(failed)?);
    let mut header = Vec::new();
    file.seek(SeekFrom::Start(MAGIC_BYTES)).map_err(failed)?;
    let header =
        read_table(&mut file, &mut header).ok().flatten().ok_or("its header is damaged")?;
    let count = header.scalar(FEATURE_COUNT).map_or(0, u64::from_le_bytes);
    let index =
        Index::new(count, header.scalar(FAN_OUT).map_or(DEFAULT_FAN_OUT, u16::from_le_bytes));
    let kind = header.scalar(GEOMETRY_TYPE).map_or(0, u8::from_le_bytes);
    let types: Vec<_> = header
        .tables(COLUMNS)
        .map(|column| column.scalar(COLUMN_TYPE).map_or(0, u8::from_le_bytes))
        .collect();
    let mut collector = Collector::new(layer_schema(header, &types), options)?;

    let index_start = file.stream_position().map_err(failed)?;
    let features_start = index_start + index.as_ref().map_or(0, Index::bytes);
    // With `--bbox` and an index, only the features at these offsets are read.
    let offsets = match index {
        Some(index) if collector.window().is_some() => {
            Some(index.search(&mut file, index_start, |envelope| collector.wants(envelope))?)
        }
        _ => None,
    };
    file.seek(SeekFrom::Start(features_start)).map_err(failed)?;
    let mut record = Vec::new();
    for number in 1_u64.. {
        if let Some(offsets) = &offsets {
            let Some(&offset) = offsets.get(number as usize - 1) else { break };
            file.seek(SeekFrom::Start(features_start.saturating_add(offset))).map_err(failed)?;
        }
        match read_table(&mut file, &mut record) {
            Ok(Some(found)) => collector.add(number, &feature::cells(found, &types), |tracer| {
                let Some(geometry) = found.table(feature::GEOMETRY) else { return Ok(()) };
                feature::trace(geometry, kind, 0, tracer)
            }),
            Ok(None) => {
                // The end of the file is an error only if the header promises more features.
                if number <= count {
                    collector.report_fatal_error(number, CUT_SHORT);
                }
                break;
            }
            Err(cause) => {
                collector.report_fatal_error(number, cause);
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
) -> Result<Option<Table<'a>>, String> {
    if file.fill_buf().map_err(|error| error.to_string())?.is_empty() {
        return Ok(None);
    }
    read_record(file, 4, record)?;
    read_record(file, u32_at(record, 0).unwrap_or(0), record)?;
    Ok(Some(Table::root(record).ok_or("a record has no length")?))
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
