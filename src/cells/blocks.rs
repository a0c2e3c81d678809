//! Fits the block elements to a cell: eighth blocks, quadrants and the half block.

use super::cell::{Cell, Sum};
use super::split::{Split, strongest};

/// One glyph for each way to split a cell: 7 lower eighths, 7 left eighths, 4 quadrants and the
/// diagonal. Every other quadrant glyph is one of these with its colours swapped. The last entry
/// repeats the first, so that the length is a multiple of four for SIMD.
const GLYPHS: [char; 20] = [
    '▁', '▂', '▃', '▄', '▅', '▆', '▇', '▏', '▎', '▍', '▌', '▋', '▊', '▉', '▘', '▝', '▖', '▗', '▚',
    '▁',
];
/// How many eighths of the cell each glyph covers.
const EIGHTHS: [u8; 20] = [1, 2, 3, 4, 5, 6, 7, 1, 2, 3, 4, 5, 6, 7, 2, 2, 2, 2, 4, 1];

pub(super) fn best(cell: &Cell) -> Split {
    let inks = inks(cell);
    let choice = strongest(&inks, &EIGHTHS.map(|count| f32::from(count) / 8.0), cell.total());
    Split::new(GLYPHS[choice], inks[choice], cell.total())
}

/// Every distinct split of the cell.
pub(super) fn all(cell: &Cell) -> [Split; GLYPHS.len() - 1] {
    let inks = inks(cell);
    std::array::from_fn(|index| Split::new(GLYPHS[index], inks[index], cell.total()))
}

/// The sum of the samples under each of `GLYPHS`.
#[inline]
fn inks(cell: &Cell) -> [Sum; GLYPHS.len()] {
    let mut inks = [Sum::default(); GLYPHS.len()];
    let mut lower = Sum::default();
    let mut left = Sum::default();
    let columns = cell.columns();
    for step in 0..7 {
        lower = lower + cell.row(7 - step);
        left = left + columns[step];
        inks[step] = lower;
        inks[7 + step] = left;
    }
    let quadrants = cell.quadrants();
    inks[14..18].copy_from_slice(&quadrants);
    inks[18] = quadrants[0] + quadrants[3];
    inks[19] = inks[0];
    inks
}

pub(super) fn half(cell: &Cell) -> Split {
    let [_, _, left, right] = cell.quadrants();
    Split::new('▄', left + right, cell.total())
}
