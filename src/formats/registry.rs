//! The list of all formats, in the order in which they are tried on an input.

use std::path::Path;

use super::format::Format;
use super::gis::{flatgeobuf, geopackage, parquet, shapefile};
use super::input::Probe;
use super::{
    foreign, geojson, gpx, kml, nmea, packed, photo, raster, table, tcx, tile_sets, workbook,
};

/// The first format that recognises an input opens it, so the most reliable tests come first.
const FORMATS: &[Format] = &[
    geopackage::FORMAT,
    shapefile::FORMAT,
    shapefile::BY_SIDECAR_OR_FOLDER,
    flatgeobuf::FORMAT,
    parquet::FORMAT,
    raster::TIFF,
    raster::PICTURE,
    foreign::BY_CONTENT,
    photo::FOLDER,
    tile_sets::FOLDER,
    tile_sets::MBTILES,
    tile_sets::PMTILES,
    tile_sets::TILEJSON,
    tile_sets::CAPABILITIES,
    tile_sets::NAMED_AS_TILES,
    workbook::XLSX,
    workbook::ODS,
    packed::GZIP,
    packed::ZIP,
    photo::FORMAT,
    gpx::FORMAT,
    tcx::FORMAT,
    kml::FORMAT,
    geojson::topology::FORMAT,
    geojson::FORMAT,
    nmea::FORMAT,
    table::WKT,
    foreign::BY_NAME,
    foreign::OTHER_XML,
    foreign::OTHER_BINARY,
    table::FORMAT,
];

pub(super) fn format_of(probe: &Probe) -> &'static Format {
    FORMATS.iter().find(|format| (format.recognises)(probe)).unwrap_or(&table::FORMAT)
}

/// Whether the format allows only degrees on WGS84, so that no flag can change its CRS.
pub(super) fn is_always_wgs84(format: &Format) -> bool {
    let fixed = [gpx::FORMAT, tcx::FORMAT, kml::FORMAT, nmea::FORMAT, photo::FORMAT, photo::FOLDER];
    fixed.iter().any(|other| other.title == format.title)
}

/// Whether `name` has the extension of a format that mapglass reads, or recognises and refuses.
pub(crate) fn has_known_extension(name: &str) -> bool {
    let mut known =
        FORMATS.iter().flat_map(|format| format.extensions).chain(foreign::extensions());
    Path::new(name)
        .extension()
        .is_some_and(|extension| known.any(|candidate| extension.eq_ignore_ascii_case(candidate)))
}
