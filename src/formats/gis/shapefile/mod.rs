//! Reads an Esri Shapefile: the shapes from the `.shp` file, their attributes from the `.dbf` and
//! the CRS from the `.prj`.

mod dbf;
mod index;
mod shapes;

use std::io::{BufRead, BufReader, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use self::dbf::Table;
use super::bytes::{array_at, points, read_record};
use super::collector::{Collector, LayerSchema, envelope_of};
use super::error::{Damage, RecordError};
use crate::coords::System;
use crate::formats::error::ReadError;
use crate::formats::format::{Dataset, Format, OpenOptions, Opener};
use crate::formats::input::{Input, Probe};
use crate::formats::system::{NoCrs, StatedCrs};

const HEADER_BYTES: usize = 100;
/// Where the bounding box starts in the header.
const ENVELOPE_OFFSET: usize = 36;
const SIDECARS: [&str; 5] = ["shx", "dbf", "prj", "qpj", "cpg"];

pub(in crate::formats) const FORMAT: Format = Format {
    name: "shapefile",
    title: "a Shapefile",
    extensions: &["shp"],
    recognises: |probe| {
        // The .shx file has the same header as the .shp file.
        probe.bytes.starts_with(b"\0\0\x27\x0a\0\0\0\0") && probe.extension != "shx"
    },
    opener: Opener::Datasets(open),
};

/// Opening a sidecar opens its Shapefile, and opening a folder opens all the Shapefiles in it.
pub(in crate::formats) const BY_SIDECAR_OR_FOLDER: Format = Format {
    extensions: &[],
    recognises: |probe| !find_shapefiles(probe).is_empty(),
    opener: Opener::Members(|mut input| {
        let found = find_shapefiles(&input.probe()?);
        found.iter().map(|path| Ok(Input::open(path, None)?)).collect()
    }),
    ..FORMAT
};

fn find_shapefiles(probe: &Probe) -> Vec<PathBuf> {
    let is_shp = |path: &Path| {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("shp"))
    };
    let mut found: Vec<_> = match &probe.path {
        Some(path) if SIDECARS.contains(&probe.extension.as_str()) => {
            let spellings = ["shp", "SHP"].map(|extension| path.with_extension(extension));
            spellings.into_iter().filter(|path| path.is_file()).take(1).collect()
        }
        Some(path) => {
            let entries = path.read_dir().into_iter().flatten().flatten();
            entries
                .map(|entry| entry.path())
                .filter(|path| is_shp(path) && path.is_file())
                .collect()
        }
        None => Vec::new(),
    };
    found.sort();
    found
}

fn open(mut input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let header = input.probe()?.bytes;
    let header = header.get(..HEADER_BYTES).ok_or(Damage::HeaderCutShort)?;
    let sidecar_text =
        |extension| Some(input.expected_sidecar(extension)?.into_text().ok()?.trim().to_owned());
    let name = input.name().to_owned();
    // QGIS 2 wrote the CRS to a .qpj file as well. Programs that change the .prj file leave that
    // one as it was, so it only stands in for a .prj file that is missing or of no use.
    let prj = sidecar_text("prj");
    let has_prj = prj.is_some();
    let prj = prj.filter(|text| !text.is_empty());
    let is_usable = prj.as_ref().is_some_and(|text| System::parse(text).is_ok());
    let qpj = if is_usable { None } else { sidecar_text("qpj").filter(|text| !text.is_empty()) };
    let reason = if has_prj { NoCrs::EmptyPrj } else { NoCrs::NoPrj };
    let crs = StatedCrs::first_of([prj, qpj], StatedCrs::Missing(reason));
    let table = match input.expected_sidecar("dbf") {
        Some(dbf) => {
            Table::open(dbf, sidecar_text("cpg").as_deref().filter(|text| !text.is_empty()))?
        }
        None => Err(dbf::NoTable::Missing),
    };
    let layer = LayerSchema {
        crs,
        envelope: envelope_of(&points(&header[ENVELOPE_OFFSET..])),
        columns: table.as_ref().map(Table::columns).unwrap_or_default(),
    };
    let mut collector = Collector::new(layer, options)?;
    match &table {
        Ok(Table { note: Some(note), .. }) => collector.builder.note(note.clone()),
        Ok(_) => {}
        Err(cause) => collector.builder.note(format!("{cause}, so it has no attributes")),
    }
    read_rows(input, table.ok(), &mut collector)?;
    Ok(vec![collector.finish(&name)?])
}

/// Reads the shapes and their attribute rows in step. With `--bbox` and a spatial index, it jumps
/// from one candidate to the next instead of reading everything.
fn read_rows(
    input: Input,
    mut table: Option<Table>,
    collector: &mut Collector,
) -> Result<(), ReadError> {
    let entries = collector
        .window()
        .and_then(|_| index::search(&input, |envelope| collector.wants(envelope)));
    let mut entries = entries.map(Vec::into_iter);
    let mut shapes = BufReader::new(input.into_seekable()?);
    let mut bytes_left = shapes.seek(SeekFrom::End(0))?;
    shapes.seek(SeekFrom::Start(HEADER_BYTES as u64))?;
    let mut record = Vec::new();
    let mut cells = Vec::new();
    for mut number in 1.. {
        if let Some(entries) = &mut entries {
            let Some(entry) = entries.next() else { break };
            number = entry.row + 1;
            shapes.seek(SeekFrom::Start(entry.offset))?;
            if let Some(table) = &mut table {
                table.seek_to_row(entry.row)?;
            }
        }
        match next_record(&mut shapes, &mut record) {
            Ok(true) => {}
            Ok(false) => break,
            Err(cause) => {
                collector.report_fatal_error(number, cause.into_damage()?);
                break;
            }
        }
        // Only an index that leads to the same bytes again and again can use up the file's size.
        bytes_left = bytes_left.checked_sub(record.len() as u64).ok_or(Damage::Index)?;
        // The row is read even if its shape is not wanted, so that the two files stay in step.
        if let Some(dbf) = &mut table
            && let Err(error) = dbf.next_row()
        {
            let cause = error.into_damage()?;
            collector.builder.note(format!(
                "from feature {number} on it has no attributes: in the .dbf, {cause}"
            ));
            table = None;
            cells.clear();
        }
        let is_wanted = shapes::envelope(&record).is_none_or(|envelope| collector.wants(envelope));
        if !is_wanted || table.as_ref().is_some_and(Table::is_row_deleted) {
            continue;
        }
        if let Some(dbf) = &table {
            dbf.decode_row(&mut cells);
        }
        collector.add(number, &cells, |tracer| shapes::trace(&record, tracer));
    }
    Ok(())
}

/// Reads the content of the next record into `record`. Returns `false` at the end of the file.
fn next_record(shapes: &mut impl BufRead, record: &mut Vec<u8>) -> Result<bool, RecordError> {
    if shapes.fill_buf()?.is_empty() {
        return Ok(false);
    }
    // The record's header holds its number and its length in 16-bit words.
    read_record(shapes, 8, record)?;
    let words = array_at(record, 4).map_or(0, u32::from_be_bytes);
    // Every record holds at least its shape type, which takes two words.
    if words < 2 {
        return Err(Damage::NoLength.into());
    }
    read_record(shapes, words as usize * 2, record).map(|()| true)
}
