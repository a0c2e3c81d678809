//! Which number is the latitude, where the table does not say. It is decided once, for all rows.

use super::cell::Content;
use super::columns::{Columns, Order};
use super::headers::WAY_OUT;
use super::layout::Layout;
use super::syntax::{Row, Rows};

/// More rows than this are tried at even steps.
const MOST_ROWS: usize = 20_000;

/// How the rows fare in each order.
#[derive(Default)]
struct Tally {
    only_straight: usize,
    only_swapped: usize,
    /// They fit both ways, and then lie in different places.
    either: usize,
}

impl Tally {
    fn of<'a>(rows: impl Iterator<Item = Row<'a>>, [straight, swapped]: [&Layout; 2]) -> Self {
        let mut tally = Self::default();
        let mut cells = Vec::new();
        for row in rows {
            match [straight, swapped].map(|layout| layout.read(row, &mut cells)) {
                [Content::Point(one, _), Content::Point(other, _)] => {
                    tally.either += usize::from(one != other);
                }
                [Content::Point(..), _] => tally.only_straight += 1,
                [_, Content::Point(..)] => tally.only_swapped += 1,
                _ => {}
            }
        }
        tally
    }

    fn total(&self) -> usize {
        self.only_straight + self.only_swapped + self.either
    }

    /// An odd row among many is likelier a mistake than a sign of the order.
    fn shows_swapped(&self) -> bool {
        let is_common = self.only_swapped * 5 >= self.total()
            || self.only_swapped >= 2 && self.only_swapped * 100 >= self.total();
        self.only_swapped > self.only_straight * 2 && is_common
    }
}

/// `start` is the text that has come so far, and `survey` holds lines from all over the file.
pub(super) fn settle(mut layout: Layout, start: &str, survey: &str) -> Layout {
    let is_open = match layout.columns {
        Columns::Pair { .. } => layout.is_guessed,
        Columns::One(_) => layout.order.is_none(),
    };
    if !is_open || layout.system.is_some() {
        return with_note_on_guess(layout, None);
    }
    layout.order = Some(Order::LatitudeFirst);
    let swapped = swapped(&layout);
    let rows = |text| Rows { rest: text, line: 1, delimiter: layout.delimiter, is_last: true };
    let first_rows = Tally::of(rows(start).take(100), [&layout, &swapped]);
    if first_rows.total() == 0 {
        return with_note_on_guess(layout, None);
    }
    // The last line of what has come may be cut short.
    let whole_lines = start.rsplit_once('\n').map_or(start, |(whole, _)| whole);
    let text = if survey.is_empty() && start.len() < 4096 {
        start
    } else if survey.is_empty() {
        whole_lines
    } else {
        survey
    };
    let step = text.lines().count() / MOST_ROWS + 1;
    let tally = Tally::of(rows(text).step_by(step), [&layout, &swapped]);
    let has_arrays = |text: &str| text.contains('[') && text.contains(']');
    if tally.shows_swapped() {
        with_note_on_guess(swapped, Some("some first numbers cannot be latitudes"))
    } else if tally.only_straight == 0
        && first_position(&layout, start).is_some_and(|cell| has_arrays(&cell))
    {
        with_note_on_guess(swapped, Some("arrays have that order in GeoJSON"))
    } else {
        with_note_on_guess(layout, None)
    }
}

fn swapped(layout: &Layout) -> Layout {
    let mut swapped = Layout { order: Some(Order::LongitudeFirst), ..layout.clone() };
    if let Columns::Pair { lat, lon } = layout.columns {
        swapped.columns = Columns::Pair { lat: lon, lon: lat };
        swapped.is_loose = false;
        swapped.coordinates.reverse();
    }
    swapped
}

fn first_position(layout: &Layout, text: &str) -> Option<String> {
    let mut rows = Rows { rest: text, line: 1, delimiter: layout.delimiter, is_last: true };
    let mut cells = Vec::new();
    rows.find(|&row| matches!(layout.read(row, &mut cells), Content::Point(..)))?;
    Some(cells.get(layout.columns.both()[0])?.to_string())
}

/// `why_swapped` is given if the longitude was taken to come first.
fn with_note_on_guess(mut layout: Layout, why_swapped: Option<&str>) -> Layout {
    let is_customary = layout.headers.is_empty()
        && match layout.columns {
            Columns::Pair { lat, lon } => {
                layout.width == 2 && (lat < lon) == layout.system.is_none()
            }
            Columns::One(_) => layout.width == 1,
        };
    if layout.is_guessed && !is_customary {
        layout.notes.push(format!("read {}; if that is wrong, {WAY_OUT}", layout.describe()));
    }
    if let (Columns::One(_), Some(reason)) = (layout.columns, why_swapped) {
        layout.notes.push(format!("read the longitude first in every row, since {reason}"));
    }
    layout
}
