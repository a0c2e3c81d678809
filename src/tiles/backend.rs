//! The [`Backend`] trait, which every kind of tile source implements, and the types in its methods.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{DeclaredLayers, Tile, TileId};
use crate::coords::Bounds;
use crate::io::{Answer, CachePolicy, Cancel, FetchError, Host};

/// A vector tile may stand in for tiles up to this many levels deeper. Enlarged any further, it
/// looks worse than the built-in world.
const MAX_VECTOR_OVERZOOM: u8 = 5;

/// The metadata of a tile source.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SourceInfo {
    /// The attribution to show with the map.
    pub credit: String,
    /// The zoom levels that have tiles.
    pub levels: RangeInclusive<u8>,
    /// The scale denominator beyond which a map service draws nothing, such as 50,000.
    pub farthest_scale: Option<f64>,
    /// The bounds that the source declares.
    pub bounds: Option<Bounds>,
    /// Whether the source can tell cheaply if it has a tile, as an archive can. Such a source is
    /// also asked for tiles outside its declared bounds.
    pub has_index: bool,
    /// The extent of the most detailed tiles, found by scanning a source that has no reliable
    /// bounds.
    pub found: Option<Bounds>,
    /// The width of a tile in pixels.
    pub tile_size: u32,
    /// Whether the tiles are vector tiles, as far as is known before one has been decoded.
    pub is_vector: bool,
    /// Whether the images are known to contain no text, as with terrain. A finer level can then be
    /// drawn without making labels too small to read.
    pub has_no_labels: bool,
    /// Whether the tiles are the pieces of a raster, on its own grid.
    pub has_own_grid: bool,
    /// The vector layers that the metadata lists.
    pub declared: DeclaredLayers,
    /// A note on how the source was interpreted when that had to be guessed, such as the row order.
    pub remark: Option<&'static str>,
    /// What the user must be told even without asking, such as that a part of the file is left out.
    pub caution: Option<&'static str>,
    /// The layers on offer, if the source is a map service.
    pub capabilities: Option<Arc<ServiceCapabilities>>,
}

/// The layers that a map service offers, and which of them is shown.
#[derive(Debug, PartialEq)]
pub(crate) struct ServiceCapabilities {
    /// The protocol, such as "WMS 1.3.0".
    pub kind: String,
    /// The name and the title of each layer.
    pub layers: Vec<[String; 2]>,
    /// The names of the layers that are shown, in the form that `--layer` takes.
    pub shown: String,
    /// The styles that the service offers for those layers.
    pub styles: Vec<String>,
    /// What was assumed, and what the service or its URL states that could not be obeyed.
    pub notes: Vec<String>,
    /// The CRS in which images are requested.
    pub crs: String,
    /// False if the layer is shown only because it is the first of several.
    pub is_chosen: bool,
}

impl Default for SourceInfo {
    fn default() -> Self {
        Self {
            credit: String::new(),
            levels: 0..=19,
            farthest_scale: None,
            bounds: None,
            found: None,
            tile_size: 256,
            is_vector: false,
            has_index: false,
            has_no_labels: false,
            has_own_grid: false,
            declared: DeclaredLayers::default(),
            remark: None,
            caution: None,
            capabilities: None,
        }
    }
}

impl SourceInfo {
    /// Whether the source draws anything in a view with this scale denominator.
    pub fn is_drawn_at(&self, scale: f64) -> bool {
        // The scale is shown rounded, and a view at exactly the limit counts as within it.
        self.farthest_scale.is_none_or(|limit| scale.round() <= limit.round())
    }

    /// The tile size as a zoom offset from 256-pixel tiles: 0 for 256 pixels, 1 for 512, and so on.
    pub fn size_in_levels(&self) -> f64 {
        (f64::from(self.tile_size.clamp(256, 2048)) / 256.0).log2().round()
    }

    /// The levels to look in for this tile: its own, and the coarser ones whose tiles may stand in
    /// for it. Returns `None` if the source should not be asked for the tile at all.
    pub fn levels_to_try(&self, id: TileId) -> Option<RangeInclusive<u8>> {
        if !self.covers(id) {
            return self.has_index.then_some(id.z..=id.z);
        }
        let lowest = if self.is_vector { id.z.saturating_sub(MAX_VECTOR_OVERZOOM) } else { 0 };
        Some(lowest.max(*self.levels.start())..=id.z)
    }

    /// Whether the tile overlaps the declared bounds. True if the source declares none.
    fn covers(&self, id: TileId) -> bool {
        let Some(bounds) = self.bounds else { return true };
        // With this tiny margin, a tile that only touches the bounds counts too.
        let bounds = bounds.to_mercator().inflate(1e-12, 1e-12);
        let extent = id.extent();
        // Bounds that cross the date line reach into a neighbouring copy of the world.
        [-1.0, 0.0, 1.0]
            .into_iter()
            .any(|shift| extent.translate(euclid::vec2(shift, 0.0)).intersects(&bounds))
    }
}

/// Asks for the addresses of the tiles of level `z` that lie in a coarser tile.
#[derive(Clone, Copy)]
pub(super) struct Listing {
    pub within: TileId,
    pub z: u8,
    /// The search may stop when it has found this many.
    pub limit: usize,
}

/// Addresses in any order, or `None` if the source cannot tell which tiles it has.
pub(super) type Listed = Option<Vec<TileId>>;

/// Reads the tiles of one source, such as an archive, a folder or a server.
///
/// `describe` and `tile` block, and run on worker threads. The pool first calls them with
/// [`CachePolicy::LocalOnly`], and then again with the network allowed unless the answer was fresh.
pub(super) trait Backend: Send + Sync {
    /// Reads the source's metadata.
    fn describe(&self, policy: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError>;

    /// Reads and decodes a tile. The answer holds `None` if the source has no such tile.
    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError>;

    /// Like `tile`, for a backend whose work can take seconds even without a download.
    fn tile_unless_cancelled(
        &self,
        id: TileId,
        policy: &CachePolicy,
        _cancel: &Cancel,
    ) -> Result<Answer<Option<Tile>>, FetchError> {
        self.tile(id, policy)
    }

    /// Lists tiles without reading them.
    fn list(&self, _: Listing, _: &CachePolicy) -> Result<Answer<Listed>, FetchError> {
        Ok(Answer::Fresh(None))
    }

    /// The server that the next download will go to, or `None` if the source never downloads.
    fn host(&self) -> Option<Host> {
        None
    }

    /// Returns a backend for another layer of the same map service, or `None` if the source is not
    /// a map service.
    fn with_layer(&self, _name: &str) -> Option<Arc<dyn Backend>> {
        None
    }
}
