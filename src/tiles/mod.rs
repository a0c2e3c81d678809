//! Tile sources, and everything needed to load their tiles in the background.
//!
//! - A [`Source`] is opened from a name, a URL or a path, by way of the [`Catalog`].
//! - Its `Backend` reads tiles. `sources` has one for each format and protocol, and
//!   `raster_pieces` loads a raster in the same way.
//! - The renderer tells a [`TileStore`] which tiles are in view. The store's `ledger` decides which
//!   to load next, and the shared `pool` of workers loads and decodes them.
//! - A [`Cover`] holds the best tiles loaded so far for an area, ready to paint.
//! - A [`TileReader`] waits for chosen tiles, to read their content rather than to draw them.
//! - `search` finds names, kinds of place and addresses in vector tiles.

mod backend;
mod built_in;
mod catalog;
mod cover;
mod decode;
mod definition;
mod fault;
mod heights;
mod id;
mod ledger;
mod options;
mod pool;
mod raster;
mod raster_pieces;
mod reader;
mod search;
mod source;
mod sources;
mod stand_in;
mod store;
mod style_source;
mod terrain;
mod vector;

pub use options::SourceOptions;
pub use source::{Source, SourceError};

pub(crate) use backend::{ServiceCapabilities, SourceInfo};
pub(crate) use built_in::{BuiltIn, CREDIT as BUILT_IN_CREDIT};
pub(crate) use catalog::Catalog;
pub(crate) use cover::Cover;
pub(crate) use decode::{Tile, USUAL_LIMIT_BYTES};
pub(crate) use definition::Definition;
pub(crate) use id::{MAX_LEVEL, TileId, TileSpot};
pub(crate) use ledger::{Progress, TileState};
pub(crate) use options::BadUserAgent;
pub(crate) use pool::Waker;
pub(crate) use raster::Raster;
pub(crate) use reader::{Contents, SamplePlan, Sampled, TileArea, TileReader, TilesUnread};
pub(crate) use search::{
    Coverage, Fit, MAX_TILES_SEARCHED, NameIndex, Ring, Street, StreetBasis, TileMatch,
    seeks_kind_or_address,
};
pub(crate) use source::Cause;
pub(crate) use sources::{TileFile, TileSetError, are_capabilities, is_on_web_grid, is_pmtiles};
pub(crate) use store::TileStore;
pub(crate) use style_source::StyleSourceError;
pub(crate) use terrain::Elevation;
pub(crate) use terrain::TerrainError;
pub(crate) use vector::{
    Attribute, Batch, Class, DeclaredLayers, FoundLayers, GeometryType, InTile, LabelClass,
    NamedFeature, Part, StoredFeature, StoredLayer, TilePoint, ValueKind, VectorLayer, VectorTile,
};
#[cfg(any(test, fuzzing))]
pub(crate) use {decode::try_tile, sources::try_description};
