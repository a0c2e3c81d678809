//! Glyph sets that have every pattern of a small grid.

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

/// Tries all `N` splits of `parts`. The smaller side is the ink, or of equal sides
/// the darker: that matters where ink is only dots.
fn best<const N: usize>(parts: &[Sum], glyphs: &[char]) -> Split {
    let all = 2 * N - 1;
    let total = Sum::masked(parts, all);
    // A pattern and its complement are one split, so the last part stays paper.
    let mut inks = [Sum::default(); N];
    for (bit, &part) in parts[..N.ilog2() as usize].iter().enumerate() {
        let (without, with) = inks.split_at_mut(1 << bit);
        for (with, without) in with.iter_mut().zip(without) {
            *with = *without + part;
        }
    }
    // The empty pattern is no split; its place goes to a copy of the next.
    inks[0] = inks[1];
    let mask = strongest(&inks, &const { shares::<N>() }, total).max(1);
    let ink = inks[mask];
    let paper = total - inks[mask];
    let size = |side: Sum, mask: usize| (mask.count_ones(), side.channel(1));
    if size(ink, mask) <= size(paper, all ^ mask) {
        Split::new(glyphs[mask], ink, total)
    } else {
        Split::new(glyphs[all ^ mask], paper, total)
    }
}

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
