//! FlatGeobuf: a header, perhaps an index, and the features, each a FlatBuffer after its length.

mod feature;
mod index;
mod table;

use std::io::{BufRead, BufReader, Seek, SeekFrom};

use self::index::Index;
use self::table::Table;
use super::bytes::{CUT_SHORT, count_at, points, read_record};
use super::collector::{Collector, Column, Description, envelope_of};
use crate::formats::format::{Dataset, Format, OpenOptions, Opener};
use crate::formats::input::Input;

pub(in crate::formats) const FORMAT: Format = Format {
    name: "flatgeobuf",
    title: "FlatGeobuf",
    extensions: &["fgb"],
    recognises: |probe| probe.bytes.starts_with(b"fgb\x03"),
    opener: Opener::Datasets(open),
};

const MAGIC_BYTES: u64 = 8;

// The header's fields.
const ENVELOPE: usize = 1;
const GEOMETRY_TYPE: usize = 2;
const COLUMNS: usize = 7;
const FEATURE_COUNT: usize = 8;
const FAN_OUT: usize = 9;
const CRS: usize = 10;

fn open(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, String> {
    let failed = |error: std::io::Error| error.to_string();
    let name = input.name().to_owned();
    let mut file = BufReader::new(input.into_seekable().map_err(failed)?);
    let mut header = Vec::new();
    file.seek(SeekFrom::Start(MAGIC_BYTES)).map_err(failed)?;
    let header = next(&mut file, &mut header).ok().flatten().ok_or("its header is damaged")?;
    let count = header.scalar(FEATURE_COUNT).map_or(0, u64::from_le_bytes);
    let index = Index::new(count, header.scalar(FAN_OUT).map_or(16, u16::from_le_bytes));
    let kind = header.scalar(GEOMETRY_TYPE).map_or(0, u8::from_le_bytes);
    let types: Vec<_> =
        header.tables(COLUMNS).map(|it| it.scalar(1).map_or(0, u8::from_le_bytes)).collect();
    let mut collector = Collector::new(description(header, &types), options)?;

    let start = file.stream_position().map_err(failed)?;
    let first = start + index.as_ref().map_or(0, Index::bytes);
    let index = index.filter(|_| collector.window().is_some());
    let places =
        index.map(|it| it.search(&mut file, start, |own| collector.wants(own))).transpose()?;
    file.seek(SeekFrom::Start(first)).map_err(failed)?;
    let mut record = Vec::new();
    for number in 1..=places.as_ref().map_or(u64::MAX, |places| places.len() as u64) {
        if let Some(places) = &places {
            let place = first.saturating_add(places[number as usize - 1]);
            file.seek(SeekFrom::Start(place)).map_err(failed)?;
        }
        match next(&mut file, &mut record) {
            Ok(Some(found)) => collector.add(number, &feature::cells(found, &types), |tracer| {
                found
                    .table(feature::GEOMETRY)
                    .map_or(Ok(()), |it| feature::trace(it, kind, 0, tracer))
            }),
            Ok(None) if number > count => break,
            other => {
                collector.break_off(number, other.err().unwrap_or(CUT_SHORT.into()));
                break;
            }
        }
    }
    Ok(vec![collector.finish(&name)?])
}

/// `None` at the end of the file.
fn next<'a>(file: &mut impl BufRead, record: &'a mut Vec<u8>) -> Result<Option<Table<'a>>, String> {
    if file.fill_buf().map_err(|error| error.to_string())?.is_empty() {
        return Ok(None);
    }
    read_record(file, 4, record)?;
    read_record(file, count_at(record, 0).unwrap_or(0), record)?;
    Ok(Some(Table::root(record).ok_or("a record has no length")?))
}

fn description(header: Table, types: &[u8]) -> Description {
    let crs = header.table(CRS).and_then(|crs| {
        // Its authority, its code and its WKT.
        let is_epsg = crs.text(0).is_none_or(|authority| authority.eq_ignore_ascii_case("EPSG"));
        let code = crs.scalar(1).map(i32::from_le_bytes).filter(|&code| is_epsg && code > 0);
        code.map(|code| format!("EPSG:{code}")).or_else(|| crs.text(4))
    });
    let column = |(column, &kind): (Table, &u8)| Column {
        name: column.text(0).unwrap_or_default(),
        is_text: feature::is_text(kind),
    };
    Description {
        crs: crs.ok_or("it states no CRS"),
        envelope: header.vector(ENVELOPE, 8).and_then(|corners| envelope_of(&points(corners))),
        columns: header.tables(COLUMNS).zip(types).map(column).collect(),
    }
}
