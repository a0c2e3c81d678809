//! What a TIFF's tags say of its numbers and of its place.

use euclid::vec2;
use tiff_reader::{ExtraSample, Ifd};

use super::image::Image;
use crate::text::clean;
use crate::tiles::georaster::blocks::ToWorld;
use crate::tiles::georaster::samples::{Meaning, NumberType, Samples};

const COLOR_MAP: u16 = 320;
const COPYRIGHT: u16 = 33432;
const PIXEL_SCALE: u16 = 33550;
const TIE_POINTS: u16 = 33922;
const TRANSFORMATION: u16 = 34264;
const GDAL_NO_DATA: u16 = 42113;
// Photometric interpretations.
const WHITE_IS_ZERO: u16 = 0;
const RGB: u16 = 2;

pub(super) fn samples(image: &Image) -> Result<Samples, String> {
    use NumberType::*;
    let ifd = image.ifd();
    let layout = image.layout;
    let number_type = match (layout.sample_format, layout.bytes_per_sample) {
        (1, 1) => U8,
        (1, 2) => U16,
        (1, 4) => U32,
        (1, 8) => U64,
        (2, 1) => I8,
        (2, 2) => I16,
        (2, 4) => I32,
        (2, 8) => I64,
        (3, 4) => F32,
        (3, 8) => F64,
        _ => return Err("its numbers are complex or of an odd size; gdal_translate -ot Float32 makes plain ones".into()),
    };
    let bands = layout.samples_per_pixel;
    let brightest = 2_f64.powi(layout.bits_per_sample.into()) - 1.0;
    let meaning = match (
        ifd.photometric_interpretation(),
        ifd.tag(COLOR_MAP).and_then(|tag| tag.value.as_u16_slice()),
    ) {
        (_, Some(map)) => Meaning::Palette(palette(map)),
        (Some(RGB), _) if bands >= 3 => Meaning::Colour,
        _ if image.is_converted() && bands >= 3 => Meaning::Colour,
        (Some(WHITE_IS_ZERO), _) if number_type == U8 => {
            Meaning::Grey { black: brightest, white: 0.0 }
        }
        _ if layout.bits_per_sample == 1 => Meaning::Grey { black: 0.0, white: 1.0 },
        _ => Meaning::Measures,
    };
    let last_extra = ifd.extra_samples().ok().and_then(|extras| extras.last().copied());
    let has_alpha = bands > 1
        && matches!(
            last_extra,
            Some(ExtraSample::AssociatedAlpha | ExtraSample::UnassociatedAlpha)
        );
    let no_data = text(ifd, GDAL_NO_DATA)
        .and_then(|text| text.parse::<f64>().ok())
        .filter(|value| !value.is_nan());
    // It is written with more digits or fewer than a short float has.
    let as_stored = |value: f64| {
        if number_type == F32 { f64::from((value as f32).clamp(f32::MIN, f32::MAX)) } else { value }
    };
    Ok(Samples { number_type, bands, meaning, has_alpha, no_data: no_data.map(as_stored) })
}

/// All reds come first, then all greens. Some programs write 8 bits where there should be 16.
fn palette(map: &[u16]) -> Vec<[u8; 3]> {
    let count = map.len() / 3;
    let shift = if map.iter().all(|&level| level < 256) { 0 } else { 8 };
    (0..count)
        .map(|index| [0, 1, 2].map(|channel| (map[channel * count + index] >> shift) as u8))
        .collect()
}

/// With whether it has control points instead.
pub(super) fn placement(ifd: &Ifd, is_pixel_a_point: bool) -> (Option<ToWorld>, bool) {
    let numbers = |code| ifd.tag(code).and_then(|tag| tag.value.as_f64_vec()).unwrap_or_default();
    let tie_points = numbers(TIE_POINTS);
    let to_world = match (&numbers(PIXEL_SCALE)[..], &tie_points[..], &numbers(TRANSFORMATION)[..])
    {
        (&[width, height, ..], &[column, row, _, x, y, ..], _) if width != 0.0 => {
            Some(ToWorld::new(width, 0.0, 0.0, -height, x - column * width, y + row * height))
        }
        (_, _, &[a, b, _, x, c, d, _, y, ..]) => Some(ToWorld::new(a, c, b, d, x, y)),
        _ => None,
    };
    let shift = if is_pixel_a_point { -0.5 } else { 0.0 };
    (to_world.map(|it| it.pre_translate(vec2(shift, shift))), !tie_points.is_empty())
}

pub(super) fn credit(ifd: &Ifd) -> String {
    text(ifd, COPYRIGHT).unwrap_or_default()
}

fn text(ifd: &Ifd, code: u16) -> Option<String> {
    Some(clean(ifd.tag(code)?.value.as_str()?).trim().into())
}
