//! Bytes to a tile, within limits.

use std::io::Cursor;
use std::sync::atomic::{AtomicU64, Ordering};

use image::{ImageError, ImageReader, Limits};

use super::heights::Heights;
use super::{Declared, Raster, VectorTile};
use crate::net::{FetchError, Packing, unpack};

/// Real tiles stay under 2 MB and 1024 pixels.
pub(super) const MAX_TILE_BYTES: usize = 16 << 20;
const MAX_TILE_SIDE: u32 = 2048;

#[derive(Debug)]
pub(super) enum Content {
    Raster(Raster),
    Vector(VectorTile),
}

#[derive(Debug)]
pub(crate) struct Tile {
    /// Differs between any two decoded tiles, so that painters can tell what is new.
    pub serial: u64,
    content: Content,
    /// Of a tile that is their shadows.
    pub(super) heights: Option<Heights>,
}

impl Tile {
    pub(super) fn new(content: Content) -> Self {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(1);
        Self { serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed), content, heights: None }
    }

    pub fn raster(&self) -> Option<&Raster> {
        if let Content::Raster(raster) = &self.content { Some(raster) } else { None }
    }

    pub fn vector(&self) -> Option<&VectorTile> {
        if let Content::Vector(vector) = &self.content { Some(vector) } else { None }
    }

    /// Whether it hides all that lies under it.
    pub fn is_opaque(&self) -> bool {
        match &self.content {
            Content::Raster(raster) => raster.opaque,
            Content::Vector(vector) => vector.has_background,
        }
    }

    /// Knows the format by content. No bytes at all mean that there is no tile.
    pub(super) fn decode(bytes: &[u8], declared: &Declared) -> Result<Option<Self>, FetchError> {
        if bytes.len() > MAX_TILE_BYTES {
            return Err(Self::too_big());
        }
        let bytes = unpack(bytes, Packing::Unstated)?;
        if bytes.trim_ascii_start().starts_with(b"<") {
            return Err(FetchError::Damaged("a web page instead of a tile".into()));
        }
        Ok(Some(Self::new(match bytes {
            bytes if bytes.is_empty() => return Ok(None),
            bytes if VectorTile::starts(&bytes) => {
                Content::Vector(VectorTile::decode(bytes.into_owned(), declared)?)
            }
            bytes => Content::Raster(Raster::new(decode_image(&bytes)?)),
        })))
    }

    pub(super) fn too_big() -> FetchError {
        FetchError::Damaged(format!("a tile of over {} MB", MAX_TILE_BYTES >> 20))
    }

    pub(super) fn bytes(&self) -> usize {
        match &self.content {
            Content::Raster(raster) => {
                raster.pixels.len() * if self.heights.is_some() { 8 } else { 4 }
            }
            Content::Vector(vector) => vector.bytes(),
        }
    }
}

#[cfg(any(test, fuzzing))]
pub(crate) fn try_tile(bytes: &[u8]) {
    _ = Tile::decode(bytes, &Declared::default());
}

pub(super) fn decode_image(bytes: &[u8]) -> Result<image::DynamicImage, FetchError> {
    let damaged = |words: &str| FetchError::Damaged(words.into());
    let format = image::guess_format(bytes).map_err(|_| damaged("a tile in no known format"))?;
    let mut limits = Limits::default();
    limits.max_image_width = Some(MAX_TILE_SIDE);
    limits.max_image_height = Some(MAX_TILE_SIDE);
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
