//! Chooses the best of several ways to split a cell in two.

use super::cell::Sum;

/// Two colours look the same if no channel differs by more than this.
const MAX_FAINT_DIFFERENCE: u8 = 5;

/// A glyph, with the sums of the samples that it covers (`ink`) and of those that it leaves
/// (`paper`).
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
        (0..3).all(|channel| ink[channel].abs_diff(paper[channel]) <= MAX_FAINT_DIFFERENCE)
    }
}

/// The index of the split that leaves the least squared error. For each split, `inks` has the sum
/// of the samples that it covers, and `shares` has the fraction of the cell that it covers,
/// strictly between 0 and 1.
///
/// Using two mean colours instead of one reduces the error by
/// `|ink - share * total|² / (share * (1 - share))`, up to a constant factor. So the sums are
/// enough, and no sample has to be visited again.
#[inline]
pub(super) fn strongest<const N: usize>(inks: &[Sum; N], shares: &[f32; N], total: Sum) -> usize {
    let mut gains = [0.0; N];
    for ((gain, ink), share) in gains.iter_mut().zip(inks).zip(shares) {
        let excess =
            |channel| f32::from(ink.channel(channel)) - share * f32::from(total.channel(channel));
        let red = excess(0);
        let green = excess(1);
        let blue = excess(2);
        *gain = (red * red + green * green + blue * blue) / (share * (1.0 - share));
    }
    // Floats that are not negative sort like their bits, and integer maxima vectorise.
    let rank = |gain: &f32| gain.to_bits().cast_signed();
    let max_rank = gains.iter().map(rank).fold(0, i32::max);
    gains.iter().position(|gain| rank(gain) == max_rank).unwrap_or(0)
}
