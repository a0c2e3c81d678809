//! What the formats share whose files hold several rasters, such as GeoPackage and KML.

use std::io::Cursor;

use image::{DynamicImage, ImageReader, Limits};

use super::file::{Placed, resolve_system};
use crate::formats::error::ReadError;
use crate::formats::format::{Dataset, OpenOptions};
use crate::formats::system::StatedCrs;
use crate::guard::guarded;
use crate::raster::{Blocks, LevelLayout, Placement, Samples, SourceImage, ToWorld};
use crate::text::clean;

/// An image that says nothing of its own place. `levels` go from fine to coarse.
pub(in crate::formats) fn image_of(
    levels: Vec<LevelLayout>,
    samples: Samples,
    blocks: impl Blocks + 'static,
) -> SourceImage {
    SourceImage {
        levels,
        samples,
        blocks: Box::new(blocks),
        to_world: None,
        crs: None,
        credit: String::new(),
        control_points: Vec::new(),
        is_cut_short: false,
        notes: Vec::new(),
    }
}

/// Makes a layer of an image whose place the file around it states. No sidecar applies to it.
pub(in crate::formats) fn place(
    name: &str,
    mut image: SourceImage,
    to_world: ToWorld,
    crs: &StatedCrs,
    options: &OpenOptions,
) -> Result<Dataset, ReadError> {
    if let Some(value) = options.no_data {
        image.set_no_data(value);
    }
    let placement = Placement::affine(to_world)?;
    let mut notes = Vec::new();
    let system = resolve_system(crs, &placement, image.size(), options, &mut notes)?;
    let dataset = Placed { image, placement, system, notes }.into_dataset(name, options)?;
    // The name of the source may have been shortened, and `--layer` needs the whole one.
    Ok(Dataset { name: clean(name), ..dataset })
}

/// Decodes a PNG, JPEG or WebP image. Returns `None` if it is damaged or not of this width and height.
pub(in crate::formats) fn decode_picture(bytes: &[u8], size: [usize; 2]) -> Option<DynamicImage> {
    let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().ok()?;
    let mut limits = Limits::default();
    limits.max_image_width = size[0].try_into().ok();
    limits.max_image_height = size[1].try_into().ok();
    reader.limits(limits);
    let image = guarded(|| reader.decode())?.ok()?;
    ([image.width() as usize, image.height() as usize] == size).then_some(image)
}
