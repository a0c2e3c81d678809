//! Björn Ottosson's Oklab, where lightness, chroma and hue can be weighed apart.

use super::Rgb;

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
        let [r, g, b] = rgb.map(linear);
        let l = (0.412_221_5 * r + 0.536_332_5 * g + 0.051_446 * b).cbrt();
        let m = (0.211_903_5 * r + 0.680_699_5 * g + 0.107_397 * b).cbrt();
        let s = (0.088_302_5 * r + 0.281_718_8 * g + 0.629_978_7 * b).cbrt();
        let lightness = 0.210_454_3 * l + 0.793_617_8 * m - 0.004_072 * s;
        let a = 1.977_998_5 * l - 2.428_592_2 * m + 0.450_593_7 * s;
        let b = 0.025_904 * l + 0.782_771_8 * m - 0.808_675_8 * s;
        let chroma = (a * a + b * b).sqrt();
        Self {
            lightness,
            chroma,
            hue: if chroma < 1e-3 { [0.0; 2] } else { [a / chroma, b / chroma] },
        }
    }

    /// Red is near 30, yellow 110, green 140, cyan 195 and blue 265.
    pub fn hue_degrees(self) -> f32 {
        self.hue[1].atan2(self.hue[0]).to_degrees().rem_euclid(360.0)
    }
}

fn linear(channel: u8) -> f32 {
    let value = f32::from(channel) / 255.0;
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}
