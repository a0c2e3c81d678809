//! A PNG, a JPEG or a WebP, which can only be decoded whole.

use std::io::Cursor;

use euclid::{Box2D, size2};
use image::{DynamicImage, ImageError, ImageReader, Limits};

use super::blocks::{Block, BlockId, Blocks, Pixel, Reading};
use super::samples::{Meaning, NumberType, Samples};
use super::source_image::SourceImage;
use crate::guard::guarded;
use crate::tiles::backend::CachePolicy;

const MOST_BYTES: u64 = 512 << 20;
const BLOCK_SIDE: usize = 256;

impl SourceImage {
    pub fn of_picture(bytes: &[u8]) -> Result<Self, String> {
        let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format();
        let mut reader = reader.map_err(|error| error.to_string())?;
        let mut limits = Limits::default();
        limits.max_alloc = Some(MOST_BYTES);
        reader.limits(limits);
        let image = match guarded(|| reader.decode()) {
            Some(Ok(image)) if image.width() > 0 && image.height() > 0 => image,
            Some(Err(ImageError::Limits(_))) => {
                let limit = MOST_BYTES >> 20;
                return Err(format!(
                    "it unpacks to over the limit of {limit} MB; gdal_translate -of COG makes a file of it that is read in parts"
                ));
            }
            _ => return Err("the picture is damaged, or not PNG, JPEG or WebP".into()),
        };
        let color = image.color();
        let is_bytes = image.color().bytes_per_pixel() == image.color().channel_count();
        let meaning = match (color.has_color(), is_bytes) {
            (true, _) => Meaning::Colour,
            (false, true) => Meaning::Grey { black: 0.0, white: 255.0 },
            (false, false) => Meaning::Measures,
        };
        let number_type = if is_bytes { NumberType::U8 } else { NumberType::U16 };
        Ok(Self {
            levels: vec![[
                size2(image.width(), image.height()).to_usize(),
                size2(BLOCK_SIDE, BLOCK_SIDE),
            ]],
            samples: Samples {
                number_type,
                bands: color.channel_count().into(),
                meaning,
                has_alpha: color.has_alpha(),
                no_data: None,
            },
            blocks: Box::new(image),
            to_world: None,
            crs: None,
            credit: String::new(),
            has_control_points: false,
            is_cut_short: false,
        })
    }
}

impl Blocks for DynamicImage {
    fn read(&self, _: BlockId, area: Box2D<usize, Pixel>, _: &CachePolicy) -> Reading<Block> {
        let part = area.to_u32();
        let bytes = self.crop_imm(part.min.x, part.min.y, part.width(), part.height()).into_bytes();
        Ok(Block { width: area.width(), bytes, ..Block::default() })
    }
}
