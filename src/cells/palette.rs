//! The entry of the 256 or the 16 colours that best stands for a colour of a map.

use std::array::from_fn;
use std::sync::LazyLock;

use ratatui::style::Color;

use super::Rgb;
use super::oklab::Oklab;

/// Themes redefine the entries below this one.
const FIRST: u8 = 16;
const ENTRIES: usize = 240;

/// Relative to lightness. Hue says what a thing is, so water had better be too
/// blue than grey or green.
const HUE_WEIGHT: f32 = 4.0;
const CHROMA_WEIGHT: f32 = 0.5;

/// An index from 16 to 255.
pub(super) fn nearest_of_256(rgb: Rgb) -> u8 {
    static PALETTE: LazyLock<[Oklab; ENTRIES]> =
        LazyLock::new(|| from_fn(|offset| Oklab::new(entry(FIRST + offset as u8))));
    let wanted = emphasised(Oklab::new(rgb));
    let costs = PALETTE.each_ref().map(|entry| {
        let turn = (entry.hue[0] - wanted.hue[0]).powi(2) + (entry.hue[1] - wanted.hue[1]).powi(2);
        let cost = (entry.lightness - wanted.lightness).powi(2)
            + CHROMA_WEIGHT * (entry.chroma - wanted.chroma).powi(2)
            + HUE_WEIGHT * wanted.chroma.powi(2) * turn;
        cost.to_bits().cast_signed()
    });
    let least = costs.iter().copied().fold(i32::MAX, i32::min);
    FIRST + costs.iter().position(|&cost| cost == least).unwrap_or(0) as u8
}

/// The cube has few pale or dark tints, and the nearest is often of another kind:
/// teal for both sea and forest, pink for sand. So each kind of ground first moves
/// towards the hue that people expect of it.
fn emphasised(color: Oklab) -> Oklab {
    let Oklab { lightness, chroma, .. } = color;
    let hue = color.hue_degrees();
    let towards = |typical: f32| typical + (hue - typical) * 0.3;
    let sand = towards(100.0);
    // Below `faint` a tint is dropped, since the palest entry would be far stronger.
    // From there on it has at least the chroma `least`.
    let (hue, faint, least) = match hue as u16 {
        // Vivid colours are marks and symbols, and the cube has plenty of them.
        _ if chroma >= 0.13 => (hue, 0.0, 0.0),
        205..275 if lightness > 0.6 => (towards(255.0), 0.02, 0.06),
        205..275 => (towards(245.0), 0.032, 0.07),
        115..190 if lightness < 0.45 => (towards(142.0), 0.03, 0.1),
        115..190 if chroma < 0.07 => (towards(145.0), 0.02, 0.055),
        40..115 if chroma < 0.05 && (0.6..0.775).contains(&lightness) => (sand, 0.017, 0.045),
        // Lighter than that lie the walls of houses, which should not break out in spots.
        40..115 if chroma < 0.05 && lightness >= 0.775 => (sand, 0.028, 0.04),
        _ => (hue, 0.026, 0.0),
    };
    let (sin, cos) = hue.to_radians().sin_cos();
    Oklab {
        lightness,
        chroma: if chroma < faint { 0.0 } else { chroma.max(least) },
        hue: [cos, sin],
    }
}

/// The index of a colour that is in the palette, as those of a theme made for it are.
pub(super) fn entry_of(rgb: Rgb) -> Option<u8> {
    let level = |value: u8| match value {
        0 => Some(0),
        95 | 135 | 175 | 215 | 255 => Some((value - 55) / 40),
        _ => None,
    };
    match rgb {
        [grey @ 8..=238, ..] if rgb == [grey; 3] && grey % 10 == 8 => Some(232 + grey / 10),
        [red, green, blue] => Some(FIRST + 36 * level(red)? + 6 * level(green)? + level(blue)?),
    }
}

/// The entry that is closest in RGB, with its colour. It is never one of the first row of the
/// cube, which some colour schemes redefine.
pub(super) fn closest_entry(rgb: Rgb) -> (u8, Rgb) {
    let level = |value: u8| if value < 48 { 0 } else { (value.max(75) - 35) / 40 };
    let [red, green, blue] = rgb.map(level);
    let mean = rgb.iter().map(|&value| u16::from(value)).sum::<u16>() / 3;
    let grey = 232 + (mean.saturating_sub(3) / 10).min(23) as u8;
    let cube = if red + green == 0 { grey } else { FIRST + 36 * red + 6 * green + blue };
    let distance =
        |own: Rgb| (0..3).map(|i| u32::from(own[i].abs_diff(rgb[i])).pow(2)).sum::<u32>();
    let [grey, cube] = [grey, cube].map(|index| (index, entry(index)));
    if distance(grey.1) <= distance(cube.1) { grey } else { cube }
}

/// xterm's 6×6×6 cube, then its 24 greys.
fn entry(index: u8) -> Rgb {
    const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    match usize::from(index - FIRST) {
        cube @ ..216 => [cube / 36, cube / 6 % 6, cube % 6].map(|level| LEVELS[level]),
        _ => [8 + 10 * (index - 232); 3],
    }
}

/// Goes by class, not by distance: every terminal has its own shades of these.
pub(super) fn nearest_of_16(rgb: Rgb) -> Color {
    let color = Oklab::new(rgb);
    let lightness = color.lightness;
    let chroma = color.chroma;
    let shade = |from, dark, light| if lightness < from { dark } else { light };
    match color.hue_degrees() as u16 {
        190..215 if chroma >= 0.07 && lightness >= 0.88 => Color::LightCyan,
        200..270 if chroma >= 0.02 && lightness >= 0.68 => Color::Cyan,
        190..215 if chroma >= 0.07 && lightness >= 0.5 => Color::Cyan,
        200..290 if chroma >= 0.033 => shade(0.55, Color::Blue, Color::LightBlue),
        115..200 if chroma >= 0.026 => shade(0.93, Color::Green, Color::LightGreen),
        50..115 if chroma >= 0.05 => shade(0.86, Color::Yellow, Color::LightYellow),
        ..50 | 350.. if chroma >= 0.06 => shade(0.6, Color::Red, Color::LightRed),
        290..350 if chroma >= 0.07 => shade(0.6, Color::Magenta, Color::LightMagenta),
        _ if lightness < 0.6 => shade(0.32, Color::Black, Color::DarkGray),
        _ => shade(0.92, Color::Gray, Color::White),
    }
}
