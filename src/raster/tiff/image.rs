//! One image of a TIFF file (the full picture, an overview or a mask), and reading its pixels.

use euclid::{Box2D, Size2D, size2};
use tiff_reader::Ifd;

use super::codec::Codec;
use super::colors::{ColorSpace, YCbCr};
use super::grid::{self, ChunkId, Grid, Span};
use super::header::File;
use super::numbers::{Numbers, Predictor};
use super::shape::Shape;
use crate::io::IoError;
use crate::raster::blocks::Pixel;
use crate::raster::error::{ImageFileError, UnsupportedTiff};

const MAX_BLOCK_BYTES: usize = 128 << 20;
/// Tiles smaller than this are grouped, so that one block holds several of them.
const MIN_BLOCK_SIDE: usize = 128;
/// No codec makes data longer than this many times its size, plus its own headers.
const MAX_GROWTH: usize = 3;
const MAX_CODEC_HEADER_BYTES: usize = 1 << 20;
/// How much of a chunk is read to see which variant of its codec it uses.
const PROBE_BYTES: u64 = 2048;
/// The `PlanarConfiguration` value for bands that are stored apart.
const SEPARATE_PLANES: u16 = 2;
/// The `FillOrder` value for bytes whose bits are stored in reverse.
const LOWEST_BIT_FIRST: u16 = 2;

/// Why the pixels of a tile or strip cannot be had.
#[derive(Debug, thiserror::Error)]
pub(super) enum ChunkError {
    #[error("the block is damaged")]
    Damaged,
    #[error(transparent)]
    Io(#[from] IoError),
    #[error(transparent)]
    Unsupported(#[from] UnsupportedTiff),
}

pub(super) struct Image {
    file: File,
    ifd: Ifd,
    pub grid: Grid,
    pub numbers: Numbers,
    codec: Codec,
    color_space: Option<ColorSpace>,
    stored_bands: usize,
    /// The number of bands if they are stored apart, and otherwise 1.
    planes: usize,
    /// The size of the blocks that mapglass reads. It can differ from the file's tiles or strips.
    pub block: Size2D<usize, Pixel>,
}

impl Image {
    /// Reads the layout of an image. Fails if it is implausible, or if mapglass cannot decode it.
    pub fn new(file: &File, ifd: Ifd) -> Result<Self, ImageFileError> {
        let stored_bands = usize::from(ifd.samples_per_pixel());
        if stored_bands == 0 {
            return Err(ImageFileError::NoPixels);
        }
        let planes = if ifd.planar_configuration() == SEPARATE_PLANES { stored_bands } else { 1 };
        let codec = Codec::new(&ifd, stored_bands / planes)?;
        let numbers = Numbers::new(&ifd, file.is_big_endian, codec.takes_predictor())?;
        codec.check_samples(stored_bands / planes, numbers.bits)?;
        let color_space = if codec.converts_to_rgb() {
            None
        } else {
            ColorSpace::new(&ifd, numbers.is_full_width().then_some(numbers.number_type))?
        };
        let grid = Grid::new(&ifd, planes)?;
        let mut image = Self {
            file: file.clone(),
            block: grid.chunk,
            ifd,
            grid,
            numbers,
            codec,
            color_space,
            stored_bands,
            planes,
        };
        image.check_subsampling()?;
        image.choose_block()?;
        Ok(image)
    }

    fn check_subsampling(&self) -> Result<(), UnsupportedTiff> {
        let is_plain =
            self.planes == 1 && self.stored_bands == 3 && self.numbers.predictor == Predictor::None;
        if self.subsampling().is_some() && !is_plain { Err(UnsupportedTiff::YCbCr) } else { Ok(()) }
    }

    fn choose_block(&mut self) -> Result<(), ImageFileError> {
        let chunk = self.grid.chunk;
        if self.ifd.is_tiled() {
            self.block = size2(
                MIN_BLOCK_SIDE.next_multiple_of(chunk.width),
                MIN_BLOCK_SIDE.next_multiple_of(chunk.height),
            );
        } else if matches!(self.codec, Codec::None) && self.subsampling().is_none() {
            self.grid.split_into_rows(self.shape(1).row_bytes());
            self.block = self.grid.chunk;
        }
        let pixel_bytes = self.stored_bands * self.numbers.number_type.bytes();
        let pixels = self.block.width.saturating_mul(self.block.height);
        if pixels.saturating_mul(pixel_bytes) > MAX_BLOCK_BYTES {
            return Err(ImageFileError::BlockTooLarge { limit_mb: MAX_BLOCK_BYTES >> 20 });
        }
        Ok(())
    }

    /// Fails if the first chunk uses a variant of JPEG that mapglass lacks. The tags do not tell.
    pub fn check_first_chunk(&self) -> Result<(), UnsupportedTiff> {
        if let Codec::Jpeg(_) = self.codec
            && let Some(span) = grid::spans(&self.ifd).next()
            && let Ok(start) = self.file.bytes.read_up_to(span.start, span.length.min(PROBE_BYTES))
        {
            self.codec.check_variant(&start)?;
        }
        Ok(())
    }

    pub fn ifd(&self) -> &Ifd {
        &self.ifd
    }

    pub fn size(&self) -> Size2D<usize, Pixel> {
        self.grid.size
    }

    /// The number of bands that [`Self::read`] gives.
    pub fn bands(&self) -> usize {
        let stored = self.stored_bands;
        self.color_space.as_ref().map_or(stored, |space| space.converted_bands(stored))
    }

    pub fn pixel_bytes(&self) -> usize {
        self.bands() * self.numbers.number_type.bytes()
    }

    /// Whether any chunk extends past the end of the file.
    pub fn is_cut_short(&self) -> bool {
        let length = self.file.bytes.length();
        grid::spans(&self.ifd).any(|span| span.start.saturating_add(span.length) > length)
    }

    /// Whether the pixels are converted to RGB as they are read.
    pub fn is_converted_to_rgb(&self) -> bool {
        self.color_space.is_some() || self.codec.converts_to_rgb()
    }

    /// Whether a sparse file omits all the chunks that cover `area`.
    pub fn is_unwritten(&self, area: Box2D<usize, Pixel>) -> bool {
        self.grid.covering(area).all(|id| self.omits(id))
    }

    fn omits(&self, id: ChunkId) -> bool {
        (0..self.planes).all(|plane| self.grid.span_of(&self.ifd, id, plane).is_none())
    }

    /// Decodes the pixels of a block, with their bands interleaved and in native byte order. Where a
    /// sparse file omits a chunk, each sample has the bytes of `fill`.
    pub fn read(&self, area: Box2D<usize, Pixel>, fill: &[u8]) -> Result<Vec<u8>, ChunkError> {
        let pixel_bytes = self.pixel_bytes();
        let chunk_row_bytes = self.grid.chunk.width * pixel_bytes;
        let row_bytes = area.width() * pixel_bytes;
        let mut bytes = Vec::new();
        for id in self.grid.covering(area) {
            let chunk = self.read_chunk(id, fill)?;
            let chunk_area = self.grid.area_of(id);
            if chunk_area == area && chunk_row_bytes == row_bytes {
                return Ok(chunk);
            }
            bytes.resize(area.height() * row_bytes, 0);
            // A block consists of whole chunks.
            let corner = chunk_area.min - area.min;
            let length = chunk_area.width() * pixel_bytes;
            let rows = bytes.chunks_exact_mut(row_bytes).skip(corner.y);
            for (row, part) in rows.zip(chunk.chunks_exact(chunk_row_bytes)) {
                row[corner.x * pixel_bytes..][..length].copy_from_slice(&part[..length]);
            }
        }
        Ok(bytes)
    }

    /// Like [`Self::read`], for the rows of a chunk that lie within the image. They have the chunk's
    /// full width.
    pub fn read_chunk(&self, id: ChunkId, fill: &[u8]) -> Result<Vec<u8>, ChunkError> {
        let shape = self.shape(self.grid.area_of(id).height());
        let pixels = shape.width * shape.rows;
        if self.omits(id) {
            return Ok(fill.repeat(pixels * self.bands()));
        }
        let read_plane = |plane| match self.grid.span_of(&self.ifd, id, plane) {
            Some(span) => self.decode(span, shape),
            None => Ok(fill.repeat(pixels)),
        };
        let bytes = if self.planes == 1 {
            read_plane(0)?
        } else {
            let sample_bytes = self.numbers.number_type.bytes();
            let mut bytes = vec![0; pixels * self.planes * sample_bytes];
            for plane in 0..self.planes {
                let insert = match sample_bytes {
                    1 => insert_band::<1>,
                    2 => insert_band::<2>,
                    4 => insert_band::<4>,
                    _ => insert_band::<8>,
                };
                insert(&mut bytes, &read_plane(plane)?, plane, self.planes);
            }
            bytes
        };
        Ok(match &self.color_space {
            Some(space) => space.to_rgb(bytes, self.stored_bands),
            None => bytes,
        })
    }

    fn decode(&self, span: Span, shape: Shape) -> Result<Vec<u8>, ChunkError> {
        let stored_shape = self.subsampling().map_or(shape, |space| space.grouped(shape));
        let limit = stored_shape.max_bytes() * MAX_GROWTH + MAX_CODEC_HEADER_BYTES;
        let length = span.length.min(limit as u64);
        let mut data = self.file.bytes.read_up_to(span.start, length)?;
        if (data.len() as u64) < length {
            return Err(ChunkError::Damaged);
        }
        if self.ifd.fill_order() == LOWEST_BIT_FIRST && !matches!(self.codec, Codec::Jpeg(_)) {
            for byte in &mut data {
                *byte = byte.reverse_bits();
            }
        }
        self.codec.check_variant(&data)?;
        let bytes = self.codec.decompress(data, stored_shape).ok_or(ChunkError::Damaged)?;
        Ok(match self.subsampling() {
            Some(space) => space.ungroup(&bytes, shape),
            None => self.numbers.decode(bytes, shape),
        })
    }

    fn shape(&self, rows: usize) -> Shape {
        Shape {
            width: self.grid.chunk.width,
            height: self.grid.chunk.height,
            rows,
            samples: self.stored_bands / self.planes,
            bits: self.numbers.bits,
        }
    }

    fn subsampling(&self) -> Option<&YCbCr> {
        match &self.color_space {
            Some(ColorSpace::YCbCr(space)) if space.is_subsampled() => Some(space),
            _ => None,
        }
    }
}

/// Copies the samples of one band, of `N` bytes each, to their places in interleaved pixels.
fn insert_band<const N: usize>(pixels: &mut [u8], samples: &[u8], band: usize, bands: usize) {
    let pixels = pixels.as_chunks_mut::<N>().0.chunks_exact_mut(bands);
    for (pixel, sample) in pixels.zip(samples.as_chunks().0) {
        pixel[band] = *sample;
    }
}
