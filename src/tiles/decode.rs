//! The decoded [`Tile`], and decoding one from bytes. Limits on size protect against damaged or
//! malicious data.

use std::io::Cursor;
use std::sync::atomic::{AtomicU64, Ordering};

use image::{ImageError, ImageReader, Limits};

use super::fault::TileFault;
use super::heights::Heights;
use super::{DeclaredLayers, Raster, VectorTile};
use crate::io::{Compression, FetchError, unpack};
use crate::raster::Piece;

/// Real tiles stay under 2 MB, so this leaves a wide margin.
pub(super) const MAX_TILE_BYTES: usize = 16 << 20;
/// The size to which tippecanoe, GDAL and Mapbox limit a compressed tile by default.
pub(crate) const USUAL_LIMIT_BYTES: usize = 500_000;
/// The limit on a tile's width and height in pixels. Real tiles have at most 1024.
const MAX_TILE_SIDE: u32 = 2048;

#[derive(Debug)]
pub(super) enum Content {
    Raster(Raster),
    Vector(VectorTile),
    Piece(Piece),
    /// The source has the tile, but it holds no bytes.
    Blank,
}

/// A raster or vector tile that is ready to paint.
#[derive(Debug)]
pub(crate) struct Tile {
    /// A number unique to this decoded tile, so that the renderer can tell when a tile was
    /// replaced.
    pub serial: u64,
    content: Content,
    /// The size in the archive or on the wire, with any compression. `None` for a tile that mapglass
    /// has made itself.
    pub stored_bytes: Option<usize>,
    /// For a hillshade tile, the heights that it was computed from.
    pub(super) heights: Option<Heights>,
}

impl Tile {
    pub(super) fn new(content: Content) -> Self {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(1);
        let serial = NEXT_SERIAL.fetch_add(1, Ordering::Relaxed);
        Self { serial, content, stored_bytes: None, heights: None }
    }

    /// For a tile whose bytes were decompressed before they were decoded.
    pub(super) fn stored_in(self, bytes: usize) -> Self {
        Self { stored_bytes: Some(bytes), ..self }
    }

    pub(super) fn is_blank(&self) -> bool {
        matches!(self.content, Content::Blank)
    }

    /// Whether the tile has no bytes, no features, or only transparent pixels.
    pub fn is_empty(&self) -> bool {
        match &self.content {
            Content::Raster(raster) => raster.is_transparent,
            Content::Vector(vector) => !vector.has_features,
            Content::Piece(_) => false,
            Content::Blank => true,
        }
    }

    pub fn is_oversized(&self) -> bool {
        self.stored_bytes.is_some_and(|bytes| bytes > USUAL_LIMIT_BYTES)
    }

    pub fn raster(&self) -> Option<&Raster> {
        if let Content::Raster(raster) = &self.content { Some(raster) } else { None }
    }

    pub fn vector(&self) -> Option<&VectorTile> {
        if let Content::Vector(vector) = &self.content { Some(vector) } else { None }
    }

    pub fn piece(&self) -> Option<&Piece> {
        if let Content::Piece(piece) = &self.content { Some(piece) } else { None }
    }

    /// Whether the tile hides everything under it.
    pub fn is_opaque(&self) -> bool {
        match &self.content {
            Content::Raster(raster) => raster.opaque,
            Content::Vector(vector) => vector.has_background,
            Content::Piece(piece) => piece.is_opaque,
            Content::Blank => false,
        }
    }

    /// Decodes a tile, detecting the format from its content.
    pub(super) fn decode(bytes: &[u8], declared: &DeclaredLayers) -> Result<Self, FetchError> {
        let stored_bytes = bytes.len();
        if stored_bytes > MAX_TILE_BYTES {
            return Err(Self::too_big());
        }
        let bytes = unpack(bytes, Compression::Unstated)?;
        if bytes.trim_ascii_start().starts_with(b"<") {
            return Err(TileFault::WebPage.into());
        }
        let content = if bytes.is_empty() {
            Content::Blank
        } else if VectorTile::has_signature(&bytes) {
            Content::Vector(VectorTile::decode(bytes.into_owned(), declared)?)
        } else {
            Content::Raster(Raster::new(decode_image(&bytes)?))
        };
        Ok(Self::new(content).stored_in(stored_bytes))
    }

    pub(super) fn too_big() -> FetchError {
        TileFault::TooManyBytes { limit: MAX_TILE_BYTES }.into()
    }

    /// The approximate memory that the tile uses.
    pub(super) fn bytes(&self) -> usize {
        match &self.content {
            Content::Raster(raster) => {
                // A pixel takes four bytes, and its height another four.
                let bytes_per_pixel = if self.heights.is_some() { 8 } else { 4 };
                raster.pixels.len() * bytes_per_pixel
            }
            Content::Vector(vector) => vector.bytes(),
            Content::Piece(piece) => piece.memory_bytes(),
            Content::Blank => 0,
        }
    }
}

/// The fuzzer's entry point: decodes a tile and discards the result.
#[cfg(any(test, fuzzing))]
pub(crate) fn try_tile(bytes: &[u8]) {
    _ = Tile::decode(bytes, &DeclaredLayers::default());
}

/// Decodes a PNG, JPEG or WebP image of at most [`MAX_TILE_SIDE`] pixels a side.
pub(super) fn decode_image(bytes: &[u8]) -> Result<image::DynamicImage, FetchError> {
    let format = image::guess_format(bytes).map_err(|_| TileFault::UnknownFormat)?;
    let mut limits = Limits::default();
    limits.max_image_width = Some(MAX_TILE_SIDE);
    limits.max_image_height = Some(MAX_TILE_SIDE);
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(limits);
    match reader.decode() {
        Ok(image) if image.width() > 0 && image.height() > 0 => Ok(image),
        Err(ImageError::Limits(_)) => Err(TileFault::TooManyPixels { limit: MAX_TILE_SIDE }.into()),
        Err(ImageError::Unsupported(_)) if !format.reading_enabled() => {
            Err(TileFault::UnsupportedFormat(format).into())
        }
        _ => Err(TileFault::Damaged.into()),
    }
}
