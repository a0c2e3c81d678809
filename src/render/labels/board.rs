//! The cells that labels have taken.

use std::collections::HashMap;

use euclid::{Box2D, size2, vec2};
use unicode_width::UnicodeWidthStr;

use crate::coords::{SheetBox, SheetCell};
use crate::paint::LabelStyle;

/// A character, and its stand-in in ASCII.
pub(in crate::render) type Symbol = [&'static str; 2];

#[derive(Clone, Debug, PartialEq)]
pub(in crate::render) struct Label {
    /// Each with its first cell.
    pub lines: Vec<(SheetCell, String)>,
    pub style: LabelStyle,
    /// What marks the place itself.
    pub symbol: Option<(SheetCell, Symbol)>,
}

/// How a name stands to its spot.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Anchor {
    /// On it, as the name of a street is.
    On,
    /// On it or near it, as the name of an area is. In a small one it only avoids markers.
    Around { is_roomy: bool },
    /// Next to this symbol, or to a marker that is there already.
    Beside(Option<Symbol>),
}

pub(super) struct Wish {
    pub lines: Vec<String>,
    pub style: LabelStyle,
    pub at: SheetCell,
    pub anchor: Anchor,
    /// Free columns between it and other text, and a row for every three.
    pub gap: i64,
    /// The same name is not written within this many columns, or half as many rows.
    pub repeat_after: i64,
}

/// In the order of their claim on a cell.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Use {
    Free,
    /// A label that comes later would like it.
    Hoped,
    /// No text may cover it, but text may touch it.
    Marker,
    Text,
}

pub(super) struct Board {
    region: SheetBox,
    uses: Vec<Use>,
    written: HashMap<String, Vec<SheetCell>>,
    pub labels: Vec<Label>,
}

fn row(start: SheetCell, width: i64) -> SheetBox {
    Box2D::from_origin_and_size(start, size2(width, 1))
}

impl Board {
    pub fn new(region: SheetBox) -> Self {
        let uses = vec![Use::Free; region.area() as usize];
        Self { region, uses, written: HashMap::new(), labels: Vec::new() }
    }

    pub fn region(&self) -> SheetBox {
        self.region
    }

    fn indices(&self, area: SheetBox) -> impl Iterator<Item = usize> + use<> {
        let part = area.intersection_unchecked(&self.region);
        let part = part.translate(-self.region.min.to_vector());
        let width = self.region.width();
        part.y_range().flat_map(move |y| part.x_range().map(move |x| (y * width + x) as usize))
    }

    fn is_below(&self, area: SheetBox, limit: Use) -> bool {
        self.indices(area).all(|index| self.uses[index] < limit)
    }

    /// Claims `width` cells from `start` on, where nothing has a stronger claim.
    pub fn claim(&mut self, start: SheetCell, width: i64, claim: Use) {
        for index in self.indices(row(start, width)) {
            if self.uses[index] < claim {
                self.uses[index] = claim;
            }
        }
    }

    /// Whether a name there has any chance. It saves laying out most of them.
    pub fn has_room_at(&self, at: SheetCell) -> bool {
        self.is_below(row(at, 1), Use::Text)
    }

    /// Returns whether there was room.
    pub fn place(&mut self, wish: Wish) -> bool {
        let Wish { at, gap, style, .. } = wish;
        let key = wish.lines.join(" ").to_lowercase();
        let is_near = |other: &SheetCell| {
            (other.x - at.x).abs().max((other.y - at.y).abs() * 2) < wish.repeat_after
        };
        let repeats = self.written.get(&key).is_some_and(|others| others.iter().any(is_near));
        if key.is_empty() || repeats {
            return false;
        }
        let symbol = match wish.anchor {
            Anchor::Beside(Some(_))
                if !self.is_below(row(at, 1).inflate(gap.min(2), 0), Use::Text) =>
            {
                return false;
            }
            Anchor::Beside(symbol) => symbol.filter(|_| self.is_below(row(at, 1), Use::Marker)),
            Anchor::On | Anchor::Around { .. } => None,
        };
        let mut layouts = wish.layouts();
        // A town among the user's points is named at the edge of their cluster.
        if matches!(wish.anchor, Anchor::Beside(Some(_))) && symbol.is_none() {
            let shifted = |rows: &Vec<SheetBox>, by| {
                rows.iter().map(|row| row.translate(vec2(by, 0))).collect()
            };
            layouts.extend(
                [1, 2, 3].map(|by| [shifted(&layouts[0], by), shifted(&layouts[1], -by)]).concat(),
            );
        }
        let is_on_marker = || {
            layouts[0]
                .iter()
                .any(|&row| self.indices(row).any(|index| self.uses[index] == Use::Marker))
        };
        if wish.anchor == (Anchor::Around { is_roomy: false }) && !is_on_marker() {
            layouts.truncate(1);
        }
        let fits = |limit: Use| {
            layouts.iter().find(|rows| {
                // Lines that touch other text could not be told to belong together.
                let is_over_symbol = symbol.is_some() && rows[0].min.y != at.y;
                if is_over_symbol && !self.is_below(row(at, 1).inflate(2, 1), Use::Text) {
                    return false;
                }
                let is_stacked = rows.len() > 1 || is_over_symbol;
                let rows_apart = (gap / 3).max(is_stacked.into());
                let keeps_apart =
                    |row: SheetBox| self.is_below(row.inflate(gap, rows_apart), Use::Text);
                rows.iter().all(|&row| self.is_below(row, limit) && keeps_apart(row))
            })
        };
        let steps_aside = matches!(wish.anchor, Anchor::Around { .. });
        let Some(rows) =
            steps_aside.then(|| fits(Use::Hoped)).flatten().or_else(|| fits(Use::Marker))
        else {
            return false;
        };
        rows.iter().for_each(|row| self.claim(row.min, row.width(), Use::Text));
        for row in rows.iter().filter(|_| rows.len() > 1) {
            [-1, 1]
                .into_iter()
                .for_each(|down| self.claim(row.min + vec2(0, down), row.width(), Use::Marker));
        }
        symbol.iter().for_each(|_| self.claim(at, 1, Use::Text));
        self.written.entry(key).or_default().push(at);
        let lines = rows.iter().map(|row| row.min).zip(wish.lines).collect();
        self.labels.push(Label { lines, style, symbol: symbol.map(|symbol| (at, symbol)) });
        true
    }
}

impl Wish {
    /// The cells of its lines in each place that it could stand in, the best first.
    fn layouts(&self) -> Vec<Vec<SheetBox>> {
        let widths: Vec<i64> = self.lines.iter().map(|line| line.width() as i64).collect();
        let height = widths.len() as i64;
        let widest = widths.iter().copied().max().unwrap_or(0);
        let layout = |left: &dyn Fn(i64) -> i64, top: i64| {
            let line = |(&width, y)| row(self.at + vec2(left(width), y), width);
            widths.iter().zip(top..).map(line).collect()
        };
        let centred =
            |right: i64, down: i64| layout(&|width| right - width / 2, down - (height - 1) / 2);
        let sideways = widest / 3 + 1;
        match self.anchor {
            Anchor::On => vec![centred(0, 0)],
            Anchor::Around { .. } => {
                let steps = [(0, 0), (0, -1), (0, 1), (-sideways, 0), (sideways, 0)];
                steps.map(|(right, down)| centred(right, down)).into()
            }
            Anchor::Beside(_) => vec![
                layout(&|_| 1, 0),
                layout(&|width| -width, 0),
                layout(&|width| -width / 2, -height),
                layout(&|width| -width / 2, 1),
            ],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wish(text: &str, x: i64, anchor: Anchor) -> Wish {
        let at = SheetCell::new(x, 9);
        Wish {
            lines: vec![text.into()],
            style: LabelStyle::default(),
            at,
            anchor,
            gap: 1,
            repeat_after: 56,
        }
    }

    #[test]
    fn labels_neither_overlap_nor_repeat_and_wide_ones_count_double() {
        let mut board = Board::new(Box2D::from_size(size2(200, 50)));
        let wishes = [("東京都", 20), ("ab", 24), ("ab", 25), ("東京都", 60), ("東京都", 90)];
        let placed = wishes.map(|(text, x)| board.place(wish(text, x, Anchor::On)));
        assert_eq!(placed, [true, false, true, false, true]);
    }

    #[test]
    fn a_name_steps_off_a_marker_which_stands_in_for_its_dot() {
        let mut board = Board::new(Box2D::from_size(size2(200, 50)));
        [20, 100].into_iter().for_each(|x| board.claim(SheetCell::new(x, 9), 1, Use::Marker));
        assert!(board.place(wish("ITALY", 20, Anchor::Around { is_roomy: false })));
        assert!(board.place(wish("Rome", 100, Anchor::Beside(Some(["•", "*"])))));
        let placed: Vec<_> =
            board.labels.iter().map(|each| (each.lines[0].0, each.symbol)).collect();
        assert_eq!(placed, [(SheetCell::new(18, 8), None), (SheetCell::new(101, 9), None)]);
    }
}
