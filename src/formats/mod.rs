//! Opens files, URLs and tile sources as features or tiles, and saves features.
//!
//! [`open()`] turns an `argument` into an [`Input`] and passes that to the first format in
//! `registry` that recognises its content. `format` defines what a format must provide. Most other
//! modules read one format each; `tracer`, `track` and `xml` are shared by several of them.
//!
//! `records` decodes JSON, `key=value` pairs and NMEA, for files and streams alike.
//! `live` reads streams line by line, `write` saves GeoJSON and CSV, and `pins` stores the user's
//! pins.

mod allowance;
mod argument;
mod boxed;
mod by_view;
mod calculation;
pub(crate) mod encoding;
mod error;
mod feature_service;
mod foreign;
mod format;
mod geojson;
mod geojson_geometry;
mod gis;
mod given_crs;
mod gpx;
mod grids;
mod hangul;
mod incidents;
mod index;
mod indexing;
mod input;
mod json;
mod kml;
mod limits;
pub(crate) mod live;
mod locating;
mod members;
mod nmea;
mod numbers;
pub(crate) mod open;
mod open_source;
mod open_table;
mod operands;
mod packed;
mod parallel;
mod part;
mod photo;
mod pins;
mod probe;
mod progress;
mod rasters;
mod raw_extent;
mod records;
mod registry;
mod replay;
mod rings;
mod sidecar;
mod stamp;
mod strays;
mod survey;
mod system;
mod system_error;
pub(crate) mod table;
mod tcx;
mod tile_layer;
mod tile_sets;
mod tracer;
mod track;
mod variable;
mod wide_edges;
mod wkb;
mod wkt;
mod workbook;
pub(crate) mod write;
mod xml;

pub(crate) use self::raw_extent::raw_extent;
pub(crate) use argument::is_url_of_data;
pub(crate) use error::{OpenError, ReadError};
pub(crate) use feature_service::is_feature_service;
pub(crate) use format::Calculation;
pub(crate) use format::{
    Data, Dataset, OpenOptions, Opened, Part, TableOptions, TileLayer, Variables,
};
pub(crate) use grids::{is_pattern_of_grids, with_runs_joined};
#[cfg(any(test, fuzzing))]
pub(crate) use input::Input;
pub(crate) use locating::fetch_text;
pub(crate) use open::open;
pub(crate) use open_table::{TableInput, open_table};
pub(crate) use operands::Operands;
pub(crate) use pins::{Pin, PinError, PinFile};
pub(crate) use progress::ProgressHook;
pub(crate) use rasters::folder::{TILE_PATTERN, tile_names};
pub(crate) use records::{PointReader, gpsd};
pub(crate) use registry::has_known_extension;
pub(crate) use stamp::{Stamp, ends_with_newline};
pub(crate) use system::{CrsOptions, fixed_system, is_wgs84, wgs84};
pub(crate) use system_error::NotFixed;
pub(crate) use tile_layer::open_tile_layer;
pub(crate) use variable::VariableInfo;
pub(crate) use wide_edges::WideEdges;

#[cfg(test)]
mod tests;
