//! Unpacks the blocks of `systems.bin`. `data/README.md` describes the file.

use std::fmt::Display;
use std::sync::OnceLock;

use brotli_decompressor::BrotliDecompress;

use crate::coords::Bounds;
use crate::coords::system::ellipsoid::Ellipsoid;

static FILE: &[u8] = include_bytes!("../../../../data/systems.bin");

/// The file starts with an offset for each block, and one for the end.
const BLOCK_COUNT: usize = u32::from_le_bytes(*FILE.first_chunk().unwrap()) as usize / 4 - 1;

/// The last code on each page of systems.
pub(super) const PAGE_INDEX: usize = 0;
pub(super) const DATUMS: usize = 1;
pub(super) const SHIFTS: usize = 2;
/// The ellipsoids, prime meridians and units.
pub(super) const PARTS: usize = 3;
pub(super) const PAGES: std::ops::Range<usize> = 4..BLOCK_COUNT;

/// The text of a block. It is unpacked when it is first needed, and then kept.
pub(super) fn text(index: usize) -> &'static str {
    static TEXTS: [OnceLock<String>; BLOCK_COUNT] = [const { OnceLock::new() }; BLOCK_COUNT];
    TEXTS[index].get_or_init(|| unpack(index).expect("the built-in table is well formed"))
}

fn unpack(index: usize) -> Option<String> {
    let offset =
        |index: usize| Some(u32::from_le_bytes(*FILE.get(index * 4..)?.first_chunk()?) as usize);
    let mut bytes = Vec::new();
    let mut packed = FILE.get(offset(index)?..offset(index + 1)?)?;
    BrotliDecompress(&mut packed, &mut bytes).ok()?;
    String::from_utf8(bytes).ok()
}

/// The lines of a block whose first field is `key`, without that field. Such lines are adjacent, and
/// searching the text for them is much faster than splitting it into lines.
pub(super) fn lines_with_key(
    index: usize,
    key: impl Display,
) -> impl Iterator<Item = &'static str> {
    let text = text(index);
    let start = format!("{key}\t");
    let first = if text.starts_with(&start) { Some(0) } else { text.find(&format!("\n{start}")) };
    let rest = first.map_or("", |first| text[first..].trim_start_matches('\n'));
    rest.lines().map_while(move |line| line.strip_prefix(&start))
}

pub(super) fn parse_numbers(field: &str) -> Option<Vec<f64>> {
    field.split(',').map(|number| number.parse().ok()).collect()
}

pub(super) fn parse_bounds(field: &str) -> Option<Bounds> {
    Bounds::from_edges(parse_numbers(field)?.try_into().ok()?)
}

pub(super) fn parse_ellipsoid(field: &str) -> Option<Ellipsoid> {
    let (semi_major, inverse_flattening) = field.split_once(',')?;
    Some(Ellipsoid::new(semi_major.parse().ok()?, inverse_flattening.parse().ok()?))
}
