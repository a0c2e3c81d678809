//! Reads the TIFF tags that describe an image's samples, its position and its copyright.

use euclid::{point2, vec2};
use tiff_reader::{ExtraSample, Ifd};

use super::image::Image;
use crate::raster::bands::{self, Band};
use crate::raster::error::ImageFileError;
use crate::raster::placement::{ControlPoint, ToWorld};
use crate::raster::samples::{Interpretation, NumberType, Samples};
use crate::text::clean;

// Tag numbers.
const COLOR_MAP: u16 = 320;
const COPYRIGHT: u16 = 33432;
const PIXEL_SCALE: u16 = 33550;
const TIE_POINTS: u16 = 33922;
const TRANSFORMATION: u16 = 34264;
const GDAL_METADATA: u16 = 42112;
const GDAL_NO_DATA: u16 = 42113;
// Photometric interpretations.
const WHITE_IS_ZERO: u16 = 0;
const RGB: u16 = 2;
// Values of the `SampleFormat` tag.
const UNSIGNED: u16 = 1;
const SIGNED: u16 = 2;
const FLOAT: u16 = 3;

/// Describes the image's pixels. Fails if their data type is not supported.
pub(super) fn samples(
    image: &Image,
    vertical_unit: Option<&str>,
) -> Result<Samples, ImageFileError> {
    use NumberType::*;
    let ifd = image.ifd();
    let layout = image.layout;
    let number_type = match (layout.sample_format, layout.bytes_per_sample) {
        (UNSIGNED, 1) => U8,
        (UNSIGNED, 2) => U16,
        (UNSIGNED, 4) => U32,
        (UNSIGNED, 8) => U64,
        (SIGNED, 1) => I8,
        (SIGNED, 2) => I16,
        (SIGNED, 4) => I32,
        (SIGNED, 8) => I64,
        (FLOAT, 4) => F32,
        (FLOAT, 8) => F64,
        _ => return Err(ImageFileError::UnsupportedDataType),
    };
    let bands = layout.samples_per_pixel;
    let brightest = 2_f64.powi(layout.bits_per_sample.into()) - 1.0;
    let color_map = ifd.tag(COLOR_MAP).and_then(|tag| tag.value.as_u16_slice());
    let interpretation = match (ifd.photometric_interpretation(), color_map) {
        (_, Some(map)) => Interpretation::Palette(palette(map)),
        (Some(RGB), _) if bands >= 3 => Interpretation::Colour,
        _ if image.is_converted_to_rgb() && bands >= 3 => Interpretation::Colour,
        (Some(WHITE_IS_ZERO), _) if number_type == U8 => {
            Interpretation::Grey { black: brightest, white: 0.0 }
        }
        _ if layout.bits_per_sample == 1 => Interpretation::Grey { black: 0.0, white: 1.0 },
        _ => Interpretation::Measurements,
    };
    let last_extra = ifd.extra_samples().ok().and_then(|extras| extras.last().copied());
    let has_alpha = bands > 1
        && matches!(
            last_extra,
            Some(ExtraSample::AssociatedAlpha | ExtraSample::UnassociatedAlpha)
        );
    let mut samples = Samples::new(number_type, bands, interpretation, has_alpha);
    samples.set_no_data(text(ifd, GDAL_NO_DATA).and_then(|text| text.parse().ok()));
    if let Some(unit) = vertical_unit {
        describe_heights(ifd, unit, &mut samples.meanings);
    }
    if let Some(xml) = ifd.tag(GDAL_METADATA).and_then(|tag| tag.value.as_str()) {
        bands::read_tag(xml, &mut samples.meanings);
    }
    Ok(samples)
}

/// In a file with a vertical CRS, the third numbers of the pixel scale and of the tie point turn a
/// sample into a height.
fn describe_heights(ifd: &Ifd, unit: &str, bands: &mut [Band]) {
    let [band] = bands else { return };
    band.unit = Some(unit.into());
    if let (&[_, _, scale], &[_, _, stored, _, _, height]) =
        (&numbers(ifd, PIXEL_SCALE)[..], &numbers(ifd, TIE_POINTS)[..])
        && scale.is_normal()
    {
        band.scale = Some(scale);
        band.offset = Some(height - stored * scale).filter(|offset| offset.is_finite());
    }
}

fn numbers(ifd: &Ifd, code: u16) -> Vec<f64> {
    ifd.tag(code).and_then(|tag| tag.value.as_f64_vec()).unwrap_or_default()
}

/// Reads a colour map, which lists all reds, then all greens, then all blues. Its values should
/// have 16 bits, but some programs write 8.
fn palette(map: &[u16]) -> Vec<[u8; 3]> {
    let count = map.len() / 3;
    let shift = if map.iter().all(|&level| level < 256) { 0 } else { 8 };
    (0..count)
        .map(|index| [0, 1, 2].map(|channel| (map[channel * count + index] >> shift) as u8))
        .collect()
}

/// Returns the image's transform, which comes from a pixel scale with one tie point, or from a
/// matrix. Tie points without a transform are returned as ground control points.
pub(super) fn placement(ifd: &Ifd, is_pixel_a_point: bool) -> (Option<ToWorld>, Vec<ControlPoint>) {
    let numbers = |code| numbers(ifd, code);
    let tie_points = numbers(TIE_POINTS);
    let to_world = match (&numbers(PIXEL_SCALE)[..], &tie_points[..], &numbers(TRANSFORMATION)[..])
    {
        (&[width, height, ..], &[column, row, _, x, y, ..], _) if width != 0.0 => {
            Some(ToWorld::new(width, 0.0, 0.0, -height, x - column * width, y + row * height))
        }
        // The first two rows of a 4×4 matrix.
        (_, _, &[xx, xy, _, x, yx, yy, _, y, ..]) => Some(ToWorld::new(xx, yx, xy, yy, x, y)),
        _ => None,
    };
    // Our pixel coordinates refer to corners, so coordinates of centres move by half a pixel.
    let shift = if is_pixel_a_point { -0.5 } else { 0.0 };
    if let Some(to_world) = to_world {
        return (Some(to_world.pre_translate(vec2(shift, shift))), Vec::new());
    }
    let control_point = |&[column, row, _, x, y, _]: &[f64; 6]| ControlPoint {
        pixel: point2(column - shift, row - shift),
        world: point2(x, y),
    };
    (None, tie_points.as_chunks().0.iter().map(control_point).collect())
}

pub(super) fn credit(ifd: &Ifd) -> String {
    text(ifd, COPYRIGHT).unwrap_or_default()
}

fn text(ifd: &Ifd, code: u16) -> Option<String> {
    Some(clean(ifd.tag(code)?.value.as_str()?).trim().into())
}
