//! Reads an Esri Shapefile: the shapes from the `.shp` file, their attributes from the `.dbf` and
//! the CRS from the `.prj`. The `.shx` file says where each shape is, and a `.qix` file which shapes
//! lie in a box.

mod dbf;
mod offsets;
mod quadtree;
mod records;
mod shapes;

use std::path::PathBuf;

use self::dbf::Table;
use self::offsets::Offsets;
use self::quadtree::Quadtree;
use self::records::Shapefile;
use self::shapes::HEADER_BYTES;
use super::error::{Damage, RecordError};
use super::pieces::RecordFile;
use super::source::{GisSource, LayerHeader, OpenFile, cut_short_note, schema_of};
use crate::coords::System;
use crate::features::Provenance;
use crate::features::source::Description;
use crate::formats::error::ReadError;
use crate::formats::format::{Format, OpenOptions, Opener};
use crate::formats::input::{Input, Probe};
use crate::formats::system::{NoCrs, StatedCrs};
use crate::io::Access;
use crate::text::clean;

const SIDECARS: [&str; 5] = ["shx", "dbf", "prj", "qpj", "cpg"];

pub(in crate::formats) const FORMAT: Format = Format {
    name: "shapefile",
    title: "a Shapefile",
    extensions: &["shp"],
    recognises: |probe| {
        // The .shx file has the same header as the .shp file.
        probe.bytes.starts_with(b"\0\0\x27\x0a\0\0\0\0") && probe.extension != "shx"
    },
    opener: Opener::Datasets(|input, options| {
        Ok(vec![open_file(input, options)?.into_dataset(options)?])
    }),
};

/// Opening a sidecar opens its Shapefile.
pub(in crate::formats) const BY_SIDECAR: Format = Format {
    extensions: &[],
    recognises: |probe| shapefile_beside(probe).is_some(),
    opener: Opener::Members(|mut input| {
        let found = shapefile_beside(&input.probe()?);
        found.iter().map(|path| Ok(Input::open(path, None)?)).collect()
    }),
    ..FORMAT
};

fn shapefile_beside(probe: &Probe) -> Option<PathBuf> {
    if !SIDECARS.contains(&probe.extension.as_str()) {
        return None;
    }
    let path = probe.path.as_ref()?;
    ["shp", "SHP"]
        .into_iter()
        .map(|spelling| path.with_extension(spelling))
        .find(|path| path.is_file())
}

pub(super) fn open_file(input: Input, options: &OpenOptions) -> Result<OpenFile, ReadError> {
    let beside = input.without_bytes();
    let shapes = RecordFile::new(input.into_bytes(Access::Scan)?);
    let header: [u8; HEADER_BYTES as usize] =
        shapes.scan().array(0).map_err(|error| error.or_fault(Damage::HeaderCutShort))?;
    let crs = stated_crs(&beside);
    let mut notes = Vec::new();
    let table = open_table(&beside, &mut notes)?;
    let table_rows = table.as_ref().map_or(0, Table::row_count);
    let offsets =
        open_index(&beside, "shx", &mut notes, |file| Offsets::open(file, &shapes, table_rows))?;
    let is_cut_short = shapes::stated_length(&header) > shapes.length();
    let mut tree = None;
    let count = if let Some(offsets) = &offsets {
        tree = open_index(&beside, "qix", &mut notes, |file| Quadtree::open(file, offsets.count))?;
        if is_cut_short {
            let present = offsets.count_within(shapes.length())?;
            notes.extend(cut_short_note("its .shp file", present, offsets.count));
        }
        notes.extend(table.as_ref().and_then(|table| table.shortage_note(offsets.count)));
        offsets.count
    } else if table_rows > 0 {
        table_rows
    } else {
        shapes
            .estimate_count(HEADER_BYTES, |file, offset| Ok(shapes::record_at(file, offset)?.1))?
    };
    // A small `.shp` file arrives whole with the first request, but its table may still be large.
    let is_remote = shapes.is_remote() || table.as_ref().is_some_and(Table::is_remote);
    let description = Description {
        schema: schema_of(&table.as_ref().map(Table::columns).unwrap_or_default(), None),
        provenance: Provenance {
            name: clean(beside.name()),
            notes: notes.iter().map(|note| clean(note)).collect(),
            is_cut_short: is_cut_short || table.as_ref().is_some_and(Table::is_cut_short),
            ..Provenance::default()
        },
        count,
        native_extent: shapes::file_envelope(&header),
        has_index: tree.is_some(),
        is_remote,
        is_thinning_slow: is_remote || offsets.is_none(),
        ..Description::default()
    };
    let has_exact_count = offsets.is_some();
    let bytes = shapes.length() + table.as_ref().map_or(0, Table::file_bytes);
    let has_only_points = shapes::has_only_points(&header);
    let records = Shapefile { shapes, has_only_points, is_cut_short, table, offsets, tree };
    let source = GisSource::open(LayerHeader { crs, description }, records, options)?;
    Ok(OpenFile { source, bytes, has_exact_count, shape_type: shapes::shape_type(&header) })
}

fn sidecar_text(input: &Input, extension: &str) -> Option<String> {
    Some(input.expected_sidecar(extension)?.into_text().ok()?.trim().to_owned())
}

fn stated_crs(input: &Input) -> StatedCrs {
    // QGIS 2 wrote the CRS to a .qpj file as well. Programs that change the .prj file leave that
    // one as it was, so it only stands in for a .prj file that is missing or of no use.
    let prj = sidecar_text(input, "prj");
    let has_prj = prj.is_some();
    let prj = prj.filter(|text| !text.is_empty());
    let is_usable = prj.as_ref().is_some_and(|text| System::parse(text).is_ok());
    let qpj =
        if is_usable { None } else { sidecar_text(input, "qpj").filter(|text| !text.is_empty()) };
    let reason = if has_prj { NoCrs::EmptyPrj } else { NoCrs::NoPrj };
    StatedCrs::first_of([prj, qpj], StatedCrs::Missing(reason))
}

/// The shapes can do without a missing or damaged table, so only a failure to read is an error.
fn open_table(input: &Input, notes: &mut Vec<String>) -> Result<Option<Table>, ReadError> {
    let Some(dbf) = input.expected_sidecar("dbf") else {
        notes.push("it has no .dbf file beside it, so it has no attributes".into());
        return Ok(None);
    };
    let code_page = sidecar_text(input, "cpg").filter(|text| !text.is_empty());
    match Table::open(dbf, code_page.as_deref(), notes) {
        Err(RecordError::Damaged(_)) => {
            notes.push("its .dbf file is damaged, so it has no attributes".into());
            Ok(None)
        }
        outcome => Ok(Some(outcome?)),
    }
}

/// Opens the `.shx` or the `.qix` file. The shapes can be read without either.
fn open_index<T>(
    input: &Input,
    extension: &str,
    notes: &mut Vec<String>,
    open: impl FnOnce(RecordFile) -> Result<T, RecordError>,
) -> Result<Option<T>, ReadError> {
    let Some(index) = input.sidecar(extension) else { return Ok(None) };
    match open(RecordFile::new(index.into_bytes(Access::Scan)?)) {
        Err(RecordError::Damaged(_)) => {
            notes
                .push(format!("its .{extension} file does not match its shapes, and was not used"));
            Ok(None)
        }
        outcome => Ok(Some(outcome?)),
    }
}
