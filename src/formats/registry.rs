//! The list of all formats, in the order in which they are tried on an input.

use std::path::Path;

use super::format::{Format, OpenTiles, Opener};
use super::gis::{flatgeobuf, folder, geopackage, parquet, shapefile};
use super::input::{Input, Probe};
use super::rasters::{self, vrt};
use super::{
    foreign, geojson, gpx, grids, kml, nmea, packed, photo, table, tcx, tile_sets, workbook,
};
use crate::io::Access;

/// The first format that recognises an input opens it, so the most reliable tests come first.
const FORMATS: &[Format] = &[
    geopackage::FORMAT,
    shapefile::FORMAT,
    shapefile::BY_SIDECAR,
    folder::SHAPEFILES,
    flatgeobuf::FORMAT,
    parquet::FORMAT,
    rasters::file::TIFF,
    rasters::file::PICTURE,
    vrt::FORMAT,
    grids::NETCDF,
    grids::GRIB,
    grids::ZARR,
    foreign::BY_CONTENT,
    photo::FOLDER,
    folder::PARQUET,
    tile_sets::FOLDER,
    tile_sets::GEOPACKAGE,
    tile_sets::MBTILES,
    tile_sets::PMTILES,
    tile_sets::TILEJSON,
    tile_sets::CAPABILITIES,
    workbook::XLSX,
    workbook::ODS,
    packed::GZIP,
    packed::ZSTD,
    packed::BROTLI,
    packed::ZIP,
    photo::FORMAT,
    gpx::FORMAT,
    tcx::FORMAT,
    kml::FORMAT,
    geojson::topology::FORMAT,
    geojson::ESRI,
    geojson::FORMAT,
    nmea::FORMAT,
    table::WKT,
    tile_sets::NAMED_AS_TILES,
    foreign::BY_NAME,
    foreign::OTHER_XML,
    foreign::OTHER_BINARY,
    geojson::LOG,
    table::FORMAT,
];

pub(super) fn format_of(probe: &Probe) -> &'static Format {
    FORMATS.iter().find(|format| (format.recognises)(probe)).unwrap_or(&table::FORMAT)
}

/// Like [`format_of`], but also looks beside the input, where a world file makes a map of a picture.
pub(super) fn recognise(input: &Input, mut probe: Probe) -> &'static Format {
    probe.is_georeferenced_picture = rasters::file::is_georeferenced_picture(input, &probe);
    let format = format_of(&probe);
    tracing::debug!(name = input.name(), format = format.title, "recognised");
    format
}

/// The opener of the first format that takes the input for a set of tiles.
pub(super) fn tile_opener(probe: &Probe) -> Option<OpenTiles> {
    FORMATS.iter().find_map(|format| match format.opener {
        Opener::Tiles(open) if (format.recognises)(probe) => Some(open),
        _ => None,
    })
}

pub(super) fn format_by_extension(extension: &str) -> Option<&'static Format> {
    FORMATS.iter().find(|format| format.extensions.contains(&extension))
}

/// How a file with this name is likely to be read. This only saves a request: a format that turns
/// out to need something else asks for that.
pub(super) fn access_for(name: &str) -> Access {
    let extension = Path::new(name).extension().unwrap_or_default();
    match extension.to_string_lossy().to_lowercase().as_str() {
        "tif" | "tiff" | "mbtiles" | "pmtiles" => Access::View,
        "fgb" | "geoparquet" | "gpkg" | "parquet" | "shp" | "zip" => Access::Scan,
        own if [grids::NETCDF, grids::GRIB]
            .iter()
            .any(|format| format.extensions.contains(&own)) =>
        {
            Access::View
        }
        _ => Access::Stream,
    }
}

/// Whether `name` has the extension of a format that mapglass reads, or recognises and refuses.
pub(crate) fn has_known_extension(name: &str) -> bool {
    let mut known =
        FORMATS.iter().flat_map(|format| format.extensions).chain(foreign::extensions());
    Path::new(name)
        .extension()
        .is_some_and(|extension| known.any(|candidate| extension.eq_ignore_ascii_case(candidate)))
}
