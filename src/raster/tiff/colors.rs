//! Converts pixels in CMYK, YCbCr and CIELAB to RGB, with the results that GDAL gives.

use tiff_reader::Ifd;

use super::shape::Shape;
use crate::raster::error::UnsupportedTiff;
use crate::raster::samples::NumberType;

// Photometric interpretations.
const SEPARATED: u16 = 5;
pub(super) const Y_CB_CR: u16 = 6;
const CIELAB: u16 = 8;
// Tag numbers.
const INK_SET: u16 = 332;
const Y_CB_CR_COEFFICIENTS: u16 = 529;
/// The `InkSet` value for cyan, magenta, yellow and black.
const CMYK_INKS: u16 = 1;
/// The chromaticity of the illuminant D50, which is the default white of CIELAB.
const D50: [f64; 2] = [0.345_665, 0.358_509];
const XYZ_TO_LINEAR_RGB: [[f32; 3]; 3] =
    [[3.2410, -1.5374, -0.4986], [-0.9692, 1.8760, 0.0416], [0.0556, -0.2040, 1.0570]];
/// libtiff converts CIELAB for a display with this gamma, whose black has this much light.
const DISPLAY_GAMMA: f32 = 2.4;
const DISPLAY_BLACK: f32 = 0.01;

/// The colour space of pixels that have to be converted. Any further bands are kept as they are.
pub(super) enum ColorSpace {
    Cmyk8,
    Cmyk16,
    YCbCr(YCbCr),
    /// `white` is the reference white as X, Y and Z.
    Lab {
        white: [f32; 3],
    },
}

pub(super) struct YCbCr {
    /// How many pixels across and down share their two colour samples.
    pub subsampling: [usize; 2],
    /// The shares of red, green and blue in the brightness.
    luma: [f32; 3],
    /// The codes for zero and for the full value of each of the three samples.
    reference: [f32; 6],
}

impl ColorSpace {
    /// Returns `None` if the pixels are used as they are stored. `number_type` is `None` for samples
    /// of an unusual width.
    pub fn new(
        ifd: &Ifd,
        number_type: Option<NumberType>,
    ) -> Result<Option<Self>, UnsupportedTiff> {
        let bands = ifd.samples_per_pixel();
        let inks = ifd.tag(INK_SET).and_then(|tag| tag.value.as_u16()).unwrap_or(CMYK_INKS);
        let is_cmyk = inks == CMYK_INKS && bands >= 4;
        Ok(match (ifd.photometric_interpretation(), number_type) {
            (Some(SEPARATED), Some(NumberType::U8)) if is_cmyk => Some(Self::Cmyk8),
            (Some(SEPARATED), Some(NumberType::U16)) if is_cmyk => Some(Self::Cmyk16),
            (Some(Y_CB_CR), _) if bands < 3 => None,
            (Some(Y_CB_CR), Some(NumberType::U8)) => Some(Self::YCbCr(YCbCr::from_tags(ifd)?)),
            (Some(Y_CB_CR), _) => return Err(UnsupportedTiff::YCbCr),
            (Some(CIELAB), Some(NumberType::U8)) if bands >= 3 => {
                let [x, y] = ifd.white_point().ok().flatten().unwrap_or(D50);
                let white = [x / y, 1.0, (1.0 - x - y) / y].map(|value| value as f32);
                Some(Self::Lab { white })
            }
            _ => None,
        })
    }

    /// The number of bands after the conversion.
    pub fn converted_bands(&self, bands: usize) -> usize {
        if matches!(self, Self::Cmyk8 | Self::Cmyk16) { bands - 1 } else { bands }
    }

    pub fn to_rgb(&self, mut bytes: Vec<u8>, bands: usize) -> Vec<u8> {
        match self {
            Self::Cmyk8 => {
                return without_black(&bytes, bands, |[ink], [black]| {
                    [(u32::from(!ink) * u32::from(!black) / u32::from(u8::MAX)) as u8]
                });
            }
            Self::Cmyk16 => {
                return without_black(&bytes, bands, |ink, black| {
                    let [ink, black] = [ink, black].map(u16::from_ne_bytes);
                    let light = u32::from(!ink) * u32::from(!black) / u32::from(u16::MAX);
                    (light as u16).to_ne_bytes()
                });
            }
            Self::YCbCr(space) => convert_each(&mut bytes, bands, |pixel| space.to_rgb(pixel)),
            Self::Lab { white } => convert_each(&mut bytes, bands, |lab| lab_to_rgb(lab, *white)),
        }
        bytes
    }
}

impl YCbCr {
    /// The definition that JPEG uses, which is also the default of TIFF.
    pub const JPEG: Self = Self {
        subsampling: [1, 1],
        luma: [0.299, 0.587, 0.114],
        reference: [0.0, 255.0, 128.0, 255.0, 128.0, 255.0],
    };

    fn from_tags(ifd: &Ifd) -> Result<Self, UnsupportedTiff> {
        const DEFAULT_SUBSAMPLING: [u16; 2] = [2, 2];
        let subsampling = ifd.ycbcr_subsampling().map_err(|_| UnsupportedTiff::YCbCr)?;
        let subsampling = subsampling.unwrap_or(DEFAULT_SUBSAMPLING).map(usize::from);
        if !subsampling.iter().all(|factor| [1, 2, 4].contains(factor)) {
            return Err(UnsupportedTiff::YCbCr);
        }
        let luma = ifd.tag(Y_CB_CR_COEFFICIENTS).and_then(|tag| tag.value.as_f64_vec());
        let luma = luma.and_then(|shares| <[f64; 3]>::try_from(shares).ok());
        let reference = ifd.reference_black_white().ok().flatten();
        Ok(Self {
            subsampling,
            luma: luma.map_or(Self::JPEG.luma, |shares| shares.map(|share| share as f32)),
            reference: reference
                .map_or(Self::JPEG.reference, |codes| codes.map(|code| code as f32)),
        })
    }

    pub fn is_subsampled(&self) -> bool {
        self.subsampling != [1, 1]
    }

    /// A subsampled chunk is stored as groups of pixels. Each group has the brightness of its pixels
    /// and then the two colour samples. This is the shape of a chunk whose pixels are those groups.
    pub fn grouped(&self, shape: Shape) -> Shape {
        let [across, down] = self.subsampling;
        Shape {
            width: shape.width.div_ceil(across),
            height: shape.height.div_ceil(down),
            rows: shape.rows.div_ceil(down),
            samples: across * down + 2,
            ..shape
        }
    }

    /// Gives each pixel of a subsampled chunk its own three samples.
    pub fn ungroup(&self, bytes: &[u8], shape: Shape) -> Vec<u8> {
        let [across, down] = self.subsampling;
        let grouped = self.grouped(shape);
        let mut pixels = Vec::with_capacity(shape.needed_bytes());
        for y in 0..shape.rows {
            for x in 0..shape.width {
                let group = &bytes[(y / down * grouped.width + x / across) * grouped.samples..];
                pixels.push(group[y % down * across + x % across]);
                pixels.extend(&group[across * down..grouped.samples]);
            }
        }
        pixels
    }

    fn to_rgb(&self, pixel: [u8; 3]) -> [u8; 3] {
        const FULL_VALUES: [f32; 3] = [255.0, 127.0, 127.0];
        let [brightness, blueness, redness] = [0, 1, 2].map(|sample| {
            let zero = self.reference[2 * sample];
            let full = self.reference[2 * sample + 1];
            (f32::from(pixel[sample]) - zero) * FULL_VALUES[sample] / (full - zero)
        });
        let [red_share, green_share, blue_share] = self.luma;
        let red = brightness + redness * (2.0 - 2.0 * red_share);
        let blue = brightness + blueness * (2.0 - 2.0 * blue_share);
        let green = (brightness - red_share * red - blue_share * blue) / green_share;
        [red, green, blue].map(|level| level.round() as u8)
    }
}

/// Replaces the first three samples of each pixel.
fn convert_each(bytes: &mut [u8], bands: usize, convert: impl Fn([u8; 3]) -> [u8; 3]) {
    for color in bytes.chunks_exact_mut(bands).filter_map(<[u8]>::first_chunk_mut) {
        *color = convert(*color);
    }
}

/// Replaces the four inks of each pixel by three colours. `light` takes a coloured ink and the black.
fn without_black<const N: usize>(
    bytes: &[u8],
    bands: usize,
    light: impl Fn([u8; N], [u8; N]) -> [u8; N],
) -> Vec<u8> {
    let samples = bytes.as_chunks::<N>().0;
    let mut converted = Vec::with_capacity(samples.len() / bands * (bands - 1));
    for pixel in samples.chunks_exact(bands) {
        converted.extend(pixel[..3].iter().map(|&ink| light(ink, pixel[3])));
        converted.extend(&pixel[4..]);
    }
    converted.into_flattened()
}

/// The numbers are those of the CIE's definition of L*a*b*.
fn lab_to_rgb([lightness, redness, yellowness]: [u8; 3], white: [f32; 3]) -> [u8; 3] {
    const KNEE: f32 = 6.0 / 29.0;
    let middle = (f32::from(lightness) * 100.0 / 255.0 + 16.0) / 116.0;
    let roots = [
        middle + f32::from(redness.cast_signed()) / 500.0,
        middle,
        middle - f32::from(yellowness.cast_signed()) / 200.0,
    ];
    let cubed = |root: f32| {
        if root > KNEE { root.powi(3) } else { 3.0 * KNEE * KNEE * (root - 4.0 / 29.0) }
    };
    let xyz = [0, 1, 2].map(|axis| white[axis] * cubed(roots[axis]));
    XYZ_TO_LINEAR_RGB.map(|weights| {
        let light: f32 = weights.iter().zip(xyz).map(|(weight, value)| weight * value).sum();
        let share = ((light - DISPLAY_BLACK) / (1.0 - DISPLAY_BLACK)).clamp(0.0, 1.0);
        (255.0 * share.powf(DISPLAY_GAMMA.recip())).round() as u8
    })
}
