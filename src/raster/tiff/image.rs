//! One image of a TIFF file (the full picture, an overview or a mask), and reading its blocks.

use std::collections::HashSet;
use std::sync::Arc;

use euclid::{Box2D, Size2D, size2};
use tiff_reader::{ByteOrder, Ifd, RasterLayout, TiffError, TiffFile};

use crate::raster::blocks::Pixel;
use crate::raster::error::ImageFileError;

pub(super) const MAX_BLOCK_BYTES: usize = 128 << 20;
/// Tiles smaller than this are grouped, so that one block holds several of them.
const MIN_BLOCK_SIDE: usize = 128;
/// The tag that says what an image is, and two of its bits.
const NEW_SUBFILE_TYPE: u16 = 254;
const OVERVIEW_BIT: u32 = 1;
const MASK_BIT: u32 = 4;
/// The `Compression` value for none.
const UNCOMPRESSED: u16 = 1;
/// The `PlanarConfiguration` value for interleaved bands.
const INTERLEAVED: u16 = 1;
// The photometric interpretations that the reader converts to RGB.
const CMYK: u16 = 5;
const Y_CB_CR: u16 = 6;

pub(super) struct Image {
    file: Arc<TiffFile>,
    /// The index of the image's directory (IFD) in the file.
    index: usize,
    pub layout: RasterLayout,
    /// The size of the blocks that mapglass reads. It can differ from the file's tiles or strips.
    pub block: Size2D<usize, Pixel>,
    /// The file offset of each strip, if the image is uncompressed so that single rows can be read
    /// straight from the file.
    plain_strips: Option<Vec<u64>>,
    /// The indices of the blocks that a sparse file omits.
    unwritten: HashSet<usize>,
}

impl Image {
    /// Reads the layout of image `index`, and checks that its dimensions are plausible.
    pub fn new(file: &Arc<TiffFile>, index: usize) -> Result<Self, ImageFileError> {
        let ifd = &file.ifds()[index];
        let layout = if is_converted_to_rgb(ifd) {
            ifd.decoded_raster_layout()
        } else {
            ifd.raster_layout()
        };
        let layout = layout.map_err(ImageFileError::Layout)?;
        let strip = size2(layout.width, (ifd.rows_per_strip() as usize).min(layout.height));
        let stored_block = match (ifd.tile_width(), ifd.tile_height()) {
            (Some(width), Some(height)) => size2(width, height).to_usize(),
            _ => strip,
        };
        let byte_counts =
            ifd.tile_byte_counts().or_else(|| ifd.strip_byte_counts()).unwrap_or_default();
        // The header lists every block. Checking that stops a tiny file from claiming a huge size.
        let blocks_needed = || {
            let across = layout.width.div_ceil(stored_block.width);
            across.saturating_mul(layout.height.div_ceil(stored_block.height))
        };
        if stored_block.is_empty() || layout.height == 0 || blocks_needed() > byte_counts.len() {
            return Err(ImageFileError::TooFewBlocks {
                width: layout.width,
                height: layout.height,
            });
        }
        let can_read_rows = has_plain_strips(ifd, &layout) && !byte_counts.contains(&0);
        let plain_strips = if can_read_rows { ifd.strip_offsets() } else { None };
        let block = if ifd.is_tiled() {
            size2(
                MIN_BLOCK_SIDE.next_multiple_of(stored_block.width),
                MIN_BLOCK_SIDE.next_multiple_of(stored_block.height),
            )
        } else if plain_strips.is_some() {
            size2(stored_block.width, 1)
        } else {
            stored_block
        };
        let pixel_bytes = layout.samples_per_pixel * layout.bytes_per_sample;
        let block_bytes = block.width.saturating_mul(block.height).saturating_mul(pixel_bytes);
        if block_bytes > MAX_BLOCK_BYTES {
            return Err(ImageFileError::BlockTooLarge { limit_mb: MAX_BLOCK_BYTES >> 20 });
        }
        // The indices in the header apply only if our blocks are the same as the file's.
        let unwritten = if block == stored_block {
            (0..byte_counts.len()).filter(|&number| byte_counts[number] == 0).collect()
        } else {
            HashSet::new()
        };
        Ok(Self { file: file.clone(), index, layout, block, plain_strips, unwritten })
    }

    pub fn ifd(&self) -> &Ifd {
        &self.file.ifds()[self.index]
    }

    pub fn size(&self) -> Size2D<usize, Pixel> {
        size2(self.layout.width, self.layout.height)
    }

    /// Whether any block extends past the end of the file.
    pub fn is_cut_short(&self) -> bool {
        let ifd = self.ifd();
        let starts = ifd.tile_offsets().or_else(|| ifd.strip_offsets()).unwrap_or_default();
        let counts = ifd.tile_byte_counts().or_else(|| ifd.strip_byte_counts()).unwrap_or_default();
        let length = self.file.source().len();
        starts.iter().zip(counts).any(|(start, count)| start.saturating_add(count) > length)
    }

    /// Whether the pixels are converted to RGB as they are read.
    pub fn is_converted_to_rgb(&self) -> bool {
        is_converted_to_rgb(self.ifd())
    }

    pub fn is_overview(&self) -> bool {
        self.subfile_type() & OVERVIEW_BIT != 0
    }

    pub fn is_mask(&self) -> bool {
        self.subfile_type() & MASK_BIT != 0
    }

    /// Whether a sparse file omits the block that covers `area`.
    pub fn is_unwritten(&self, area: Box2D<usize, Pixel>) -> bool {
        let across = self.layout.width.div_ceil(self.block.width);
        let row = area.min.y / self.block.height;
        let column = area.min.x / self.block.width;
        self.unwritten.contains(&(row * across + column))
    }

    /// Decodes the pixels in `area`, with their bands interleaved and in native byte order.
    pub fn read(&self, area: Box2D<usize, Pixel>) -> Result<Vec<u8>, TiffError> {
        let top = area.min.y;
        let left = area.min.x;
        let rows = area.height();
        let columns = area.width();
        match &self.plain_strips {
            Some(strips) if rows == 1 && columns == self.layout.width => {
                self.read_plain_row(strips, top)
            }
            _ if self.is_converted_to_rgb() => {
                self.file.read_decoded_window_bytes(self.index, top, left, rows, columns)
            }
            _ => self.file.read_window_bytes(self.index, top, left, rows, columns),
        }
    }

    /// Reads one row of an uncompressed image straight from the file. Some programs write the whole
    /// image as a single strip, which would be too large to read as one block.
    fn read_plain_row(&self, strips: &[u64], row: usize) -> Result<Vec<u8>, TiffError> {
        let RasterLayout { width, samples_per_pixel, bytes_per_sample, .. } = self.layout;
        let length = width * samples_per_pixel * bytes_per_sample;
        let rows_per_strip = self.ifd().rows_per_strip() as usize;
        let start = strips
            .get(row / rows_per_strip)
            .map_or(u64::MAX, |start| start.saturating_add((row % rows_per_strip * length) as u64));
        let mut bytes = self.file.source().read_exact_at(start, length)?;
        if (self.file.byte_order() == ByteOrder::BigEndian) != cfg!(target_endian = "big") {
            bytes.chunks_exact_mut(bytes_per_sample).for_each(<[u8]>::reverse);
        }
        Ok(bytes)
    }

    fn subfile_type(&self) -> u32 {
        self.ifd().tag(NEW_SUBFILE_TYPE).and_then(|tag| tag.value.as_u32()).unwrap_or(0)
    }
}

/// Whether the strips hold the pixels as [`Image::read`] returns them, apart from the byte order.
fn has_plain_strips(ifd: &Ifd, layout: &RasterLayout) -> bool {
    ifd.compression() == UNCOMPRESSED
        && !ifd.is_tiled()
        && !is_converted_to_rgb(ifd)
        && (layout.planar_configuration == INTERLEAVED || layout.samples_per_pixel == 1)
        && usize::from(layout.bits_per_sample) == layout.bytes_per_sample * 8
}

fn is_converted_to_rgb(ifd: &Ifd) -> bool {
    matches!(ifd.photometric_interpretation(), Some(CMYK | Y_CB_CR))
}
