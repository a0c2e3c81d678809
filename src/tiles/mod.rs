//! Tile sources, fetching, caches and decoding.

mod backend;
mod cache;
mod catalog;
mod cover;
mod decode;
mod id;
mod ledger;
mod raster;
pub(crate) mod relief;
mod remote;
mod source;
mod sources;
mod store;
mod unpack;

pub use source::{Source, SourceError, SourceOptions};

pub(crate) use backend::SourceInfo;
pub(crate) use cache::DiskCache;
pub(crate) use catalog::{Catalog, Definition};
pub(crate) use cover::Cover;
pub(crate) use decode::Tile;
pub(crate) use id::{TileId, TileSpot};
pub(crate) use ledger::Progress;
pub(crate) use raster::Raster;
pub(crate) use store::{TileStore, Waker};
