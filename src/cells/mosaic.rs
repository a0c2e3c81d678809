//! Fits the glyph sets that have every pattern of a small grid: sextants, octants and braille.

use ratatui::symbols::braille::BRAILLE;
use ratatui::symbols::pixel::{OCTANTS, SEXTANTS};

use super::cell::{Cell, Sum};
use super::split::{Split, strongest};

pub(super) fn sextants(cell: &Cell) -> Split {
    best::<32>(&cell.sextants(), &SEXTANTS)
}

pub(super) fn octants(cell: &Cell) -> Split {
    best::<128>(&cell.octants(), &OCTANTS)
}

pub(super) fn braille(cell: &Cell) -> Split {
    best::<128>(&cell.octants(), &BRAILLE)
}

/// Tries all `N` splits of `parts`. `glyphs` is indexed by a mask with one bit for each part.
///
/// The smaller side becomes the ink, or the darker side if they are equal. This matters for
/// braille, whose ink is only dots.
fn best<const N: usize>(parts: &[Sum], glyphs: &[char]) -> Split {
    let full_mask = 2 * N - 1;
    let total = Sum::masked(parts, full_mask);
    // A pattern and its complement are the same split, so the last part is always left as paper.
    // Each round doubles the table of sums, by adding one part to every pattern so far.
    let mut inks = [Sum::default(); N];
    for (bit, &part) in parts[..N.ilog2() as usize].iter().enumerate() {
        let (without, with) = inks.split_at_mut(1 << bit);
        for (with, without) in with.iter_mut().zip(without) {
            *with = *without + part;
        }
    }
    // The empty pattern does not split the cell, so it is replaced by a copy of pattern 1.
    inks[0] = inks[1];
    let mask = strongest(&inks, &const { shares::<N>() }, total).max(1);
    let ink = inks[mask];
    let paper = total - inks[mask];
    // The green channel stands in for brightness.
    let size = |side: Sum, mask: usize| (mask.count_ones(), side.channel(1));
    if size(ink, mask) <= size(paper, full_mask ^ mask) {
        Split::new(glyphs[mask], ink, total)
    } else {
        Split::new(glyphs[full_mask ^ mask], paper, total)
    }
}

/// The share of the cell that each pattern covers. Pattern 0 has the share of pattern 1.
const fn shares<const N: usize>() -> [f32; N] {
    let parts = (N.ilog2() + 1) as f32;
    let mut shares = [1.0 / parts; N];
    let mut mask = 1;
    while mask < N {
        shares[mask] = mask.count_ones() as f32 / parts;
        mask += 1;
    }
    shares
}
