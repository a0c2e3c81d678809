//! The map in characters alone: edges are ink, and areas are textures.

use ratatui::symbols::braille::BRAILLE;
use ratatui::symbols::pixel::{OCTANTS, QUADRANTS, SEXTANTS};

use super::cell::{Cell, Sum};
use super::quantise::luma;
use super::{Glyphs, Rgb, SAMPLES, ascii};

pub(super) fn glyph(cell: &Cell, glyphs: Glyphs) -> char {
    let fine = cell.sixteenths().map(Sum::mean);
    let wet = fine.iter().filter(|&&part| is_water(part)).count();
    let has_road = fine.iter().any(|&part| is_road(part));
    let has_bridge =
        has_road || fine.iter().any(|&[r, _, b]| r >= 140 && r.saturating_sub(b) >= 48);
    // Where the texture of water ends is a cleaner shore than any line.
    if wet >= if has_bridge { 13 } else { 7 } {
        return water(glyphs);
    }
    let inked = match glyphs {
        // Eighth blocks have no complements, and here no colours can swap instead.
        Glyphs::Blocks => ink(cell.quadrants(), has_road).map(|mask| QUADRANTS[mask]),
        Glyphs::Half => {
            ink(cell.quadrants(), has_road).map(|mask| if mask & 0b11 == 0 { '▄' } else { '▓' })
        }
        Glyphs::Sextant => ink(cell.sextants(), has_road).map(|mask| SEXTANTS[mask]),
        Glyphs::Octant => ink(cell.octants(), has_road).map(|mask| OCTANTS[mask]),
        Glyphs::Braille => ink(cell.octants(), has_road).map(|mask| BRAILLE[mask]),
        Glyphs::Ascii => ink(cell.sixteenths(), has_road).map(|mask| ascii::like(mask as u16)),
    };
    inked.unwrap_or_else(|| tone(cell.total().mean(), glyphs))
}

/// For a cell that is clear but for a line. It is bolder than the map's own edges.
pub(super) fn line(cell: &Cell, glyphs: Glyphs) -> Option<char> {
    /// The parts that are at least a fifth covered.
    fn covered<const N: usize>(parts: [Sum; N]) -> Option<usize> {
        let is_covered =
            |part: &usize| usize::from(parts[*part].weight()) * 5 * N >= SAMPLES * SAMPLES * 255;
        Some((0..N).filter(is_covered).map(|part| 1 << part).sum()).filter(|&mask| mask > 0)
    }
    match glyphs {
        Glyphs::Blocks => covered(cell.quadrants()).map(|mask| QUADRANTS[mask]),
        Glyphs::Half => {
            covered(cell.quadrants()).map(|mask| if mask & 0b11 == 0 { '▄' } else { '█' })
        }
        Glyphs::Sextant => covered(cell.sextants()).map(|mask| SEXTANTS[mask]),
        Glyphs::Octant => covered(cell.octants()).map(|mask| OCTANTS[mask]),
        Glyphs::Braille => covered(cell.octants()).map(|mask| BRAILLE[mask]),
        Glyphs::Ascii => covered(cell.quadrants()).map(|_| 'X'),
    }
}

/// The parts that belong to a line, as a mask, if the cell has a clear edge.
///
/// Inking the smaller side would make a street change sides from cell to cell.
/// Roads are lighter than their ground; lettering and borders on paper are darker.
fn ink<const N: usize>(parts: [Sum; N], has_road: bool) -> Option<usize> {
    // Red counts extra, which lifts yellow and orange roads above their ground.
    let levels = parts.map(Sum::mean).map(|rgb| (luma(rgb) + i32::from(rgb[0])) / 2);
    let low = *levels.iter().min()?;
    let high = *levels.iter().max()?;
    let (light_ink, least_step) = match (low, high) {
        (150..232, _) if has_road => (true, 14),
        (_, 232..) => (false, 16),
        (..70, _) => (true, 26),
        // Smaller steps here are the walls of houses and the grain of photographs.
        _ => (false, 48),
    };
    let is_ink = |part: &usize| (2 * levels[*part] > low + high) == light_ink;
    (high - low >= least_step).then(|| (0..N).filter(is_ink).map(|part| 1 << part).sum())
}

/// The texture of an area without edges.
pub(super) fn tone(rgb: Rgb, glyphs: Glyphs) -> char {
    let [r, g, b] = rgb.map(i32::from);
    let shade = |shade| if glyphs == Glyphs::Ascii { '#' } else { shade };
    match luma(rgb) {
        _ if is_water(rgb) => water(glyphs),
        // The inside of a wide yellow or orange road.
        _ if r >= 236 && r - b >= 48 => {
            shade(if glyphs == Glyphs::Braille { '⣿' } else { '▓' })
        }
        _ if g - r >= 16 && g - b >= 16 => '"',
        165.. => ' ',
        90.. => '.',
        12.. => ':',
        _ => shade('▒'),
    }
}

pub(super) fn water(glyphs: Glyphs) -> char {
    if glyphs == Glyphs::Ascii { '~' } else { '░' }
}

/// Maps of every style draw water blue.
fn is_water(rgb: Rgb) -> bool {
    let [r, g, b] = rgb.map(i32::from);
    // Lettering in violet has as much blue, but no more green than red.
    b - r >= 14 + b / 24 && b >= g && g - r >= r / 16
}

/// White, yellow or orange, and brighter than the beige of land.
fn is_road([r, g, _]: Rgb) -> bool {
    r >= 245 && g >= 190
}
