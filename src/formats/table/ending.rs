//! Notices that a table has been cut short. That shows only if its last row has no line ending, and
//! lacks cells or a closing quote.

use std::borrow::Cow;

use super::layout::Layout;
use super::syntax::Row;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cut {
    /// A coordinate may have lost digits, so the row must not be drawn.
    InPosition,
    AfterPosition,
}

#[derive(Default)]
pub(super) struct Ending {
    /// Whether the table leaves out the empty cells at the ends of its rows.
    has_short_rows: bool,
}

impl Ending {
    /// Must be given each row of data in turn. Returns where the row has been cut, if it has.
    pub fn cut_in(&mut self, row: Row, cells: &[Cow<str>], layout: &Layout) -> Option<Cut> {
        let is_short = cells.len() < layout.width;
        if !row.line_ending.is_empty() {
            self.has_short_rows |= is_short;
            return None;
        }
        layout.delimiter?;
        let has_open_quote = row.text.matches('"').count() % 2 == 1
            && cells.iter().any(|cell| cell.starts_with('"'));
        if !(has_open_quote || is_short && !self.has_short_rows) {
            return None;
        }
        let is_whole = |&column: &usize| column + 1 < cells.len();
        let has_position = layout.columns.both().iter().all(is_whole);
        Some(if has_position { Cut::AfterPosition } else { Cut::InPosition })
    }
}
