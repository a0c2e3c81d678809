//! What every kind of source can do.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Declared, Tile, TileId};
use crate::coords::Bounds;
use crate::net::{Cancel, FetchError, Host};

/// What a source holds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SourceInfo {
    pub credit: String,
    pub levels: RangeInclusive<u8>,
    /// As the source states them.
    pub bounds: Option<Bounds>,
    /// An archive knows at no cost whether it has a tile, so it is asked outside its bounds too.
    pub has_index: bool,
    /// Where its most detailed tiles were found to lie.
    pub found: Option<Bounds>,
    /// The width of a tile in pixels.
    pub tile_size: u32,
    /// As far as can be told before a tile has been decoded.
    pub is_vector: bool,
    /// Its pictures have no text that a coarser level would keep legible.
    pub has_no_lettering: bool,
    pub declared: Declared,
    /// How it was read, where there is a choice.
    pub remark: Option<&'static str>,
    pub capabilities: Option<Arc<ServiceCapabilities>>,
}

/// The layers of a map service.
#[derive(Debug, PartialEq)]
pub(crate) struct ServiceCapabilities {
    /// As in "WMS 1.3.0".
    pub kind: String,
    /// The name and the title of each.
    pub layers: Vec<[String; 2]>,
    pub shown: usize,
    /// The system that it is asked for in.
    pub crs: String,
    /// Otherwise it only shows for being the first.
    pub is_chosen: bool,
}

impl Default for SourceInfo {
    fn default() -> Self {
        Self {
            credit: String::new(),
            levels: 0..=19,
            bounds: None,
            found: None,
            tile_size: 256,
            is_vector: false,
            has_index: false,
            has_no_lettering: false,
            declared: Declared::default(),
            remark: None,
            capabilities: None,
        }
    }
}

impl SourceInfo {
    /// How many levels of 256-pixel tiles one of these tiles is ahead.
    pub fn size_in_levels(&self) -> f64 {
        (f64::from(self.tile_size.clamp(256, 2048)) / 256.0).log2().round()
    }

    /// The level of this tile, and those whose tiles may stand in for it. `None` if the source
    /// is not to be asked for it.
    pub fn levels_to_try(&self, id: TileId) -> Option<RangeInclusive<u8>> {
        if !self.covers(id) {
            return self.has_index.then_some(id.z..=id.z);
        }
        // A vector tile from far above is worse than the built-in world.
        let lowest = if self.is_vector { id.z.saturating_sub(5) } else { 0 };
        Some(lowest.max(*self.levels.start())..=id.z)
    }

    /// Whether the source claims to have anything in this tile.
    fn covers(&self, id: TileId) -> bool {
        let extent = id.extent();
        self.bounds.map(Bounds::to_mercator).is_none_or(|bounds| {
            [-1.0, 0.0, 1.0].into_iter().any(|turn| {
                extent.translate(euclid::vec2(turn, 0.0)).intersects(&bounds.inflate(1e-12, 1e-12))
            })
        })
    }
}

/// How far a backend may go for an answer.
pub(super) enum CachePolicy {
    /// This machine only: files and the cache.
    LocalOnly,
    AllowNetwork(Cancel),
}

pub(super) enum Answer<T> {
    Fresh(T),
    /// Good to show, and due to be checked on the network.
    Stale(T),
    /// Only the network has it.
    Remote,
}

impl<T> Answer<T> {
    pub fn into_value(self) -> Option<T> {
        match self {
            Self::Fresh(value) | Self::Stale(value) => Some(value),
            Self::Remote => None,
        }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Answer<U> {
        match self {
            Self::Fresh(value) => Answer::Fresh(change(value)),
            Self::Stale(value) => Answer::Stale(change(value)),
            Self::Remote => Answer::Remote,
        }
    }
}

impl<T, E> Answer<Result<T, E>> {
    pub fn transpose(self) -> Result<Answer<T>, E> {
        Ok(match self {
            Self::Fresh(outcome) => Answer::Fresh(outcome?),
            Self::Stale(outcome) => Answer::Stale(outcome?),
            Self::Remote => Answer::Remote,
        })
    }
}

/// `describe` and `tile` block, and run on worker threads.
pub(super) trait Backend: Send + Sync {
    fn describe(&self, policy: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError>;

    /// `None` where the source has no such tile.
    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError>;

    /// The server that its next download goes to; `None` if it never downloads.
    fn host(&self) -> Option<Host> {
        None
    }

    /// The same service with another of its layers; `None` if it is no service.
    fn with_layer(&self, _name: &str) -> Option<Arc<dyn Backend>> {
        None
    }
}
