//! How a layer is doing.

use std::fmt;
use std::time::Instant;

use super::TileSet;

/// How a layer is doing in the view that was last drawn. It displays as a few plain words.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Status {
    /// All that the view needs is there.
    Ready,
    /// This many tiles are on their way.
    Loading(usize),
    /// Tiles cannot be had.
    Failing {
        /// What is wrong. It holds no key.
        cause: String,
        /// When the next try is, if trying again can help.
        retry_at: Option<Instant>,
    },
    /// Its server may not be asked, and nothing of the view is in the cache.
    Offline,
    /// Its server may not be asked, and what shows is from the cache.
    Cached,
    /// It has nothing in the view.
    Outside,
    /// It has nothing in a part of the view.
    PartlyOutside,
    /// The view is too far out for its tiles, which start at this zoom.
    StartsAtZoom(u8),
    /// This many records or blocks of its file could not be read.
    LeftOut(usize),
}

impl Status {
    pub(super) fn of_tiles(tiles: &TileSet) -> Self {
        let progress = tiles.progress();
        let is_unseen = progress.shown == 0;
        match progress.error {
            Some((cause, retry_at)) => Self::Failing { cause, retry_at },
            None if progress.loading > 0 => Self::Loading(progress.loading),
            None if progress.offline && is_unseen => Self::Offline,
            None if progress.offline => Self::Cached,
            None if progress.absent > 0 && is_unseen => Self::Outside,
            None if tiles.damaged_blocks() > 0 => Self::LeftOut(tiles.damaged_blocks()),
            // Nobody expects a raster to fill the view.
            None if progress.absent > 0 && tiles.source.raster.is_none() => Self::PartlyOutside,
            None => match tiles.info().filter(|_| is_unseen).map(|info| *info.levels.start()) {
                Some(first @ 1..) => Self::StartsAtZoom(first),
                _ => Self::Ready,
            },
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
            Self::LeftOut(records) => write!(f, "{records} bad"),
        }
    }
}
