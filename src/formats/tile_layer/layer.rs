//! `LayerInTiles`: one layer of a set of vector tiles, and what has been read of it lately.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::cache::TileCache;
use super::pieces::Pieces;
use crate::features::FeatureSet;
use crate::features::source::Description;
use crate::tiles::Source;

pub(super) struct LayerInTiles {
    pub source: Source,
    pub description: Description,
    pub levels: RangeInclusive<u8>,
    /// Whether `levels` is only a guess, because no tile of the server has been seen yet.
    pub are_levels_unknown: bool,
    /// How many features the tiles were made from, if the metadata says so.
    pub stated_count: Option<u64>,
    /// The features that lie wholly in a tile.
    pub whole_features: TileCache<FeatureSet>,
    pub pieces: TileCache<Arc<Pieces>>,
}

impl LayerInTiles {
    pub fn name(&self) -> &str {
        &self.description.provenance.name
    }
}
