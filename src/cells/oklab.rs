//! Björn Ottosson's Oklab colour space, in which lightness, chroma and hue can be weighted
//! separately.

use super::Rgb;

/// A colour with less chroma than this is a grey, and has no hue.
const GREY_CHROMA: f32 = 1e-3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Oklab {
    /// From 0 for black to 1 for white.
    pub lightness: f32,
    /// From 0 for greys to about 0.3.
    pub chroma: f32,
    /// The hue as a unit vector, or zero for a grey.
    pub hue: [f32; 2],
}

impl Oklab {
    pub fn new(rgb: Rgb) -> Self {
        let [red, green, blue] = rgb.map(linear);
        // The responses of the eye's long-, medium- and short-wave cones. Both matrices are part of
        // Oklab's definition.
        let long = (0.412_221_5 * red + 0.536_332_5 * green + 0.051_446 * blue).cbrt();
        let medium = (0.211_903_5 * red + 0.680_699_5 * green + 0.107_397 * blue).cbrt();
        let short = (0.088_302_5 * red + 0.281_718_8 * green + 0.629_978_7 * blue).cbrt();
        let lightness = 0.210_454_3 * long + 0.793_617_8 * medium - 0.004_072 * short;
        let a = 1.977_998_5 * long - 2.428_592_2 * medium + 0.450_593_7 * short;
        let b = 0.025_904 * long + 0.782_771_8 * medium - 0.808_675_8 * short;
        let chroma = (a * a + b * b).sqrt();
        Self {
            lightness,
            chroma,
            hue: if chroma < GREY_CHROMA { [0.0; 2] } else { [a / chroma, b / chroma] },
        }
    }

    /// Red is near 30, yellow 110, green 140, cyan 195 and blue 265.
    pub fn hue_degrees(self) -> f32 {
        self.hue[1].atan2(self.hue[0]).to_degrees().rem_euclid(360.0)
    }
}

/// Converts an sRGB channel to linear light, by the formula of the sRGB standard.
fn linear(channel: u8) -> f32 {
    let value = f32::from(channel) / 255.0;
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}
