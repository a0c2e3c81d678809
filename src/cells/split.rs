//! Choosing among the ways to split a cell in two.

use super::cell::Sum;

const FAINT: u8 = 5;

/// A glyph, with the samples that it covers and those that it leaves.
pub(super) struct Split {
    pub glyph: char,
    pub ink: Sum,
    pub paper: Sum,
}

impl Split {
    pub fn new(glyph: char, ink: Sum, total: Sum) -> Self {
        Self { glyph, ink, paper: total - ink }
    }

    /// Whether the two sides are too alike to tell apart. A space then looks the
    /// same, for half the bytes.
    pub fn is_faint(&self) -> bool {
        let ink = self.ink.mean();
        let paper = self.paper.mean();
        (0..3).all(|channel| ink[channel].abs_diff(paper[channel]) <= FAINT)
    }
}

/// The index of the ink that leaves the least squared error. `shares` gives the
/// part of the cell that each covers, strictly between 0 and 1.
///
/// Two means remove `|ink - share * total|² / (share * (1 - share))` from the error
/// of one, up to a constant factor, so no sample has to be visited again.
#[inline]
pub(super) fn strongest<const N: usize>(inks: &[Sum; N], shares: &[f32; N], total: Sum) -> usize {
    let mut gains = [0.0; N];
    for ((gain, ink), share) in gains.iter_mut().zip(inks).zip(shares) {
        let excess = |c| f32::from(ink.channel(c)) - share * f32::from(total.channel(c));
        let r = excess(0);
        let g = excess(1);
        let b = excess(2);
        *gain = (r * r + g * g + b * b) / (share * (1.0 - share));
    }
    // Floats that are not negative sort like their bits, and integer maxima vectorise.
    let rank = |gain: &f32| gain.to_bits().cast_signed();
    let most = gains.iter().map(rank).fold(0, i32::max);
    gains.iter().position(|gain| rank(gain) == most).unwrap_or(0)
}
