//! Reads the TIFF tags that describe an image's samples, its position and its copyright.

use euclid::{point2, vec2};
use tiff_reader::{ExtraSample, Ifd};

use super::image::Image;
use super::metadata;
use crate::raster::bands::{self, Band};
use crate::raster::placement::{ControlPoint, ToWorld};
use crate::raster::samples::{Interpretation, NumberType, Samples};
use crate::text::clean;

// Tag numbers.
const COLOR_MAP: u16 = 320;
const COPYRIGHT: u16 = 33432;
const PIXEL_SCALE: u16 = 33550;
const TIE_POINTS: u16 = 33922;
const TRANSFORMATION: u16 = 34264;
const GDAL_NO_DATA: u16 = 42113;
// Photometric interpretations.
const WHITE_IS_ZERO: u16 = 0;
const RGB: u16 = 2;

/// Describes the image's pixels.
pub(super) fn samples(image: &Image, vertical_unit: Option<&str>) -> Samples {
    let ifd = image.ifd();
    let numbers = &image.numbers;
    let alpha_band = alpha_band(image);
    let mut samples = Samples::new(
        numbers.number_type,
        image.bands(),
        interpretation(image),
        alpha_band.is_some(),
    );
    if let Some(band) = alpha_band {
        samples.alpha_band = band;
        if !numbers.is_full_width() && numbers.number_type != NumberType::F32 {
            samples.opaque = Some(numbers.greatest());
        }
    }
    samples.set_no_data(text(ifd, GDAL_NO_DATA).and_then(|text| text.parse().ok()));
    if let Some(unit) = vertical_unit {
        describe_heights(ifd, unit, &mut samples.meanings);
    }
    if let Some(xml) = metadata::xml(ifd) {
        bands::read_tag(xml, &mut samples.meanings);
    }
    samples
}

fn interpretation(image: &Image) -> Interpretation {
    let ifd = image.ifd();
    let numbers = &image.numbers;
    let color_map = ifd.tag(COLOR_MAP).and_then(|tag| tag.value.as_u16_slice());
    match (ifd.photometric_interpretation(), color_map) {
        (_, Some(map)) => Interpretation::Palette(palette(map)),
        // Colours with fewer bits than a byte would be nearly black without a stretch.
        (Some(RGB), _) if image.bands() >= 3 && numbers.bits >= 8 => Interpretation::Colour,
        _ if image.is_converted_to_rgb() => Interpretation::Colour,
        (Some(WHITE_IS_ZERO), _)
            if matches!(numbers.number_type, NumberType::U8 | NumberType::U16) =>
        {
            Interpretation::Grey { black: numbers.greatest(), white: 0.0 }
        }
        _ if numbers.bits == 1 => Interpretation::Grey { black: 0.0, white: 1.0 },
        _ => Interpretation::Measurements,
    }
}

/// The first band that holds an opacity. The `ExtraSamples` tag describes the last bands, and GDAL's
/// metadata overrules it.
fn alpha_band(image: &Image) -> Option<usize> {
    if image.bands() == 1 {
        return None;
    }
    let mut holds_alpha = vec![false; image.bands()];
    let extras = image.ifd().extra_samples().unwrap_or_default();
    for (is_alpha, extra) in holds_alpha.iter_mut().rev().zip(extras.iter().rev()) {
        *is_alpha = matches!(extra, ExtraSample::AssociatedAlpha | ExtraSample::UnassociatedAlpha);
    }
    for (band, is_stated_alpha) in metadata::alpha_statements(image.ifd()) {
        if let Some(is_alpha) = holds_alpha.get_mut(band) {
            *is_alpha = is_stated_alpha;
        }
    }
    holds_alpha.iter().position(|&is_alpha| is_alpha)
}

pub(super) fn is_premultiplied(ifd: &Ifd) -> bool {
    ifd.extra_samples().is_ok_and(|extras| extras.contains(&ExtraSample::AssociatedAlpha))
}

/// The bytes of a sample that a sparse file omits. As in GDAL, that is the no-data value or zero.
pub(super) fn fill(image: &Image) -> Vec<u8> {
    let no_data = text(image.ifd(), GDAL_NO_DATA).and_then(|text| image.numbers.sample_from(&text));
    no_data.unwrap_or_else(|| vec![0; image.numbers.number_type.bytes()])
}

/// The bytes of a pixel that has no data, if the file states a value for each band.
pub(super) fn no_data_pixel(image: &Image) -> Option<Vec<u8>> {
    let values = metadata::no_data_pixel(image.ifd())?;
    let samples = values.split_whitespace().map(|value| image.numbers.sample_from(value));
    let pixel = samples.collect::<Option<Vec<_>>>()?.concat();
    (pixel.len() == image.pixel_bytes()).then_some(pixel)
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
