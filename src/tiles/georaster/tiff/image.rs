//! One image of a TIFF, and reading a part of it.

use std::collections::HashSet;
use std::sync::Arc;

use euclid::{Box2D, Size2D, size2};
use tiff_reader::{ByteOrder, Ifd, RasterLayout, TiffError, TiffFile};

use crate::tiles::georaster::blocks::Pixel;

pub(super) const MOST_BLOCK_BYTES: usize = 128 << 20;
/// Smaller tiles are read several at a time.
const LEAST_TILE_SIDE: usize = 128;
const NEW_SUBFILE_TYPE: u16 = 254;
const UNCOMPRESSED: u16 = 1;
/// Photometric interpretations that are turned into red, green and blue.
const CMYK: u16 = 5;
const Y_CB_CR: u16 = 6;

pub(super) struct Image {
    file: Arc<TiffFile>,
    index: usize,
    pub layout: RasterLayout,
    pub block: Size2D<usize, Pixel>,
    /// Where each strip starts, if rows can be taken from the file as they are.
    plain_strips: Option<Vec<u64>>,
    /// The numbers of the blocks that a sparse file leaves out.
    unwritten: HashSet<usize>,
}

impl Image {
    pub fn new(file: &Arc<TiffFile>, index: usize) -> Result<Self, String> {
        let ifd = &file.ifds()[index];
        let layout =
            if is_converted(ifd) { ifd.decoded_raster_layout() } else { ifd.raster_layout() };
        let layout = layout.map_err(|error| error.to_string())?;
        let strip = size2(layout.width, (ifd.rows_per_strip() as usize).min(layout.height));
        let own = ifd
            .tile_width()
            .zip(ifd.tile_height())
            .map_or(strip, |tile| Size2D::from(tile).to_usize());
        let counts = ifd.tile_byte_counts().or_else(|| ifd.strip_byte_counts()).unwrap_or_default();
        // Each block has an entry in the header, so this bounds what the header can claim.
        if own.is_empty()
            || layout.height == 0
            || layout.width.div_ceil(own.width).saturating_mul(layout.height.div_ceil(own.height))
                > counts.len()
        {
            return Err(format!(
                "its header claims {}×{} pixels, and lists too few blocks for them",
                layout.width, layout.height
            ));
        }
        let is_plain = ifd.compression() == UNCOMPRESSED
            && !ifd.is_tiled()
            && !is_converted(ifd)
            && (layout.planar_configuration == 1 || layout.samples_per_pixel == 1)
            && usize::from(layout.bits_per_sample) == layout.bytes_per_sample * 8;
        let plain_strips = ifd.strip_offsets().filter(|_| is_plain && !counts.contains(&0));
        let block = match ifd.is_tiled() {
            true => size2(
                LEAST_TILE_SIDE.next_multiple_of(own.width),
                LEAST_TILE_SIDE.next_multiple_of(own.height),
            ),
            false if plain_strips.is_some() => size2(own.width, 1),
            false => own,
        };
        if block
            .width
            .saturating_mul(block.height)
            .saturating_mul(layout.samples_per_pixel * layout.bytes_per_sample)
            > MOST_BLOCK_BYTES
        {
            let limit = MOST_BLOCK_BYTES >> 20;
            return Err(format!(
                "a block of it unpacks to over the limit of {limit} MB; gdal_translate -of COG makes smaller ones"
            ));
        }
        let unwritten =
            (0..counts.len()).filter(|&number| counts[number] == 0 && block == own).collect();
        Ok(Self { file: file.clone(), index, layout, block, plain_strips, unwritten })
    }

    pub fn ifd(&self) -> &Ifd {
        &self.file.ifds()[self.index]
    }

    pub fn size(&self) -> Size2D<usize, Pixel> {
        size2(self.layout.width, self.layout.height)
    }

    /// Whether some block of it lies past the end of the file.
    pub fn is_cut_short(&self) -> bool {
        let ifd = self.ifd();
        let starts = ifd.tile_offsets().or_else(|| ifd.strip_offsets()).unwrap_or_default();
        let counts = ifd.tile_byte_counts().or_else(|| ifd.strip_byte_counts()).unwrap_or_default();
        let length = self.file.source().len();
        starts.iter().zip(counts).any(|(start, count)| start.saturating_add(count) > length)
    }

    pub fn is_converted(&self) -> bool {
        is_converted(self.ifd())
    }

    pub fn is_overview(&self) -> bool {
        self.subfile_type() & 1 != 0
    }

    pub fn is_mask(&self) -> bool {
        self.subfile_type() & 4 != 0
    }

    /// `area` is one of its blocks.
    pub fn is_unwritten(&self, area: Box2D<usize, Pixel>) -> bool {
        let across = self.layout.width.div_ceil(self.block.width);
        self.unwritten
            .contains(&(area.min.y / self.block.height * across + area.min.x / self.block.width))
    }

    pub fn read(&self, area: Box2D<usize, Pixel>) -> Result<Vec<u8>, TiffError> {
        let top = area.min.y;
        let left = area.min.x;
        let rows = area.height();
        let columns = area.width();
        match &self.plain_strips {
            Some(strips) if rows == 1 && columns == self.layout.width => {
                self.read_plain_row(strips, top)
            }
            _ if self.is_converted() => {
                self.file.read_decoded_window_bytes(self.index, top, left, rows, columns)
            }
            _ => self.file.read_window_bytes(self.index, top, left, rows, columns),
        }
    }

    /// Some programs write a whole image as one strip.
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

fn is_converted(ifd: &Ifd) -> bool {
    matches!(ifd.photometric_interpretation(), Some(CMYK | Y_CB_CR))
}
