//! The two colours that best stand for a cell of a flat drawing.

use super::cell::Cell;
use super::split::Split;
use super::{Colors, Rgb, SAMPLES};

/// Further colours in one cell are too rare to be either of the two.
const MOST_COUNTED: usize = 8;
/// A side of a glyph is inked if this many of 255 parts of it are. Far less than half, so
/// that a thin slanting line stays whole.
const LEAST_COVER: u8 = 60;

pub(super) struct Inks<'a> {
    cell: &'a Cell<'a>,
    /// The commonest colour.
    pub paper: Rgb,
    /// The colour whose loss would show most.
    pub ink: Rgb,
}

/// A side of a split.
pub(super) enum Side {
    Glyph,
    Rest,
}

fn distance(one: Rgb, other: Rgb) -> u32 {
    (0..3).map(|channel| u32::from(one[channel].abs_diff(other[channel])).pow(2)).sum()
}

impl<'a> Inks<'a> {
    /// Samples that come to the same entry of the palette count as one colour.
    pub fn of(cell: &'a Cell<'a>, colors: Colors) -> Self {
        let mut counted = [(Default::default(), [0; 3], 0); MOST_COUNTED];
        let mut used = 0;
        let mut last = None;
        for sample in cell.samples() {
            let slot = match last {
                Some((same, slot)) if same == sample => slot,
                _ => {
                    let entry = colors.nearest(sample);
                    match counted[..used].iter().position(|(known, ..)| *known == entry) {
                        Some(slot) => slot,
                        None if used == MOST_COUNTED => continue,
                        None => {
                            counted[used] = (entry, sample, 0);
                            used += 1;
                            used - 1
                        }
                    }
                }
            };
            counted[slot].2 += 1;
            last = Some((sample, slot));
        }
        let most = |worth: &dyn Fn(Rgb, u32) -> u32| {
            let best = counted[..used].iter().max_by_key(|&&(_, color, count)| worth(color, count));
            best.map_or([0; 3], |&(_, color, _)| color)
        };
        let paper = most(&|_, count| count);
        Self { cell, paper, ink: most(&|color, count| count * distance(color, paper)) }
    }

    /// The cell in white where it is nearer to the ink, and else black. `None` without ink.
    pub fn mask(&self) -> Option<[[u8; 4]; SAMPLES * SAMPLES]> {
        (self.ink != self.paper).then(|| {
            let mut mask = [[0, 0, 0, 255]; SAMPLES * SAMPLES];
            for (sample, masked) in self.cell.samples().zip(&mut mask) {
                if distance(sample, self.ink) < distance(sample, self.paper) {
                    *masked = [255; 4];
                }
            }
            mask
        })
    }
}

/// For a split of a mask. `None` if the ink is too thin on both sides.
pub(super) fn side_of_ink(split: &Split) -> Option<Side> {
    let [glyph, rest] = [split.ink, split.paper].map(|side| side.mean()[0]);
    (glyph.max(rest) >= LEAST_COVER).then_some(if glyph >= rest { Side::Glyph } else { Side::Rest })
}
