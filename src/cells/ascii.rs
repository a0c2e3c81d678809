//! ASCII characters as coverage masks.

use std::array::from_fn;

use super::cell::{Cell, Sum};
use super::split::{Split, strongest};

/// Where each character has its ink on a 4×4 grid, top row first. Strokes and
/// corners come before letters, which would be mistaken for a map's lettering.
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

pub(super) fn best(cell: &Cell) -> Split {
    let parts = cell.sixteenths();
    // The sum of every pattern of each row, so that a shape takes four look-ups.
    let rows: [[Sum; 16]; 4] = from_fn(|y| {
        let mut sums = [Sum::default(); 16];
        for mask in 1..16_usize {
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

/// The character that looks most like a row-major 4×4 pattern, lowest bit first.
pub(super) fn like(pattern: u16) -> char {
    let misses = |(_, mask): &(char, u16)| (mask ^ pattern.reverse_bits()).count_ones();
    SHAPES.into_iter().chain([('#', u16::MAX)]).min_by_key(misses).map_or('#', |shape| shape.0)
}
