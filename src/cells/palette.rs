//! Finds the entry of the 256-colour or 16-colour palette that best represents a map's colour.

use std::array::from_fn;
use std::sync::LazyLock;

use ratatui::style::Color;

use super::Rgb;
use super::oklab::Oklab;

/// xterm's palette has 16 named colours, a 6×6×6 colour cube, and 24 greys. The named colours are
/// skipped, because terminal colour schemes redefine them.
const FIRST_CUBE: u8 = 16;
const FIRST_GREY: u8 = 232;
const ENTRIES: usize = 240;

/// The weights of errors in hue and chroma, relative to lightness. On a map the hue says what a
/// thing is, so it is better for water to be too blue than to be grey or green.
const HUE_WEIGHT: f32 = 4.0;
const CHROMA_WEIGHT: f32 = 0.5;

/// Returns an index from 16 to 255.
pub(super) fn nearest_of_256(rgb: Rgb) -> u8 {
    static PALETTE: LazyLock<[Oklab; ENTRIES]> =
        LazyLock::new(|| from_fn(|offset| Oklab::new(entry(FIRST_CUBE + offset as u8))));
    let wanted = emphasised(Oklab::new(rgb));
    let costs = PALETTE.each_ref().map(|entry| {
        let hue_error =
            (entry.hue[0] - wanted.hue[0]).powi(2) + (entry.hue[1] - wanted.hue[1]).powi(2);
        let cost = (entry.lightness - wanted.lightness).powi(2)
            + CHROMA_WEIGHT * (entry.chroma - wanted.chroma).powi(2)
            + HUE_WEIGHT * wanted.chroma.powi(2) * hue_error;
        // Floats that are not negative sort like their bits, and an integer minimum vectorises.
        cost.to_bits().cast_signed()
    });
    let min_cost = costs.iter().copied().fold(i32::MAX, i32::min);
    FIRST_CUBE + costs.iter().position(|&cost| cost == min_cost).unwrap_or(0) as u8
}

/// Moves the colours of water, vegetation and sand towards the hue that people expect of them.
///
/// The cube has few pale or dark tints, so the nearest entry often suggests something else: teal
/// for both sea and forest, or pink for sand.
fn emphasised(color: Oklab) -> Oklab {
    // Colours this vivid are markers and symbols, and the cube has plenty of entries for them.
    const VIVID_CHROMA: f32 = 0.13;
    // The share of its distance from the typical hue that a colour keeps.
    const HUE_KEPT: f32 = 0.3;

    let Oklab { lightness, chroma, .. } = color;
    let hue = color.hue_degrees();
    let towards = |typical: f32| typical + (hue - typical) * HUE_KEPT;
    let sand = towards(100.0);
    // A chroma below `grey_below` is dropped, since even the palest entry would be far stronger.
    // Any other chroma is raised to `min_chroma`.
    let (hue, grey_below, min_chroma) = if chroma >= VIVID_CHROMA {
        (hue, 0.0, 0.0)
    } else {
        match hue as u16 {
            // Light water, then dark water.
            205..275 if lightness > 0.6 => (towards(255.0), 0.02, 0.06),
            205..275 => (towards(245.0), 0.032, 0.07),
            // Dark forest, then pale vegetation.
            115..190 if lightness < 0.45 => (towards(142.0), 0.03, 0.1),
            115..190 if chroma < 0.07 => (towards(145.0), 0.02, 0.055),
            // Sand and bare land.
            40..115 if chroma < 0.05 && (0.6..0.775).contains(&lightness) => (sand, 0.017, 0.045),
            // Lighter tints include buildings, which should stay grey and not turn spotty.
            40..115 if chroma < 0.05 && lightness >= 0.775 => (sand, 0.028, 0.04),
            _ => (hue, 0.026, 0.0),
        }
    };
    let (sin, cos) = hue.to_radians().sin_cos();
    let chroma = if chroma < grey_below { 0.0 } else { chroma.max(min_chroma) };
    Oklab { lightness, chroma, hue: [cos, sin] }
}

/// The index of the cube's entry with these levels, each from 0 to 5.
fn cube_index(red: u8, green: u8, blue: u8) -> u8 {
    FIRST_CUBE + 36 * red + 6 * green + blue
}

/// The index of a colour that is exactly in the palette, as the colours of a 256-colour theme are.
pub(super) fn exact_entry(rgb: Rgb) -> Option<u8> {
    let level = |value: u8| match value {
        0 => Some(0),
        95 | 135 | 175 | 215 | 255 => Some((value - 55) / 40),
        _ => None,
    };
    match rgb {
        [grey @ 8..=238, ..] if rgb == [grey; 3] && grey % 10 == 8 => Some(FIRST_GREY + grey / 10),
        [red, green, blue] => Some(cube_index(level(red)?, level(green)?, level(blue)?)),
    }
}

/// The index and the colour of the entry that is closest in RGB. The first six entries of the cube
/// are never chosen, because some colour schemes redefine them.
pub(super) fn closest_entry(rgb: Rgb) -> (u8, Rgb) {
    // The nearest of the cube's levels: 0, and then 95 to 255 in steps of 40.
    let level = |value: u8| if value < 48 { 0 } else { (value.max(75) - 35) / 40 };
    let [red, green, blue] = rgb.map(level);
    let mean = rgb.iter().map(|&value| u16::from(value)).sum::<u16>() / 3;
    // The greys run from 8 to 238 in steps of 10.
    let grey = FIRST_GREY + (mean.saturating_sub(3) / 10).min(23) as u8;
    let cube = if red + green == 0 { grey } else { cube_index(red, green, blue) };
    let distance =
        |color: Rgb| (0..3).map(|i| u32::from(color[i].abs_diff(rgb[i])).pow(2)).sum::<u32>();
    let closest = if distance(entry(grey)) <= distance(entry(cube)) { grey } else { cube };
    (closest, entry(closest))
}

/// The colour that xterm gives an index from 16 to 255.
fn entry(index: u8) -> Rgb {
    const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    match usize::from(index - FIRST_CUBE) {
        cube @ ..216 => [cube / 36, cube / 6 % 6, cube % 6].map(|level| LEVELS[level]),
        _ => [8 + 10 * (index - FIRST_GREY); 3],
    }
}

/// Classifies a colour by its hue, chroma and lightness. Distances would be meaningless, because
/// every terminal has its own shades of the 16 named colours.
pub(super) fn nearest_of_16(rgb: Rgb) -> Color {
    let color = Oklab::new(rgb);
    let lightness = color.lightness;
    let chroma = color.chroma;
    let shade = |light_from, dark, light| if lightness < light_from { dark } else { light };
    match color.hue_degrees() as u16 {
        190..215 if chroma >= 0.07 && lightness >= 0.88 => Color::LightCyan,
        200..270 if chroma >= 0.02 && lightness >= 0.68 => Color::Cyan,
        190..215 if chroma >= 0.07 && lightness >= 0.5 => Color::Cyan,
        200..290 if chroma >= 0.033 => shade(0.55, Color::Blue, Color::LightBlue),
        115..200 if chroma >= 0.026 => shade(0.93, Color::Green, Color::LightGreen),
        50..115 if chroma >= 0.05 => shade(0.86, Color::Yellow, Color::LightYellow),
        ..50 | 350.. if chroma >= 0.06 => shade(0.6, Color::Red, Color::LightRed),
        290..350 if chroma >= 0.07 => shade(0.6, Color::Magenta, Color::LightMagenta),
        // What is left has too little chroma for its hue, and becomes a grey.
        _ if lightness < 0.6 => shade(0.32, Color::Black, Color::DarkGray),
        _ => shade(0.92, Color::Gray, Color::White),
    }
}
