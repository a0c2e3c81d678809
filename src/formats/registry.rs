//! Every format that can be opened.

use std::path::Path;

use super::format::Format;
use super::input::Probe;
use super::{geojson, gpx, kml, packed, table, tile_sets};

/// The first that recognises an input opens it, so the surest signs come first.
const FORMATS: &[Format] = &[
    tile_sets::FOLDER,
    tile_sets::MBTILES,
    tile_sets::PMTILES,
    tile_sets::TILEJSON,
    tile_sets::NAMED_AS_TILES,
    packed::GZIP,
    packed::ZIP,
    gpx::FORMAT,
    kml::FORMAT,
    geojson::FORMAT,
    table::WKT,
    table::FORMAT,
];

pub(super) fn format_of(probe: &Probe) -> Option<&'static Format> {
    FORMATS.iter().find(|format| (format.recognises)(probe))
}

pub(crate) fn has_known_ending(name: &str) -> bool {
    let mut known = FORMATS.iter().flat_map(|format| format.endings);
    Path::new(name).extension().is_some_and(|own| known.any(|one| own.eq_ignore_ascii_case(one)))
}
