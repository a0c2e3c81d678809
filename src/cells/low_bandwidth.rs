//! A true-colour fit for slow links, which trades colour error against bytes of output.
//!
//! The *pen* is the terminal's current foreground and background. Going along a row, each side of a
//! cell has three options: keep the pen's colour, which is free; switch to a colour of the
//! 256-colour palette; or switch to a new RGB colour, which takes about twice the bytes. An RGB
//! colour ends up as the mean of all the sides that use it.
//!
//! An option's cost is its squared error plus its bytes times a *price*. The price is higher in a
//! cell with more contrast, where the eye notices errors less.

use ratatui::style::Color;

use super::cell::Cell;
use super::split::Split;
use super::{Block, palette};

/// The lengths of `38;2;200;200;200;` and `38;5;200;`.
const RGB_BYTES: f32 = 17.0;
const INDEXED_BYTES: f32 = 9.0;
/// What the escape sequence around one or two colours adds.
const SEQUENCE_BYTES: f32 = 2.0;
/// How much longer a block glyph is than a space, in UTF-8.
const GLYPH_BYTES: f32 = 2.0;
/// The mean length of `7;` and `27;`, which switch reverse video on and off.
const REVERSAL_BYTES: f32 = 2.5;
/// The price is the squared error in RGB that one byte is worth. It starts at the minimum in a flat
/// cell, and rises with the gain of the cell's best split. These values were tuned on a street map,
/// for a loss of under 0.15 dB.
const MIN_PRICE: f32 = 1.0;
const PRICE_PER_GAIN: f32 = 0.08;
const MAX_PRICE: f32 = 5.2;

/// The two slots of the pen.
const FOREGROUND: usize = 0;
const BACKGROUND: usize = 1;

/// An RGB colour that has not been rounded.
type Shade = [f32; 3];

/// A colour that is sent once, and then used by one or more sides of consecutive cells.
#[derive(Clone, Copy)]
struct Paint {
    shade: Shade,
    /// The index in the 256-colour palette. Such a colour is fixed, while an RGB colour can still
    /// move.
    palette_index: Option<u8>,
    /// The area painted in this colour so far, in cells.
    area: f32,
}

/// One side of a split.
#[derive(Clone, Copy)]
struct Side {
    /// The fraction of the cell that the side covers.
    share: f32,
    mean: Shade,
    /// How much the cell's squared error falls if this side gets its own mean colour.
    gain: f32,
}

#[derive(Clone, Copy)]
enum Choice {
    /// Keep the pen's colour, which has this index in `Row::paints`.
    Keep(usize),
    /// Send a new colour.
    Set(Paint),
}

/// A choice for one side, and what it costs.
#[derive(Clone, Copy)]
struct CostedChoice {
    side: Side,
    choice: Choice,
    /// The error, relative to painting the cell in its mean colour, plus the price of the bytes.
    cost: f32,
}

/// One way to draw a cell as a glyph. Both arrays have the ink first, and then the paper.
struct GlyphPlan {
    glyph: char,
    /// The slots of the pen that hold the two colours.
    slots: [usize; 2],
    choices: [CostedChoice; 2],
    is_reversed: bool,
}

/// Fits one row of cells, from left to right.
#[derive(Default)]
pub(super) struct Row {
    paints: Vec<Paint>,
    /// The indices in `paints` of the current foreground and background, where they are known.
    pen: [Option<usize>; 2],
    /// Whether the pen is in reverse video.
    is_reversed: bool,
    /// Each block, with the indices in `paints` of its foreground and background. The colours are
    /// filled in by `finish`, because they can move until the row ends.
    blocks: Vec<(Block, Option<[usize; 2]>)>,
}

fn square_distance(a: Shade, b: Shade) -> f32 {
    (0..3).map(|channel| (a[channel] - b[channel]).powi(2)).sum()
}

/// Whether the glyph has an inverse, as `▄` has `▀`. The terminal output writes that inverse when
/// the pen holds a block's two colours the other way round, so either order costs the same. Any
/// other glyph needs reverse video for that.
fn has_inverse(glyph: char) -> bool {
    matches!(glyph, '▄' | '▌' | '▖'..='▟' | '\u{1cd00}'..)
}

/// How much a split lessens the cell's squared error, at best.
fn gain([ink, paper]: [Side; 2]) -> f32 {
    ink.gain + paper.gain
}

impl Side {
    /// The ink side and the paper side of a split. `whole_cell` is the mean colour of the cell.
    fn from_split(split: &Split, whole_cell: Shade) -> [Self; 2] {
        let total = f32::from(split.ink.weight()) + f32::from(split.paper.weight());
        [split.ink, split.paper].map(|sum| {
            let share = f32::from(sum.weight()) / total;
            let mean = sum.exact_mean();
            Self { share, mean, gain: share * square_distance(mean, whole_cell) }
        })
    }

    /// The cheaper way to give this side a new colour: from the palette, or as RGB.
    fn best_change(self, price: f32) -> CostedChoice {
        let costed = |shade, palette_index, bytes| CostedChoice {
            side: self,
            choice: Choice::Set(Paint { shade, palette_index, area: 0.0 }),
            cost: self.share * square_distance(shade, self.mean) - self.gain + bytes * price,
        };
        let (index, rgb) = palette::closest_entry(self.mean.map(|value| (value + 0.5) as u8));
        let indexed = costed(rgb.map(f32::from), Some(index), INDEXED_BYTES);
        let exact = costed(self.mean, None, RGB_BYTES);
        indexed.or_cheaper(exact)
    }
}

impl CostedChoice {
    fn or_cheaper(self, other: Self) -> Self {
        if self.cost <= other.cost { self } else { other }
    }

    fn is_change(self) -> bool {
        matches!(self.choice, Choice::Set(_))
    }
}

impl Paint {
    /// The fraction of the way that this colour moves towards a side's mean if it paints that side
    /// too.
    fn pull_of(self, side: Side) -> f32 {
        if self.palette_index.is_some() { 0.0 } else { side.share / (self.area + side.share) }
    }

    fn color(self) -> Color {
        let [red, green, blue] = self.shade.map(|value| (value + 0.5) as u8);
        self.palette_index.map_or(Color::Rgb(red, green, blue), Color::Indexed)
    }
}

impl Row {
    /// Adds a cell that was fitted in some other way. The pen's colours are unknown after it.
    pub fn push_block(&mut self, block: Block) {
        self.pen = [None; 2];
        self.is_reversed = false;
        self.blocks.push((block, None));
    }

    /// Adds an opaque cell, drawn as the cheapest of these splits or as a space.
    pub fn push(&mut self, cell: &Cell, splits: &[Split]) {
        let whole_cell = Side { share: 1.0, mean: cell.total().exact_mean(), gain: 0.0 };
        let mut splits: Vec<_> = splits
            .iter()
            .map(|split| (split.glyph, Side::from_split(split, whole_cell.mean)))
            .collect();
        let strongest =
            (0..splits.len()).max_by(|&a, &b| gain(splits[a].1).total_cmp(&gain(splits[b].1)));
        // With the strongest split tried first, `cheapest_glyph` can skip most others.
        splits.swap(0, strongest.unwrap_or(0));
        let price = (MIN_PRICE + PRICE_PER_GAIN * gain(splits[0].1)).min(MAX_PRICE);

        let space = self.keep_or(BACKGROUND, whole_cell.best_change(price));
        let space_cost = space.cost + self.sequence_bytes(space.is_change(), false) * price;
        let plan = self.cheapest_glyph(&splits, price, space_cost);
        self.is_reversed = plan.as_ref().is_some_and(|plan| plan.is_reversed);
        let (glyph, paints) = match plan {
            Some(GlyphPlan { glyph, slots, choices, .. }) => {
                (glyph, [0, 1].map(|side| self.accept(slots[side], choices[side])))
            }
            None => (' ', [self.accept(BACKGROUND, space); 2]),
        };
        let block = Block { glyph, mean: cell.total().mean(), ..Block::default() };
        self.blocks.push((block, Some(paints)));
    }

    /// The cheapest way to draw any of these splits, or `None` if none costs less than a space.
    fn cheapest_glyph(
        &self,
        splits: &[(char, [Side; 2])],
        price: f32,
        space_cost: f32,
    ) -> Option<GlyphPlan> {
        let mut min_cost = space_cost;
        let mut best = None;
        for &(glyph, sides) in splits {
            // Skip a split that could not win even with perfect colours at no cost.
            if GLYPH_BYTES * price - gain(sides) >= min_cost {
                continue;
            }
            let changes = sides.map(|side| side.best_change(price));
            // These are the slots of the pen that the ink and the paper use.
            for slots in [[FOREGROUND, BACKGROUND], [BACKGROUND, FOREGROUND]] {
                let is_reversed =
                    if has_inverse(glyph) { self.is_reversed } else { slots[0] == BACKGROUND };
                let ink = self.keep_or(slots[0], changes[0]);
                let paper = self.keep_or(slots[1], changes[1]);
                let changes_pen = ink.is_change() || paper.is_change();
                let overhead =
                    (GLYPH_BYTES + self.sequence_bytes(changes_pen, is_reversed)) * price;
                let cost = ink.cost + paper.cost + overhead;
                if cost < min_cost {
                    min_cost = cost;
                    best = Some(GlyphPlan { glyph, slots, choices: [ink, paper], is_reversed });
                }
            }
        }
        best
    }

    /// The bytes of a cell's escape sequence, apart from its colours.
    fn sequence_bytes(&self, changes_color: bool, is_reversed: bool) -> f32 {
        if is_reversed != self.is_reversed {
            SEQUENCE_BYTES + REVERSAL_BYTES
        } else if changes_color {
            SEQUENCE_BYTES
        } else {
            0.0
        }
    }

    /// The cheaper of keeping the colour in this slot of the pen, and making the given change.
    fn keep_or(&self, slot: usize, change: CostedChoice) -> CostedChoice {
        let Some(index) = self.pen[slot] else { return change };
        let paint = self.paints[index];
        let side = change.side;
        // An RGB colour moves towards the side that joins it, which lessens the error.
        let error =
            side.share * (1.0 - paint.pull_of(side)) * square_distance(paint.shade, side.mean);
        let keep = CostedChoice { side, choice: Choice::Keep(index), cost: error - side.gain };
        keep.or_cheaper(change)
    }

    /// Applies a choice to this slot of the pen, and returns the index of its colour in `paints`.
    fn accept(&mut self, slot: usize, CostedChoice { side, choice, .. }: CostedChoice) -> usize {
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

    /// The row's blocks, with their final colours.
    pub fn finish(self) -> impl Iterator<Item = Block> {
        self.blocks.into_iter().map(move |(block, paints)| {
            let Some([fg, bg]) = paints else { return block };
            Block { fg: self.paints[fg].color(), bg: self.paints[bg].color(), ..block }
        })
    }
}
