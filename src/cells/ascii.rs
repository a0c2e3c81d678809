//! Fits ASCII characters to a cell, by treating each character as a coverage mask.

use std::array::from_fn;

use super::cell::{Cell, Sum};
use super::split::{Split, strongest};

/// The ink of each character on a 4×4 grid, with the top left part in the highest bit. The set
/// prefers strokes and corners to letters, which could be mistaken for labels.
const SHAPES: [(char, u16); 24] = [
    ('-', 0b0000_0000_1111_0000),
    ('_', 0b0000_0000_0000_1111),
    ('"', 0b1111_0000_0000_0000),
    ('^', 0b0110_1111_0000_0000),
    ('=', 0b0000_1111_1111_0000),
    ('|', 0b0110_0110_0110_0110),
    ('[', 0b1100_1000_1000_1100),
    (']', 0b0011_0001_0001_0011),
    ('(', 0b0100_1100_1100_0100),
    (')', 0b0010_0011_0011_0010),
    ('/', 0b0001_0010_0100_1000),
    ('/', 0b0011_0110_0110_1100),
    ('\\', 0b1000_0100_0010_0001),
    ('\\', 0b1100_0110_0110_0011),
    ('`', 0b1100_1000_0000_0000),
    ('\'', 0b0011_0001_0000_0000),
    (',', 0b0000_0000_1000_1100),
    ('.', 0b0000_0000_0001_0011),
    ('+', 0b0000_0110_1111_0110),
    ('*', 0b0000_0110_0110_0000),
    ('<', 0b0001_1110_1110_0001),
    ('>', 0b1000_0111_0111_1000),
    ('L', 0b1000_1000_1100_1111),
    ('J', 0b0001_0001_0011_1111),
];

/// The character that splits the cell with the least error.
pub(super) fn best(cell: &Cell) -> Split {
    let parts = cell.sixteenths();
    // For each row, the sums of all 16 patterns of its parts. A shape then takes four look-ups.
    let rows: [[Sum; 16]; 4] = from_fn(|y| {
        let mut sums = [Sum::default(); 16];
        for mask in 1..16_usize {
            // A pattern is its lowest bit plus a smaller pattern, whose sum is known already.
            let x = 3 - mask.trailing_zeros() as usize;
            sums[mask] = sums[mask & (mask - 1)] + parts[4 * y + x];
        }
        sums
    });
    let inks = SHAPES.map(|(_, mask)| {
        let row = |y: usize| rows[y][usize::from(mask >> (12 - 4 * y) & 15)];
        row(0) + row(1) + row(2) + row(3)
    });
    let shares = SHAPES.map(|(_, mask)| mask.count_ones() as f32 / 16.0);
    let choice = strongest(&inks, &shares, cell.total());
    Split::new(SHAPES[choice].0, inks[choice], cell.total())
}

/// The character that looks most like a 4×4 pattern, which has its top left part in the lowest bit.
pub(super) fn closest(pattern: u16) -> char {
    let differing_bits = |(_, mask): &(char, u16)| (mask ^ pattern.reverse_bits()).count_ones();
    SHAPES
        .into_iter()
        .chain([('#', u16::MAX)])
        .min_by_key(differing_bits)
        .map_or('#', |shape| shape.0)
}
