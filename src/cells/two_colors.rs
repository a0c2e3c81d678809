//! Picks the two colours that best represent a cell of a flat drawing.

use ratatui::style::Color;

use super::cell::Cell;
use super::split::Split;
use super::{Colors, Rgb, SAMPLES};

/// Only this many distinct colours are counted in a cell: those that come first, row by row.
const MAX_COLORS: usize = 8;
/// The side of a split that has more ink takes the ink colour, if the ink covers this much of it,
/// out of 255. This is far less than half, so that a thin slanting line stays unbroken.
const MIN_COVERAGE: u8 = 60;

pub(super) struct TwoColors<'a> {
    cell: &'a Cell<'a>,
    /// The commonest colour.
    pub paper: Rgb,
    /// The colour that would be missed most, judged by its area and its distance from the paper.
    pub ink: Rgb,
}

/// A side of a split: the part that the glyph covers, or the rest of the cell.
pub(super) enum Side {
    Glyph,
    Rest,
}

/// The samples of a cell that map to one entry of the palette.
#[derive(Clone, Copy, Default)]
struct Tally {
    entry: Color,
    /// The colour of the first such sample.
    color: Rgb,
    count: u32,
}

fn square_distance(one: Rgb, other: Rgb) -> u32 {
    (0..3).map(|channel| u32::from(one[channel].abs_diff(other[channel])).pow(2)).sum()
}

/// The colours that have been counted in a cell so far.
#[derive(Default)]
struct Tallies {
    all: [Tally; MAX_COLORS],
    used: usize,
}

impl Tallies {
    /// Samples that map to the same entry of the palette count as one colour.
    fn from_cell(cell: &Cell, colors: Colors) -> Self {
        let mut tallies = Self::default();
        // Most samples equal the one before, which saves looking them up in the palette.
        let mut previous = None;
        for sample in cell.samples() {
            let index = match previous {
                Some((color, index)) if color == sample => Some(index),
                _ => tallies.find_or_add(sample, colors.nearest(sample)),
            };
            if let Some(index) = index {
                tallies.all[index].count += 1;
                previous = Some((sample, index));
            }
        }
        tallies
    }

    /// The index of the tally for this palette entry. Returns `None` if the entry is new and there
    /// is no room for it.
    #[inline]
    fn find_or_add(&mut self, color: Rgb, entry: Color) -> Option<usize> {
        if let Some(index) = self.all[..self.used].iter().position(|tally| tally.entry == entry) {
            return Some(index);
        }
        let index = self.used;
        *self.all.get_mut(index)? = Tally { entry, color, count: 0 };
        self.used += 1;
        Some(index)
    }
}

impl<'a> TwoColors<'a> {
    pub fn new(cell: &'a Cell<'a>, colors: Colors) -> Self {
        let tallies = Tallies::from_cell(cell, colors);
        let tallies = &tallies.all[..tallies.used];
        let commonest = tallies.iter().max_by_key(|tally| tally.count);
        let paper = commonest.map_or([0; 3], |tally| tally.color);
        let most_missed =
            tallies.iter().max_by_key(|tally| tally.count * square_distance(tally.color, paper));
        let ink = most_missed.map_or([0; 3], |tally| tally.color);
        Self { cell, paper, ink }
    }

    /// The cell's samples as white where they are nearer to the ink, and black where they are
    /// nearer to the paper. Returns `None` if the cell has only one colour.
    pub fn mask(&self) -> Option<[[u8; 4]; SAMPLES * SAMPLES]> {
        if self.ink == self.paper {
            return None;
        }
        let mut mask = [[0, 0, 0, 255]; SAMPLES * SAMPLES];
        for (sample, masked) in self.cell.samples().zip(&mut mask) {
            if square_distance(sample, self.ink) < square_distance(sample, self.paper) {
                *masked = [255; 4];
            }
        }
        Some(mask)
    }
}

/// Which side of a split of the mask takes the ink colour. Returns `None` if both have too little
/// ink.
pub(super) fn side_of_ink(split: &Split) -> Option<Side> {
    // The mask is black and white, so the mean of any channel is the ink's coverage.
    let under_glyph = split.ink.mean()[0];
    let elsewhere = split.paper.mean()[0];
    if under_glyph.max(elsewhere) < MIN_COVERAGE {
        None
    } else if under_glyph >= elsewhere {
        Some(Side::Glyph)
    } else {
        Some(Side::Rest)
    }
}
