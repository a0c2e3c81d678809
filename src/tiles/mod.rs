//! Tile sources, fetching, caches and decoding.

mod backend;
mod cover;
mod decode;
mod folder;
mod id;
mod ledger;
mod named;
mod raster;
pub(crate) mod relief;
mod source;
mod store;
mod template;

pub use source::{Source, SourceError, SourceOptions};

pub(crate) use backend::SourceInfo;
pub(crate) use cover::Cover;
pub(crate) use decode::Tile;
pub(crate) use id::{TileId, TileSpot};
pub(crate) use ledger::Progress;
pub(crate) use raster::Raster;
pub(crate) use store::{TileStore, Waker};
