//! The cells that labels have taken.

use std::collections::HashMap;

use euclid::{Box2D, size2, vec2};
use unicode_width::UnicodeWidthStr;

use crate::coords::{SheetBox, SheetCell};
use crate::paint::LabelStyle;

/// A name is not repeated within this many columns, or half as many rows.
const REPEAT_DISTANCE: i64 = 56;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::render) struct Label {
    /// Its first cell.
    pub at: SheetCell,
    pub text: String,
    pub style: LabelStyle,
    /// The cell of the dot that marks the place itself, if it has one.
    pub dot: Option<SheetCell>,
}

pub(super) struct Board {
    region: SheetBox,
    taken: Vec<bool>,
    written: HashMap<String, Vec<SheetCell>>,
    pub labels: Vec<Label>,
}

impl Board {
    pub fn new(region: SheetBox) -> Self {
        Self {
            region,
            taken: vec![false; region.area() as usize],
            written: HashMap::new(),
            labels: Vec::new(),
        }
    }

    pub fn region(&self) -> SheetBox {
        self.region
    }

    fn indices(&self, area: SheetBox) -> impl Iterator<Item = usize> + use<> {
        let (part, width) = (
            area.intersection_unchecked(&self.region).translate(-self.region.min.to_vector()),
            self.region.width(),
        );
        part.y_range().flat_map(move |y| part.x_range().map(move |x| (y * width + x) as usize))
    }

    pub fn is_free(&self, area: SheetBox) -> bool {
        self.indices(area).all(|index| !self.taken[index])
    }

    pub fn take(&mut self, area: SheetBox) {
        self.indices(area).for_each(|index| self.taken[index] = true);
    }

    /// Writes `text` next to a marker that is drawn already, if there is room.
    pub fn place_beside(&mut self, text: &str, style: LabelStyle, marker: SheetCell) {
        let width = text.width() as i64;
        // One more cell on the far side keeps it off the next label.
        let sides = [(1, 1), (-width, -width - 1)].map(|(start, room)| {
            (
                marker + vec2(start, 0),
                Box2D::from_origin_and_size(marker + vec2(room, 0), size2(width + 1, 1)),
            )
        });
        if let Some((at, room)) =
            sides.into_iter().find(|(_, room)| width > 0 && self.is_free(*room))
        {
            self.take(room);
            self.labels.push(Label { at, text: text.into(), style, dot: None });
        }
    }

    /// Writes `text` centred on `at`, or beside a dot there, with `gap` free columns
    /// around it. Returns whether there was room.
    pub fn place(
        &mut self,
        text: &str,
        style: LabelStyle,
        at: SheetCell,
        has_dot: bool,
        gap: i64,
    ) -> bool {
        let width = text.width() as i64;
        let is_near = |other: &SheetCell| {
            (other.x - at.x).abs().max((other.y - at.y).abs() * 2) < REPEAT_DISTANCE
        };
        if width == 0 || self.written.get(text).is_some_and(|others| others.iter().any(is_near)) {
            return false;
        }
        let sides: &[_] = if has_dot {
            &[vec2(1, 0), vec2(-width, 0)]
        } else {
            &[vec2(-width / 2, 0), vec2(-width / 2, 1), vec2(-width / 2, -1)]
                [..if style.is_capitals { 3 } else { 1 }]
        };
        let cells = |start: SheetCell| {
            let text = Box2D::from_origin_and_size(start, size2(width, 1));
            if has_dot { text.union(&Box2D::from_origin_and_size(at, size2(1, 1))) } else { text }
        };
        let Some(start) = sides
            .iter()
            .map(|&side| at + side)
            .find(|&start| self.is_free(cells(start).inflate(gap, (gap + 1) / 3)))
        else {
            return false;
        };
        self.take(cells(start));
        self.written.entry(text.into()).or_default().push(at);
        self.labels.push(Label { at: start, text: text.into(), style, dot: has_dot.then_some(at) });
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_neither_overlap_nor_repeat_and_wide_ones_count_double() {
        let mut board = Board::new(Box2D::from_size(size2(200, 50)));
        let style =
            LabelStyle { color: [0; 3], is_bold: false, is_italic: false, is_capitals: false };
        let mut place = |text, x| board.place(text, style, SheetCell::new(x, 9), false, 1);
        assert_eq!(
            [
                place("東京都", 20),
                place("ab", 24),
                place("ab", 25),
                place("東京都", 60),
                place("東京都", 90)
            ],
            [true, false, true, false, true]
        );
    }
}
