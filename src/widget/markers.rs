//! Points in a cell: one or a few are a marker, many are a shade of density.

use super::Map;
use crate::cells::{Block, Colors, Glyphs};
use crate::paint::Tally;

const DENSE: u32 = 4;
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

/// The step on the scale and the colour, for a count that is dense.
pub(super) fn heat(count: u32) -> Option<(usize, [u8; 3])> {
    let level = (count as f32 / DENSE as f32).log(4.0).min(HEAT.len() as f32 - 1.001);
    let [low, high] = [0, 1].map(|step| HEAT[level as usize + step].map(f32::from));
    (count >= DENSE).then(|| {
        (level as usize, [0, 1, 2].map(|i| (low[i] + (high[i] - low[i]) * level.fract()) as u8))
    })
}

pub(super) fn stamp(block: &mut Block, tally: Tally, look: &Map) {
    let (colors, is_ascii) = (look.colors, look.glyphs == Glyphs::Ascii);
    if let Some((level, mean)) = heat(tally.count) {
        let shades = if is_ascii { ['%', '&', '@'] } else { ['▒', '▓', '█'] };
        let glyph = if colors == Colors::None { shades[level / 2] } else { ' ' };
        *block = Block { glyph, fg: colors.nearest(mean), bg: colors.nearest(mean), mean };
    } else if tally.count > 0 {
        let glyph = if is_ascii { 'o' } else { '●' };
        *block = Block {
            glyph,
            fg: colors.nearest(tally.color),
            bg: colors.nearest(block.mean),
            mean: block.mean,
        };
    }
}
