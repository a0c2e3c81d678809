//! What can be wrong with one tile.

use image::ImageFormat;

use super::id::TileId;
use crate::io::FetchError;
use crate::text::{clean, os_error};

#[derive(Debug, thiserror::Error)]
pub(super) enum TileFault {
    #[error("a web page instead of a tile")]
    WebPage,
    #[error("a tile of over {} MB", .limit >> 20)]
    TooManyBytes { limit: usize },
    #[error("a tile of over {limit} pixels a side")]
    TooManyPixels { limit: u32 },
    #[error("a tile of over {limit} points")]
    TooManyPoints { limit: usize },
    #[error("a tile in no known format")]
    UnknownFormat,
    #[error("{0:?} tiles, where PNG, JPEG or WebP is needed")]
    UnsupportedFormat(ImageFormat),
    #[error("a damaged tile")]
    Damaged,
    #[error("a tile that crashed the decoder")]
    DecoderPanicked,
    #[error("{}: {}", .0, os_error(.1))]
    UnreadableFile(TileId, #[source] std::io::Error),
    #[error("{}", clean(&.0.to_string()))]
    UnreadableRow(#[source] rusqlite::Error),
}

/// The other tiles of the source may be fine.
impl From<TileFault> for FetchError {
    fn from(fault: TileFault) -> Self {
        Self::damaged(fault)
    }
}
