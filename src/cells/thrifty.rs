//! A fit in true colour that weighs error against bytes.
//!
//! Each side of a cell can keep the pen's colour for nothing, take one of the 256 for half
//! the price of a new one, or have a new one. A new colour settles on the mean of all that it
//! comes to paint. The busier a cell, the less the eye can tell, and the more a byte is worth.

use ratatui::style::Color;

use super::cell::Cell;
use super::split::Split;
use super::{Block, palette};

/// As `38;2;200;200;200;` and `38;5;200;` take them.
const NEW_BYTES: f32 = 17.0;
const LISTED_BYTES: f32 = 9.0;
/// What a change of colours takes besides, and a glyph more than a space.
const SEQUENCE_BYTES: f32 = 2.0;
const GLYPH_BYTES: f32 = 2.0;
/// The squared error in RGB that one byte is worth: in a flat cell, for each unit that the best
/// split takes away, and at most. Set on a street map, for a loss under 0.15 dB.
const LOWEST_PRICE: f32 = 0.6;
const PRICE_OF_CONTRAST: f32 = 0.02;
const HIGHEST_PRICE: f32 = 7.0;

type Shade = [f32; 3];

/// A colour that is set once, and paints some sides of some cells.
#[derive(Clone, Copy)]
struct Paint {
    shade: Shade,
    /// Its place among the 256, which fixes its shade.
    listed: Option<u8>,
    /// How many cells it covers so far.
    area: f32,
}

/// One side of a split.
#[derive(Clone, Copy)]
struct Side {
    share: f32,
    mean: Shade,
    /// How much of the cell's squared error its own mean takes away.
    gain: f32,
}

#[derive(Clone, Copy)]
enum Choice {
    /// The index of a paint that the pen holds.
    Keep(usize),
    Set(Paint),
}

/// A choice for a side, with its error and the price of its bytes.
#[derive(Clone, Copy)]
struct Offer {
    side: Side,
    choice: Choice,
    cost: f32,
}

/// Cells from left to right.
#[derive(Default)]
pub(super) struct Row {
    paints: Vec<Paint>,
    /// The paints of the foreground and the background, as far as they are known.
    pen: [Option<usize>; 2],
    /// Each with the paints that it will take its colours from.
    blocks: Vec<(Block, Option<[usize; 2]>)>,
}

fn distance(a: Shade, b: Shade) -> f32 {
    (0..3).map(|channel| (a[channel] - b[channel]).powi(2)).sum()
}

/// Whether the pen's colours can paint a glyph either way round.
fn has_inverse(glyph: char) -> bool {
    matches!(glyph, '▄' | '▌' | '▖'..='▟' | '\u{1cd00}'..)
}

impl Side {
    fn of(split: &Split, whole: Shade) -> [Self; 2] {
        let total = f32::from(split.ink.weight()) + f32::from(split.paper.weight());
        [split.ink, split.paper].map(|sum| {
            let share = f32::from(sum.weight()) / total;
            let mean = sum.exact_mean();
            Self { share, mean, gain: share * distance(mean, whole) }
        })
    }

    fn best_change(self, price: f32) -> Offer {
        let offer = |shade, listed, bytes| Offer {
            side: self,
            choice: Choice::Set(Paint { shade, listed, area: 0.0 }),
            cost: self.share * distance(shade, self.mean) - self.gain + bytes * price,
        };
        let (index, rgb) = palette::closest_entry(self.mean.map(|value| (value + 0.5) as u8));
        offer(rgb.map(f32::from), Some(index), LISTED_BYTES).or(offer(self.mean, None, NEW_BYTES))
    }
}

impl Offer {
    fn or(self, other: Self) -> Self {
        if self.cost <= other.cost { self } else { other }
    }

    fn is_change(self) -> bool {
        matches!(self.choice, Choice::Set(_))
    }
}

impl Paint {
    /// How far its shade moves toward a side that it is to paint too.
    fn pull_of(self, side: Side) -> f32 {
        if self.listed.is_some() { 0.0 } else { side.share / (self.area + side.share) }
    }

    fn color(self) -> Color {
        let [red, green, blue] = self.shade.map(|value| (value + 0.5) as u8);
        self.listed.map_or(Color::Rgb(red, green, blue), Color::Indexed)
    }
}

impl Row {
    /// A cell that was fitted some other way.
    pub fn push_block(&mut self, block: Block) {
        self.pen = [None; 2];
        self.blocks.push((block, None));
    }

    /// An opaque cell, as the cheapest of these splits and of a space.
    pub fn push(&mut self, cell: &Cell, splits: &[Split]) {
        let whole = Side { share: 1.0, mean: cell.total().exact_mean(), gain: 0.0 };
        let gain = |[ink, paper]: [Side; 2]| ink.gain + paper.gain;
        let mut splits: Vec<_> =
            splits.iter().map(|split| (split.glyph, Side::of(split, whole.mean))).collect();
        let strongest =
            (0..splits.len()).max_by(|&a, &b| gain(splits[a].1).total_cmp(&gain(splits[b].1)));
        // Trying it first rules most others out at a glance.
        splits.swap(0, strongest.unwrap_or(0));
        let price = (LOWEST_PRICE + PRICE_OF_CONTRAST * gain(splits[0].1)).min(HIGHEST_PRICE);
        let sequence = |is_needed: bool| if is_needed { SEQUENCE_BYTES * price } else { 0.0 };

        let flat = self.keep_or(1, whole.best_change(price));
        let mut least = flat.cost + sequence(flat.is_change());
        let mut best = None;
        for (glyph, sides) in splits {
            if GLYPH_BYTES * price - gain(sides) >= least {
                continue;
            }
            let changes = sides.map(|side| side.best_change(price));
            for slots in [[0, 1], [1, 0]].into_iter().take(1 + usize::from(has_inverse(glyph))) {
                let [ink, paper] = [0, 1].map(|side| self.keep_or(slots[side], changes[side]));
                let bytes = GLYPH_BYTES * price + sequence(ink.is_change() || paper.is_change());
                if ink.cost + paper.cost + bytes < least {
                    least = ink.cost + paper.cost + bytes;
                    best = Some((glyph, slots, [ink, paper]));
                }
            }
        }
        let (glyph, paints) = match best {
            Some((glyph, slots, offers)) => {
                (glyph, [0, 1].map(|side| self.accept(slots[side], offers[side])))
            }
            None => (' ', [self.accept(1, flat); 2]),
        };
        let block = Block { glyph, mean: cell.total().mean(), ..Block::default() };
        self.blocks.push((block, Some(paints)));
    }

    /// The better of a change, and of what the pen holds in this slot.
    fn keep_or(&self, slot: usize, change: Offer) -> Offer {
        let Some(index) = self.pen[slot] else { return change };
        let paint = self.paints[index];
        let side = change.side;
        let error = side.share * (1.0 - paint.pull_of(side)) * distance(paint.shade, side.mean);
        Offer { side, choice: Choice::Keep(index), cost: error - side.gain }.or(change)
    }

    /// Returns the index of the paint.
    fn accept(&mut self, slot: usize, Offer { side, choice, .. }: Offer) -> usize {
        let index = match choice {
            Choice::Keep(index) => index,
            Choice::Set(paint) => {
                self.paints.push(paint);
                self.paints.len() - 1
            }
        };
        let paint = &mut self.paints[index];
        let pull = paint.pull_of(side);
        paint.shade = [0, 1, 2].map(|i| paint.shade[i] + (side.mean[i] - paint.shade[i]) * pull);
        paint.area += side.share;
        self.pen[slot] = Some(index);
        index
    }

    pub fn finish(self) -> impl Iterator<Item = Block> {
        self.blocks.into_iter().map(move |(block, paints)| {
            let colors = paints.map(|paints| paints.map(|index| self.paints[index].color()));
            colors.map_or(block, |[fg, bg]| Block { fg, bg, ..block })
        })
    }
}
