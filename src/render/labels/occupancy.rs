//! Keeps track of the cells that labels and markers occupy, and finds room for each new label.

use std::collections::HashMap;

use euclid::{Box2D, size2, vec2};
use unicode_width::UnicodeWidthStr;

use crate::coords::{SheetBox, SheetCell, SheetPoint, cell_at};
use crate::paint::LabelStyle;
use crate::render::Side;
use crate::text::is_right_to_left;

/// The free columns between a label's symbol and other text.
const SYMBOL_GAP: i64 = 2;
/// How many columns a town's name may move sideways to get clear of the user's markers.
const MAX_SHIFT: i64 = 3;

/// A character, and its ASCII fallback.
pub(crate) type Symbol = [&'static str; 2];

/// A label that has been placed.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::render) struct Label {
    /// Each line of text, with the cell in which it starts.
    pub lines: Vec<(SheetCell, String)>,
    pub style: LabelStyle,
    /// The symbol that marks the place itself, such as a town's dot.
    pub symbol: Option<(SheetCell, Symbol)>,
    /// The exact point beside or on which a picture writes the label.
    pub position: SheetPoint,
    pub side: Side,
}

/// Where a label may go, relative to the position that it names.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Anchor {
    /// Centred on the position, like the name of a street.
    On,
    /// On or near the position, like the name of an area. Unless the area is roomy, the label moves
    /// only to avoid a marker.
    Around { is_roomy: bool },
    /// Next to this symbol, or next to a marker that is at the position already.
    Beside(Option<Symbol>),
}

/// A label that is yet to be placed.
pub(super) struct LabelRequest {
    pub lines: Vec<String>,
    pub style: LabelStyle,
    pub position: SheetPoint,
    pub anchor: Anchor,
    /// The free columns needed between this label and other text. Every three columns also call for
    /// one free row.
    pub gap: i64,
    /// The same name is not written within this many columns, or half as many rows.
    pub repeat_distance: i64,
}

/// What a cell is used for, from the weakest claim to the strongest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Claim {
    Free,
    /// Kept for a city's label that is placed later. The name of an area avoids the cell if it can.
    Reserved,
    /// No text may cover the cell, but text may touch it. This is for markers, and for the rows
    /// above and below a label of several lines.
    Marker,
    Text,
}

/// The use of every cell in the region in which labels are placed.
pub(super) struct Occupancy {
    region: SheetBox,
    claims: Vec<Claim>,
    /// The positions of the labels placed so far, by their text in lower case.
    written: HashMap<String, Vec<SheetCell>>,
    pub labels: Vec<Label>,
}

/// The cells that a label would take in one position: one box for each line.
type Layout = Vec<SheetBox>;

fn row(start: SheetCell, width: i64) -> SheetBox {
    Box2D::from_origin_and_size(start, size2(width, 1))
}

impl Occupancy {
    pub fn new(region: SheetBox) -> Self {
        let claims = vec![Claim::Free; region.area() as usize];
        Self { region, claims, written: HashMap::new(), labels: Vec::new() }
    }

    pub fn region(&self) -> SheetBox {
        self.region
    }

    /// The indices in `claims` of those cells of `area` that lie in the region.
    fn indices(&self, area: SheetBox) -> impl Iterator<Item = usize> + use<> {
        let part = area.intersection_unchecked(&self.region);
        let part = part.translate(-self.region.min.to_vector());
        let width = self.region.width();
        part.y_range().flat_map(move |y| part.x_range().map(move |x| (y * width + x) as usize))
    }

    /// Whether every claim in `area` is weaker than `limit`.
    fn is_below(&self, area: SheetBox, limit: Claim) -> bool {
        self.indices(area).all(|index| self.claims[index] < limit)
    }

    /// Claims `width` cells from `start` on, except those that have a stronger claim already.
    pub fn claim(&mut self, start: SheetCell, width: i64, claim: Claim) {
        for index in self.indices(row(start, width)) {
            if self.claims[index] < claim {
                self.claims[index] = claim;
            }
        }
    }

    /// A quick test of whether a label at this cell has any chance. It saves typesetting most
    /// candidates.
    pub fn has_room_at(&self, at: SheetCell) -> bool {
        self.is_below(row(at, 1), Claim::Text)
    }

    /// Places a label in the best position that is free. Returns whether there was one.
    pub fn place(&mut self, mut request: LabelRequest) -> bool {
        let at = request.cell();
        // Right-to-left text is reordered with whatever is only one space away from it.
        let margin = i64::from(request.lines.iter().any(|line| is_right_to_left(line)));
        request.gap = request.gap.max(2 * margin);
        let key = request.lines.join(" ").to_lowercase();
        if key.is_empty() || self.is_repeat(&key, &request) {
            return false;
        }
        let mut symbol = None;
        if let Anchor::Beside(Some(wanted)) = request.anchor {
            if !self.is_below(row(at, 1).inflate(request.gap.min(SYMBOL_GAP), 0), Claim::Text) {
                return false;
            }
            // A marker in the same cell takes the place of the symbol.
            if self.is_below(row(at, 1), Claim::Marker) {
                symbol = Some(wanted);
            }
        }
        let layouts = self.layouts_to_try(&request, symbol.is_some());
        let Some(rows) = self.choose_layout(&layouts, &request, symbol.is_some()) else {
            return false;
        };

        for row in rows {
            self.claim(row.min - vec2(margin, 0), row.width() + 2 * margin, Claim::Text);
            // Text directly above or below a label of several lines would seem to be part of it.
            if rows.len() > 1 {
                self.claim(row.min + vec2(0, -1), row.width(), Claim::Marker);
                self.claim(row.min + vec2(0, 1), row.width(), Claim::Marker);
            }
        }
        if symbol.is_some() {
            self.claim(at, 1, Claim::Text);
        }
        self.written.entry(key).or_default().push(at);
        let (position, side) = request.exact_place(rows);
        self.labels.push(Label {
            lines: rows.iter().map(|row| row.min).zip(request.lines).collect(),
            style: request.style,
            symbol: symbol.map(|symbol| (at, symbol)),
            position,
            side,
        });
        true
    }

    /// Whether a label with the same text has been placed nearby.
    fn is_repeat(&self, key: &str, request: &LabelRequest) -> bool {
        let is_near = |other: &SheetCell| {
            let offset = (*other - request.cell()).abs();
            offset.x.max(offset.y * 2) < request.repeat_distance
        };
        self.written.get(key).is_some_and(|others| others.iter().any(is_near))
    }

    /// The label's layouts, adjusted for the markers around it.
    fn layouts_to_try(&self, request: &LabelRequest, has_symbol: bool) -> Vec<Layout> {
        let mut layouts = request.layouts();
        match request.anchor {
            // A town that lies under the user's points is named at the edge of their cluster.
            // The first two layouts are those to the right and to the left.
            Anchor::Beside(Some(_)) if !has_symbol => {
                let shifted = |layout: &Layout, columns: i64| -> Layout {
                    layout.iter().map(|row| row.translate(vec2(columns, 0))).collect()
                };
                for columns in 1..=MAX_SHIFT {
                    let further_right = shifted(&layouts[0], columns);
                    let further_left = shifted(&layouts[1], -columns);
                    layouts.extend([further_right, further_left]);
                }
            }
            // The name of a small area keeps to the first, centred layout, unless a marker is in
            // the way.
            Anchor::Around { is_roomy: false } => {
                let covers_marker = |&row: &SheetBox| {
                    self.indices(row).any(|index| self.claims[index] == Claim::Marker)
                };
                if !layouts[0].iter().any(covers_marker) {
                    layouts.truncate(1);
                }
            }
            _ => {}
        }
        layouts
    }

    /// The first layout that fits. The name of an area prefers one that leaves reserved cells free.
    fn choose_layout<'a>(
        &self,
        layouts: &'a [Layout],
        request: &LabelRequest,
        has_symbol: bool,
    ) -> Option<&'a Layout> {
        let first_fit =
            |limit| layouts.iter().find(|rows| self.fits(rows, request, has_symbol, limit));
        if matches!(request.anchor, Anchor::Around { .. })
            && let Some(layout) = first_fit(Claim::Reserved)
        {
            return Some(layout);
        }
        first_fit(Claim::Marker)
    }

    /// Whether all claims on these rows are weaker than `limit`, and other text is far enough away.
    fn fits(
        &self,
        rows: &[SheetBox],
        request: &LabelRequest,
        has_symbol: bool,
        limit: Claim,
    ) -> bool {
        // The parts of a label that takes several rows must not touch other text, or the reader
        // could not tell which belong together.
        let is_symbol_on_other_row = has_symbol && rows[0].min.y != request.cell().y;
        if is_symbol_on_other_row
            && !self.is_below(row(request.cell(), 1).inflate(SYMBOL_GAP, 1), Claim::Text)
        {
            return false;
        }
        let is_stacked = rows.len() > 1 || is_symbol_on_other_row;
        let row_gap = (request.gap / 3).max(is_stacked.into());
        rows.iter().all(|&row| {
            self.is_below(row, limit)
                && self.is_below(row.inflate(request.gap, row_gap), Claim::Text)
        })
    }
}

impl LabelRequest {
    pub fn cell(&self) -> SheetCell {
        cell_at(self.position)
    }

    /// Where a picture writes the label, given the rows that it has got.
    fn exact_place(&self, rows: &[SheetBox]) -> (SheetPoint, Side) {
        let cell = self.cell();
        let first = rows[0];
        let side = match self.anchor {
            Anchor::On | Anchor::Around { .. } => {
                let moved = first.min - self.layouts()[0][0].min;
                return (self.position + moved.to_f64(), Side::Middle);
            }
            Anchor::Beside(_) if first.min.y < cell.y => Side::Above,
            Anchor::Beside(_) if first.min.y > cell.y => Side::Below,
            Anchor::Beside(_) if first.min.x > cell.x => Side::Right,
            Anchor::Beside(_) => Side::Left,
        };
        (self.position, side)
    }

    /// The positions that the label could take, the best first.
    fn layouts(&self) -> Vec<Layout> {
        let widths: Vec<i64> = self.lines.iter().map(|line| line.width() as i64).collect();
        let height = widths.len() as i64;
        let widest = widths.iter().copied().max().unwrap_or(0);
        // `left` gives a line's first column from its width. Both it and `top` are relative to
        // the cell of the position.
        let layout = |left: &dyn Fn(i64) -> i64, top: i64| {
            let line = |(&width, y)| row(self.cell() + vec2(left(width), y), width);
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
            // To the right, to the left, above and below.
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

    fn request(text: &str, x: i64, anchor: Anchor) -> LabelRequest {
        LabelRequest {
            lines: vec![text.into()],
            style: LabelStyle::default(),
            position: SheetCell::new(x, 9).to_f64(),
            anchor,
            gap: 1,
            repeat_distance: 56,
        }
    }

    #[test]
    fn labels_neither_overlap_nor_repeat_and_wide_characters_take_two_cells() {
        let mut occupancy = Occupancy::new(Box2D::from_size(size2(200, 50)));
        let requests = [("東京都", 20), ("ab", 24), ("ab", 25), ("東京都", 60), ("東京都", 90)];
        let placed = requests.map(|(text, x)| occupancy.place(request(text, x, Anchor::On)));
        assert_eq!(placed, [true, false, true, false, true]);
    }

    #[test]
    fn a_label_avoids_a_marker_and_the_marker_replaces_its_dot() {
        let mut occupancy = Occupancy::new(Box2D::from_size(size2(200, 50)));
        for x in [20, 100] {
            occupancy.claim(SheetCell::new(x, 9), 1, Claim::Marker);
        }
        assert!(occupancy.place(request("ITALY", 20, Anchor::Around { is_roomy: false })));
        assert!(occupancy.place(request("Rome", 100, Anchor::Beside(Some(["•", "*"])))));
        let placed: Vec<_> =
            occupancy.labels.iter().map(|label| (label.lines[0].0, label.symbol)).collect();
        assert_eq!(placed, [(SheetCell::new(18, 8), None), (SheetCell::new(101, 9), None)]);
    }
}
