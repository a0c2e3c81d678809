//! Opens a PNG, JPEG or WebP image as a raster. These formats cannot be read in parts, so the whole
//! image is decoded into memory and blocks are cut from that.

use std::io::Cursor;

use euclid::{Box2D, size2};
use image::{DynamicImage, ImageError, ImageReader, Limits};

use super::blocks::{Block, BlockId, BlockResult, Blocks, LevelLayout, Pixel};
use super::error::ImageFileError;
use super::samples::{Interpretation, NumberType, Samples};
use super::source_image::SourceImage;
use crate::guard::guarded;
use crate::io::CachePolicy;

const MAX_DECODED_BYTES: u64 = 512 << 20;
const BLOCK_SIDE: usize = 256;

impl SourceImage {
    /// Decodes an image. The result has no position or CRS yet.
    pub fn from_picture(bytes: &[u8]) -> Result<Self, ImageFileError> {
        let mut reader = ImageReader::new(Cursor::new(bytes))
            .with_guessed_format()
            .map_err(|_| ImageFileError::DamagedPicture)?;
        let mut limits = Limits::default();
        limits.max_alloc = Some(MAX_DECODED_BYTES);
        reader.limits(limits);
        let image = match guarded(|| reader.decode()) {
            Some(Ok(image)) if image.width() > 0 && image.height() > 0 => image,
            Some(Err(ImageError::Limits(_))) => {
                return Err(ImageFileError::PictureTooLarge { limit_mb: MAX_DECODED_BYTES >> 20 });
            }
            _ => return Err(ImageFileError::DamagedPicture),
        };
        let color = image.color();
        let is_8_bit = color.bytes_per_pixel() == color.channel_count();
        let interpretation = match (color.has_color(), is_8_bit) {
            (true, _) => Interpretation::Colour,
            (false, true) => Interpretation::Grey { black: 0.0, white: 255.0 },
            (false, false) => Interpretation::Measurements,
        };
        let number_type = if is_8_bit { NumberType::U8 } else { NumberType::U16 };
        Ok(Self {
            levels: vec![LevelLayout {
                size: size2(image.width(), image.height()).to_usize(),
                block: size2(BLOCK_SIDE, BLOCK_SIDE),
            }],
            samples: Samples::new(
                number_type,
                color.channel_count().into(),
                interpretation,
                color.has_alpha(),
            ),
            blocks: Box::new(image),
            to_world: None,
            crs: None,
            credit: String::new(),
            control_points: Vec::new(),
            is_cut_short: false,
        })
    }
}

impl Blocks for DynamicImage {
    fn read(&self, _: BlockId, area: Box2D<usize, Pixel>, _: &CachePolicy) -> BlockResult<Block> {
        let part = area.to_u32();
        let bytes = self.crop_imm(part.min.x, part.min.y, part.width(), part.height()).into_bytes();
        Ok(Block { width: area.width(), bytes, ..Block::default() })
    }
}
