//! Points in a cell: one or a few are a marker, many are a shade of density.

use crate::cells::{Block, Colors, Glyphs};
use crate::paint::{CellPoints, Look};

pub(super) const DENSE: u32 = 4;
/// From `DENSE` points, a step for every fourfold: the inferno scale, which rises
/// steadily in lightness.
const HEAT: [[u8; 3]; 7] = [
    [120, 28, 109],
    [165, 44, 96],
    [207, 68, 70],
    [237, 105, 37],
    [251, 155, 6],
    [247, 209, 61],
    [252, 255, 164],
];

/// For points that are dense, the step on the scale and their colour over `ground`.
pub(super) fn density(points: CellPoints, ground: [u8; 3]) -> Option<(usize, [u8; 3])> {
    if points.count < DENSE {
        return None;
    }
    let level = (points.count as f32 / DENSE as f32).log(4.0).min(HEAT.len() as f32 - 1.001);
    let color = mixed(HEAT[level as usize], HEAT[level as usize + 1], level.fract());
    Some((level as usize, mixed(ground, color, points.strength)))
}

pub(super) fn stamp(block: &mut Block, points: CellPoints, look: &Look) {
    let (colors, is_ascii) = (look.colors, look.glyphs == Glyphs::Ascii);
    if let Some((level, mean)) = density(points, block.mean) {
        let shades = if is_ascii { ['%', '&', '@'] } else { ['▒', '▓', '█'] };
        let glyph = if colors == Colors::None { shades[level / 2] } else { ' ' };
        *block = Block { glyph, fg: colors.nearest(mean), bg: colors.nearest(mean), mean };
    } else if points.count > 0 {
        *block = Block {
            glyph: if is_ascii { 'o' } else { '●' },
            fg: colors.nearest(mixed(block.mean, points.color, points.strength)),
            bg: colors.nearest(block.mean),
            mean: block.mean,
        };
    }
}

/// `share` is that of `to`.
fn mixed(from: [u8; 3], to: [u8; 3], share: f32) -> [u8; 3] {
    [0, 1, 2].map(|i| (f32::from(from[i]) + (f32::from(to[i]) - f32::from(from[i])) * share) as u8)
}
