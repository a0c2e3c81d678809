//! Shows a raster map without colours. Edges become glyphs, and areas become textures.
//!
//! Nothing says what a raster's pixels mean, so water, roads and parks are guessed from the colours
//! that maps usually give them. Flat drawings are handled by `plain.rs`.

use ratatui::symbols::braille::BRAILLE;
use ratatui::symbols::pixel::{OCTANTS, QUADRANTS, SEXTANTS};

use super::cell::{Cell, Sum};
use super::quantise::luma;
use super::{Glyphs, Rgb, SAMPLES, ascii};

/// A cell is water if this many of its 16 parts are. A cell that may hold a bridge needs more, so
/// that the bridge still shows.
const MIN_WATER_PARTS: usize = 7;
const MIN_WATER_PARTS_AT_BRIDGE: usize = 13;
/// A colour with this much more red than blue is yellow, orange or red, as main roads are.
const WARM_MARGIN: u8 = 48;
/// A warm colour with at least this much red may be a bridge, or is the inside of a wide road.
const MIN_BRIDGE_RED: u8 = 140;
const MIN_WIDE_ROAD_RED: u8 = 236;
/// A colour with this much more green than both red and blue is vegetation.
const GREEN_MARGIN: i32 = 16;
/// The bits of the two upper quadrants in a mask.
const UPPER_HALF: usize = 0b0011;

pub(super) fn glyph(cell: &Cell, glyphs: Glyphs) -> char {
    let parts = cell.sixteenths().map(Sum::mean);
    let water_parts = parts.iter().filter(|&&part| is_water(part)).count();
    let has_road = parts.iter().any(|&part| is_road(part));
    let has_bridge = has_road || parts.iter().any(|&part| is_warm(part, MIN_BRIDGE_RED));
    let min_water_parts = if has_bridge { MIN_WATER_PARTS_AT_BRIDGE } else { MIN_WATER_PARTS };
    // The edge of the water's texture makes a cleaner shore than any line would.
    if water_parts >= min_water_parts {
        return water(glyphs);
    }
    let inked = match glyphs {
        // Only quadrants are used. Eighth blocks lack their complements, and without colours the
        // two sides cannot be swapped instead.
        Glyphs::Blocks => line_mask(cell.quadrants(), has_road).map(|mask| QUADRANTS[mask]),
        Glyphs::Half => line_mask(cell.quadrants(), has_road)
            .map(|mask| if mask & UPPER_HALF == 0 { '▄' } else { '▓' }),
        Glyphs::Sextant => line_mask(cell.sextants(), has_road).map(|mask| SEXTANTS[mask]),
        Glyphs::Octant => line_mask(cell.octants(), has_road).map(|mask| OCTANTS[mask]),
        Glyphs::Braille => line_mask(cell.octants(), has_road).map(|mask| BRAILLE[mask]),
        Glyphs::Ascii => {
            line_mask(cell.sixteenths(), has_road).map(|mask| ascii::closest(mask as u16))
        }
    };
    inked.unwrap_or_else(|| texture(cell.total().mean(), glyphs))
}

/// The glyph for a cell that is transparent except for a line, or `None` if the line covers too
/// little of it. Such a line is drawn bolder than the map's own edges.
pub(super) fn line(cell: &Cell, glyphs: Glyphs) -> Option<char> {
    /// A mask of the parts that are at least a fifth covered, or `None` if there are none.
    fn covered<const N: usize>(parts: [Sum; N]) -> Option<usize> {
        let full_cell = SAMPLES * SAMPLES * 255;
        let is_covered = |part: &usize| usize::from(parts[*part].weight()) * 5 * N >= full_cell;
        let mask: usize = (0..N).filter(is_covered).map(|part| 1 << part).sum();
        (mask > 0).then_some(mask)
    }
    match glyphs {
        Glyphs::Blocks => covered(cell.quadrants()).map(|mask| QUADRANTS[mask]),
        Glyphs::Half => {
            covered(cell.quadrants()).map(|mask| if mask & UPPER_HALF == 0 { '▄' } else { '█' })
        }
        Glyphs::Sextant => covered(cell.sextants()).map(|mask| SEXTANTS[mask]),
        Glyphs::Octant => covered(cell.octants()).map(|mask| OCTANTS[mask]),
        Glyphs::Braille => covered(cell.octants()).map(|mask| BRAILLE[mask]),
        Glyphs::Ascii => covered(cell.quadrants()).map(|_| 'X'),
    }
}

/// A mask of the parts that belong to a line, or `None` if the cell has no clear edge.
///
/// Always inking the smaller side would make a street change sides from cell to cell. So the
/// brightness decides: roads are lighter than their surroundings, while text and borders on a light
/// map are darker.
fn line_mask<const N: usize>(parts: [Sum; N], has_road: bool) -> Option<usize> {
    // Red counts extra, which makes yellow and orange roads brighter than the land around them.
    let levels = parts.map(Sum::mean).map(|rgb| (luma(rgb) + i32::from(rgb[0])) / 2);
    let low = *levels.iter().min()?;
    let high = *levels.iter().max()?;
    // Whether the line is the lighter side, and the difference in brightness that makes an edge.
    let (is_ink_light, min_contrast) = match (low, high) {
        // A road between houses, or across a park.
        (150..232, _) if has_road => (true, 14),
        // Text or a border on nearly white land.
        (_, 232..) => (false, 16),
        // A line on a dark map.
        (..70, _) => (true, 26),
        // In mid-tones, smaller differences are the walls of houses or the grain of photographs.
        _ => (false, 48),
    };
    if high - low < min_contrast {
        return None;
    }
    let is_light = |part: usize| 2 * levels[part] > low + high;
    Some((0..N).filter(|&part| is_light(part) == is_ink_light).map(|part| 1 << part).sum())
}

/// The texture of an area without edges.
pub(super) fn texture(rgb: Rgb, glyphs: Glyphs) -> char {
    let shade = |shade| if glyphs == Glyphs::Ascii { '#' } else { shade };
    if is_water(rgb) {
        return water(glyphs);
    }
    let is_inside_wide_road = is_warm(rgb, MIN_WIDE_ROAD_RED);
    if is_inside_wide_road {
        return shade(if glyphs == Glyphs::Braille { '⣿' } else { '▓' });
    }
    let [red, green, blue] = rgb.map(i32::from);
    if green - red >= GREEN_MARGIN && green - blue >= GREEN_MARGIN {
        return '"';
    }
    // The darker the area, the more ink it gets.
    match luma(rgb) {
        165.. => ' ',
        90.. => '.',
        12.. => ':',
        _ => shade('▒'),
    }
}

pub(super) fn water(glyphs: Glyphs) -> char {
    if glyphs == Glyphs::Ascii { '~' } else { '░' }
}

/// Whether a colour is blue, as water is in maps of every style.
fn is_water(rgb: Rgb) -> bool {
    let [red, green, blue] = rgb.map(i32::from);
    // The margins grow with the brightness, so that a bluish white does not count.
    let is_bluish = blue - red >= 14 + blue / 24 && blue >= green;
    // Violet text has as much blue as water does, but no more green than red.
    let is_violet = green - red < red / 16;
    is_bluish && !is_violet
}

/// Whether a colour is yellow, orange or red, with a red channel of at least `min_red`.
fn is_warm([red, _, blue]: Rgb, min_red: u8) -> bool {
    red >= min_red && red.saturating_sub(blue) >= WARM_MARGIN
}

/// Whether a colour is white, yellow or orange, and brighter than the beige of land.
fn is_road([red, green, _]: Rgb) -> bool {
    red >= 245 && green >= 190
}
