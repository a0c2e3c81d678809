//! Esri's Shapefile: shapes in a .shp, their attributes in a .dbf, and the CRS in a .prj.

mod dbf;
mod index;
mod shapes;

use std::io::{BufRead, BufReader, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use self::dbf::Table;
use super::bytes::{array_at, points, read_record};
use super::collector::{Collector, Description, envelope_of};
use crate::formats::format::{Dataset, Format, OpenOptions, Opener};
use crate::formats::input::{Input, Probe};

const HEADER_BYTES: usize = 100;
const SIDECARS: [&str; 4] = ["shx", "dbf", "prj", "cpg"];

pub(in crate::formats) const FORMAT: Format = Format {
    name: "shapefile",
    title: "a Shapefile",
    extensions: &["shp"],
    recognises: |probe| {
        probe.bytes.starts_with(b"\0\0\x27\x0a\0\0\0\0") && probe.extension != "shx"
    },
    opener: Opener::Datasets(open),
};

/// Any of its files stands for a Shapefile, and a folder for all that it holds.
pub(in crate::formats) const BY_RELATIVE: Format = Format {
    extensions: &[],
    recognises: |probe| !shapefiles_of(probe).is_empty(),
    opener: Opener::Members(|mut input| {
        let found = shapefiles_of(&input.probe().map_err(|error| error.to_string())?);
        found
            .iter()
            .map(|path| Input::open(path, None).map_err(|error| error.to_string()))
            .collect()
    }),
    ..FORMAT
};

fn shapefiles_of(probe: &Probe) -> Vec<PathBuf> {
    let is_shp = |path: &Path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case("shp"));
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

fn open(mut input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, String> {
    let failed = |error: std::io::Error| error.to_string();
    let header = input.probe().map_err(failed)?.bytes;
    let header = header.get(..HEADER_BYTES).ok_or("it ends within its header")?;
    let text_of = |extension| {
        let text = input.sidecar(extension)?.into_text().ok()?;
        Some(text.trim().to_owned()).filter(|text| !text.is_empty())
    };
    let name = input.name().to_owned();
    let crs = text_of("prj").ok_or("it has no .prj file beside it");
    let table = input.sidecar("dbf").ok_or_else(|| "it has no .dbf file beside it".into());
    let mut table = table.and_then(|dbf| Table::open(dbf, text_of("cpg").as_deref()));
    let layer = Description {
        crs,
        envelope: envelope_of(&points(&header[36..])),
        columns: table.as_ref().map(Table::columns).unwrap_or_default(),
    };
    let mut collector = Collector::new(layer, options)?;
    match &table {
        Ok(table) => table.remark.iter().for_each(|remark| collector.builder.note(remark.clone())),
        Err(cause) => collector.builder.note(format!("{cause}, so it has no attributes")),
    }
    let entries =
        collector.window().and_then(|_| index::search(&input, |own| collector.wants(own)));
    let mut entries = entries.map(Vec::into_iter);
    let mut shapes = BufReader::new(input.into_seekable().map_err(failed)?);
    shapes.seek_relative(HEADER_BYTES as i64).map_err(failed)?;
    let mut record = Vec::new();
    let mut cells = Vec::new();
    for mut number in 1.. {
        if let Some(entries) = &mut entries {
            let Some(entry) = entries.next() else { break };
            number = entry.row + 1;
            shapes.seek(SeekFrom::Start(entry.place)).map_err(failed)?;
            table.iter_mut().try_for_each(|table| table.go_to(entry.row)).map_err(failed)?;
        }
        match next_record(&mut shapes, &mut record) {
            Ok(true) => {}
            Ok(false) => break,
            Err(cause) => {
                collector.break_off(number, cause);
                break;
            }
        }
        let is_wanted = shapes::envelope(&record).is_none_or(|own| collector.wants(own));
        let is_there = table
            .as_mut()
            .map_or(Ok(true), |table| table.next_row(is_wanted.then_some(&mut cells)));
        if let Err(cause) = &is_there {
            collector.builder.note(format!(
                "from feature {number} on it has no attributes: in the .dbf, {cause}"
            ));
            table = Err(String::new());
            cells = Vec::new();
        }
        if is_wanted && is_there != Ok(false) {
            collector.add(number, &cells, |tracer| shapes::trace(&record, tracer));
        }
    }
    Ok(vec![collector.finish(&name)?])
}

/// Returns whether there was one.
fn next_record(shapes: &mut impl BufRead, record: &mut Vec<u8>) -> Result<bool, String> {
    if shapes.fill_buf().map_err(|error| error.to_string())?.is_empty() {
        return Ok(false);
    }
    read_record(shapes, 8, record)?;
    let words = array_at(record, 4).map_or(0, u32::from_be_bytes);
    if words < 2 {
        return Err("a record has no length".into());
    }
    read_record(shapes, words as usize * 2, record).map(|()| true)
}
