//! Tells a file's format from its content, and hands it to that format's reader.

use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::limits::{self, Limited, MAX_BYTES};
use super::{TableOptions, encoding, geojson, gpx, kml, table, xml};
use crate::features::{Builder, FeatureSet};
use crate::text::clean;

/// Enough to see past the blank lines that a file may start with.
const HEAD_BYTES: u64 = 4096;

/// The error is the cause alone: the caller names the file.
pub(crate) fn load(
    name: &str,
    input: impl Read,
    options: &TableOptions,
) -> Result<FeatureSet, String> {
    let mut builder = Builder::default();
    read(&mut Limited::new(input), options, &mut builder).map_err(|cause| clean(&cause))?;
    let layer = builder.finish(name);
    match (layer.len(), layer.problems.first()) {
        (0, Some(first)) => Err(format!("nothing to draw: {first}")),
        (0, None) => Err("nothing to draw: it holds no points, lines or areas".into()),
        _ => Ok(layer),
    }
}

fn read(input: &mut dyn Read, options: &TableOptions, builder: &mut Builder) -> Result<(), String> {
    let head = head_of(input)?;
    let mut input = head.as_slice().chain(input);
    match head[..] {
        [0x1f, 0x8b, ..] => {
            read_text(&mut Limited::new(MultiGzDecoder::new(input)), options, builder)
        }
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => read_kmz(bytes_of(input)?, builder),
        _ => read_text(&mut input, options, builder),
    }
}

fn read_text(
    input: &mut dyn Read,
    options: &TableOptions,
    builder: &mut Builder,
) -> Result<(), String> {
    let mut input = encoding::to_utf8(input).map_err(unreadable)?;
    let head = head_of(&mut input)?;
    let input = head.as_slice().chain(input);
    let mut marks = head.iter().filter(|byte| !byte.is_ascii_whitespace());
    match (marks.next(), marks.next()) {
        (None, _) if head.is_empty() => Ok(()),
        (Some(b'<'), _) => read_xml(&text_of(input)?, builder),
        (Some(b'{' | 0x1e), _) | (Some(b'['), Some(b'{' | b']')) => {
            geojson::read(&text_of(input)?, options, builder)
        }
        _ => table::read(input, options, builder),
    }
}

fn read_xml(text: &str, builder: &mut Builder) -> Result<(), String> {
    let document = xml::parse(text, builder)?;
    match document.children.first() {
        Some(root) if root.is("gpx") => gpx::read(root, builder),
        Some(root) if ["html", "osm", "svg", "FeatureCollection"].iter().any(|n| root.is(n)) => {
            return Err(format!("it is XML that starts with <{}>, not GPX or KML", root.name));
        }
        _ => kml::read(&document, builder),
    }
    Ok(())
}

fn read_kmz(bytes: Vec<u8>, builder: &mut Builder) -> Result<(), String> {
    let damaged = |error| format!("the zip archive cannot be read: {error}");
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    // macOS adds a binary twin of each file that it packs.
    let is_kml = |name: &str| name.to_lowercase().ends_with(".kml") && !name.contains("__MACOSX");
    let names = archive.file_names().enumerate();
    let entries: Vec<_> =
        names.filter_map(|(at, name)| name.is_ok_and(|name| is_kml(&name)).then_some(at)).collect();
    if entries.is_empty() {
        return Err("it is a zip archive with no .kml file in it".into());
    }
    let mut left = MAX_BYTES;
    for index in entries {
        let entry = archive.by_index(index).map_err(damaged)?;
        let size = entry.size();
        left = left.checked_sub(size).ok_or_else(limits::too_large)?;
        // The stated size is what was counted, so no more than that is unpacked.
        let text = text_of(encoding::to_utf8(entry.take(size)).map_err(unreadable)?)?;
        read_xml(&text, builder)?;
    }
    Ok(())
}

fn head_of(input: &mut dyn Read) -> Result<Vec<u8>, String> {
    bytes_of(input.take(HEAD_BYTES))
}

fn bytes_of(mut input: impl Read) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

fn text_of(input: impl Read) -> Result<String, String> {
    let text = String::from_utf8(bytes_of(input)?);
    Ok(text.unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()))
}

fn unreadable(error: io::Error) -> String {
    error.to_string()
}
