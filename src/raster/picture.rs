//! Opens a PNG, JPEG or WebP image as a raster. These formats cannot be read in parts, so the whole
//! image is decoded into memory and blocks are cut from that.

use std::io::Cursor;

use euclid::{Box2D, Size2D, size2};
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageReader, Limits};
use png::ColorType;

use super::blocks::{Block, BlockId, BlockResult, Blocks, LevelLayout, Pixel};
use super::error::ImageFileError;
use super::samples::{Interpretation, NumberType, Samples};
use super::source_image::SourceImage;
use crate::guard::guarded;
use crate::io::CachePolicy;

const MAX_DECODED_BYTES: u64 = 512 << 20;
const TOO_LARGE: ImageFileError =
    ImageFileError::PictureTooLarge { limit_mb: MAX_DECODED_BYTES >> 20 };
const BLOCK_SIDE: usize = 256;

const TURNED: &str = "its EXIF orientation says that the picture is turned or mirrored; \
    as in GDAL, that is ignored and the georeferencing applies to the rows as they are stored";

struct Picture {
    size: Size2D<usize, Pixel>,
    samples: Samples,
    /// The pixels row by row, in native byte order.
    bytes: Vec<u8>,
    is_turned: bool,
}

impl SourceImage {
    /// Decodes an image. The result has no position or CRS yet.
    pub fn from_picture(bytes: &[u8]) -> Result<Self, ImageFileError> {
        let picture = guarded(|| decode(bytes)).ok_or(ImageFileError::DamagedPicture)??;
        if picture.size.is_empty() {
            return Err(ImageFileError::DamagedPicture);
        }
        Ok(Self {
            levels: vec![LevelLayout { size: picture.size, block: size2(BLOCK_SIDE, BLOCK_SIDE) }],
            samples: picture.samples.clone(),
            notes: picture.is_turned.then(|| TURNED.into()).into_iter().collect(),
            blocks: Box::new(picture),
            to_world: None,
            crs: None,
            credit: String::new(),
            control_points: Vec::new(),
            is_cut_short: false,
        })
    }
}

fn decode(bytes: &[u8]) -> Result<Picture, ImageFileError> {
    let limits = png::Limits { bytes: MAX_DECODED_BYTES as usize };
    if let Ok(png) = png::Decoder::new_with_limits(Cursor::new(bytes), limits).read_info()
        && matches!(png.info().color_type, ColorType::Indexed | ColorType::Grayscale)
    {
        return decode_single_band(png);
    }
    decode_colors(bytes).map_err(|error| match error {
        ImageError::Limits(_) => TOO_LARGE,
        _ => ImageFileError::DamagedPicture,
    })
}

fn decode_colors(bytes: &[u8]) -> Result<Picture, ImageError> {
    let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
    let mut limits = Limits::default();
    limits.max_alloc = Some(MAX_DECODED_BYTES);
    reader.limits(limits.clone());
    let mut decoder = reader.into_decoder()?;
    limits.reserve(decoder.total_bytes())?;
    let is_turned = decoder.orientation().is_ok_and(|turn| turn != Orientation::NoTransforms);
    let image = DynamicImage::from_decoder(decoder)?;
    let color = image.color();
    let is_8_bit = color.bytes_per_pixel() == color.channel_count();
    let interpretation = match (color.has_color(), is_8_bit) {
        (true, _) => Interpretation::Colour,
        (false, true) => Interpretation::Grey { black: 0.0, white: 255.0 },
        (false, false) => Interpretation::Measurements,
    };
    let number_type = if is_8_bit { NumberType::U8 } else { NumberType::U16 };
    let bands = color.channel_count().into();
    Ok(Picture {
        size: size2(image.width(), image.height()).to_usize(),
        samples: Samples::new(number_type, bands, interpretation, color.has_alpha()),
        bytes: image.into_bytes(),
        is_turned,
    })
}

/// Decodes a PNG of palette indices or of greys, and keeps the stored numbers. The `image` crate
/// would turn them into colours.
fn decode_single_band(mut png: png::Reader<Cursor<&[u8]>>) -> Result<Picture, ImageFileError> {
    let info = png.info();
    let size = size2(info.width, info.height).to_usize();
    let bits = info.bit_depth as usize;
    let (samples, alphas) = describe_single_band(info);
    let orientation = info.exif_metadata.as_deref().and_then(Orientation::from_exif_chunk);
    let is_turned = orientation.is_some_and(|turn| turn != Orientation::NoTransforms);
    let pixels = u64::from(info.width) * u64::from(info.height);
    if pixels.saturating_mul(samples.pixel_bytes() as u64) > MAX_DECODED_BYTES {
        return Err(TOO_LARGE);
    }
    let mut bytes = vec![0; png.output_buffer_size().ok_or(TOO_LARGE)?];
    let frame = png.next_frame(&mut bytes).map_err(|_| ImageFileError::DamagedPicture)?;
    if size2(frame.width, frame.height).to_usize() != size {
        return Err(ImageFileError::DamagedPicture);
    }
    if bits == 16 {
        for sample in bytes.as_chunks_mut().0 {
            *sample = u16::from_be_bytes(*sample).to_ne_bytes();
        }
    } else if bits < 8 {
        // The first pixel is in the most significant bits of its byte.
        let sample = |row: &[u8], x: usize| row[x * bits / 8] << (x * bits % 8) >> (8 - bits);
        let rows = bytes.chunks_exact(frame.line_size);
        bytes = rows.flat_map(|row| (0..size.width).map(move |x| sample(row, x))).collect();
    }
    if samples.has_alpha {
        let alpha_of = |index: u8| alphas.get(usize::from(index)).copied().unwrap_or(u8::MAX);
        bytes = bytes.iter().flat_map(|&index| [index, alpha_of(index)]).collect();
    }
    Ok(Picture { size, samples, bytes, is_turned })
}

/// Returns the samples, and the alpha of each colour of a palette. As in GDAL, a single transparent
/// value is the no-data value. Any other transparency needs an alpha band.
fn describe_single_band(info: &png::Info) -> (Samples, Vec<u8>) {
    let transparency = info.trns.as_deref().unwrap_or_default();
    let bits = info.bit_depth as i32;
    if info.color_type == ColorType::Grayscale {
        let mut samples = if bits == 16 {
            Samples::new(NumberType::U16, 1, Interpretation::Measurements, false)
        } else {
            let greys = Interpretation::Grey { black: 0.0, white: 2_f64.powi(bits) - 1.0 };
            Samples::new(NumberType::U8, 1, greys, false)
        };
        samples.set_no_data(match *transparency {
            [value] => Some(value.into()),
            [high, low] => Some(u16::from_be_bytes([high, low]).into()),
            _ => None,
        });
        return (samples, Vec::new());
    }
    let colors = info.palette.as_deref().unwrap_or_default().as_chunks().0;
    let translucent: Vec<_> =
        transparency.iter().enumerate().filter(|&(_, &alpha)| alpha < u8::MAX).collect();
    let no_data = if let [(index, 0)] = translucent[..] { Some(index as f64) } else { None };
    let has_alpha = no_data.is_none() && !translucent.is_empty();
    let palette = Interpretation::Palette(colors.into());
    let mut samples = Samples::new(NumberType::U8, 1 + usize::from(has_alpha), palette, has_alpha);
    samples.set_no_data(no_data);
    (samples, transparency.into())
}

impl Blocks for Picture {
    fn held_bytes(&self) -> usize {
        self.bytes.len()
    }

    fn read(&self, _: BlockId, area: Box2D<usize, Pixel>, _: &CachePolicy) -> BlockResult<Block> {
        let pixel_bytes = self.samples.pixel_bytes();
        let mut bytes = Vec::with_capacity(area.area() * pixel_bytes);
        for y in area.y_range() {
            let start = (y * self.size.width + area.min.x) * pixel_bytes;
            bytes.extend_from_slice(&self.bytes[start..][..area.width() * pixel_bytes]);
        }
        Ok(Block { width: area.width(), bytes, ..Block::default() })
    }
}
