//! `Status`, which says whether a layer is ready, still loading or has a problem.

use std::fmt;
use std::time::Instant;

use super::TileSet;
use crate::text::number::grouped;

/// The state of a layer in the view that was last drawn. It displays as a few plain words, for use
/// in a status line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Status {
    /// Everything that the view needs has loaded.
    Ready,
    /// This many tiles are still loading.
    Loading(usize),
    /// Tiles cannot be loaded, or the layer's file could not be reloaded.
    Failing {
        /// What went wrong. The text never contains an API key.
        cause: String,
        /// When the next attempt is due, or `None` if trying again would not help.
        retry_at: Option<Instant>,
    },
    /// The source is in offline mode, and the cache has no tiles for this view.
    Offline,
    /// The source is in offline mode, and the tiles that are shown come from the cache.
    Cached,
    /// The view lies outside the area that the source covers.
    Outside,
    /// A part of the view lies outside the area that the source covers.
    PartlyOutside,
    /// The view is zoomed too far out for the source, whose tiles start at this zoom.
    StartsAtZoom(u8),
    /// The view is zoomed too far out for a map service, which draws the layer only from the scale
    /// with this denominator.
    StartsAtScale(u64),
    /// This many records, lines or raster blocks could not be read.
    LeftOut(usize),
}

impl Status {
    /// The status of a tile layer. If several apply, the first of them below is returned.
    pub(super) fn from_tiles(tiles: &TileSet) -> Self {
        let progress = tiles.progress();
        let is_blank = progress.shown == 0;
        if let Some((cause, retry_at)) = progress.error {
            Self::Failing { cause, retry_at }
        } else if progress.loading > 0 {
            Self::Loading(progress.loading)
        } else if progress.offline {
            if is_blank { Self::Offline } else { Self::Cached }
        } else if progress.absent > 0 && is_blank {
            Self::Outside
        } else if tiles.damaged_blocks() > 0 {
            Self::LeftOut(tiles.damaged_blocks())
        } else if progress.absent > 0 && tiles.source.raster.is_none() {
            // Raster files are exempt, because nobody expects one to fill the view.
            Self::PartlyOutside
        } else if is_blank && let Some(scale) = tiles.info().and_then(|info| info.farthest_scale) {
            Self::StartsAtScale(scale.round() as u64)
        } else if is_blank
            && let Some(info) = tiles.info()
            && *info.levels.start() > 0
        {
            Self::StartsAtZoom(*info.levels.start())
        } else {
            Self::Ready
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Ready => f.write_str("ready"),
            Self::Loading(tiles) => write!(f, "{tiles} loading"),
            Self::Failing { cause, .. } => f.write_str(cause),
            Self::Offline => f.write_str("offline"),
            Self::Cached => f.write_str("offline, from the cache"),
            Self::Outside => f.write_str("outside its coverage"),
            Self::PartlyOutside => f.write_str("partly outside its coverage"),
            Self::StartsAtZoom(zoom) => write!(f, "starts at zoom {zoom}"),
            Self::StartsAtScale(scale) => write!(f, "zoom in past 1:{}", grouped(*scale as f64)),
            Self::LeftOut(records) => write!(f, "{records} bad"),
        }
    }
}
