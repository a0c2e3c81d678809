//! Bytes to a tile, within limits.

use std::io::Cursor;
use std::sync::atomic::{AtomicU64, Ordering};

use image::{ImageError, ImageReader, Limits};

use super::Raster;
use super::unpack::{Packing, unpack};
use crate::net::Trouble;

/// Real tiles stay under 2 MB and 1024 pixels.
pub(super) const MAX_TILE_BYTES: usize = 16 << 20;
const MAX_TILE_SIDE: u32 = 2048;

#[derive(Debug)]
pub(crate) struct Tile {
    /// Differs between any two decoded tiles, so that painters can tell what is new.
    pub serial: u64,
    pub raster: Raster,
}

impl Tile {
    pub(super) fn new(raster: Raster) -> Self {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(1);
        Self { serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed), raster }
    }

    /// Knows the format by content. No bytes at all mean that there is no tile.
    pub(super) fn decode(bytes: &[u8]) -> Result<Option<Self>, Trouble> {
        if bytes.is_empty() {
            return Ok(None);
        }
        if bytes.len() > MAX_TILE_BYTES {
            return Err(Self::too_big());
        }
        let bytes = &*unpack(bytes, Packing::Unstated)?;
        if bytes.trim_ascii_start().starts_with(b"<") {
            return Err(Trouble::Damaged("a web page instead of a tile".into()));
        }
        Ok(Some(Self::new(Raster::new(decode_image(bytes)?))))
    }

    pub(super) fn too_big() -> Trouble {
        Trouble::Damaged(format!("a tile of over {} MB", MAX_TILE_BYTES >> 20))
    }

    /// The width in pixels, from the start of the file.
    pub(super) fn size_of(bytes: &[u8]) -> u32 {
        imagesize::blob_size(bytes).map_or(256, |size| size.width as u32)
    }

    pub(super) fn bytes(&self) -> usize {
        self.raster.pixels.len() * 4
    }
}

pub(super) fn decode_image(bytes: &[u8]) -> Result<image::DynamicImage, Trouble> {
    let damaged = |words: &str| Trouble::Damaged(words.into());
    let format = image::guess_format(bytes).map_err(|_| damaged("a tile in no known format"))?;
    let mut limits = Limits::default();
    (limits.max_image_width, limits.max_image_height) = (Some(MAX_TILE_SIDE), Some(MAX_TILE_SIDE));
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits);
    match reader.decode() {
        Ok(image) if image.width() > 0 && image.height() > 0 => Ok(image),
        Err(ImageError::Limits(_)) => {
            Err(damaged(&format!("a tile of over {MAX_TILE_SIDE} pixels a side")))
        }
        Err(ImageError::Unsupported(_)) if !format.reading_enabled() => {
            Err(damaged(&format!("{format:?} tiles, where PNG, JPEG or WebP is needed")))
        }
        _ => Err(damaged("a damaged tile")),
    }
}
