//! Decides whether latitude or longitude comes first in a table that does not say.
//!
//! The rows are read in both orders, since a number beyond 90 cannot be a latitude. One order is
//! then used for all rows.

use super::cell::Content;
use super::columns::{Columns, Order};
use super::error::COLUMN_ADVICE;
use super::layout::Layout;
use super::sniff::SAMPLE_ROWS;
use super::syntax::{Row, Rows};

/// If there are more rows than this, evenly spaced ones are tried.
const MAX_TALLIED_ROWS: usize = 20_000;
/// A text shorter than this is assumed to be the whole table, with a complete last line.
const SHORT_TEXT_BYTES: usize = 4096;

/// Counts the rows that are valid in each order.
#[derive(Default)]
struct Tally {
    only_lat_first: usize,
    only_lon_first: usize,
    /// The rows that are valid in both orders, and give a different position in each.
    either: usize,
}

impl Tally {
    fn count<'a>(
        rows: impl Iterator<Item = Row<'a>>,
        [lat_first, lon_first]: [&Layout; 2],
    ) -> Self {
        let mut tally = Self::default();
        let mut cells = Vec::new();
        for row in rows {
            match [lat_first, lon_first].map(|layout| layout.read(row, &mut cells)) {
                [Content::Point(one, ..), Content::Point(other, ..)] => {
                    tally.either += usize::from(one != other);
                }
                [Content::Point(..), _] => tally.only_lat_first += 1,
                [_, Content::Point(..)] => tally.only_lon_first += 1,
                _ => {}
            }
        }
        tally
    }

    fn total(&self) -> usize {
        self.only_lat_first + self.only_lon_first + self.either
    }

    /// Whether enough rows are valid only with the longitude first: a fifth of all rows, or at
    /// least two rows and 1%, since a single odd row among many is more likely a mistake. They must
    /// also be more than twice as many as the rows that are valid only with the latitude first.
    fn shows_lon_first(&self) -> bool {
        let is_common = self.only_lon_first * 5 >= self.total()
            || self.only_lon_first >= 2 && self.only_lon_first * 100 >= self.total();
        self.only_lon_first > self.only_lat_first * 2 && is_common
    }
}

/// Returns the layout with its order decided. `start` is the text that has been read so far, and
/// `survey` holds lines from all over the file.
pub(super) fn settle(mut layout: Layout, start: &str, survey: &str) -> Layout {
    let is_undecided = match layout.columns {
        Columns::Pair { .. } => layout.is_guessed,
        Columns::One(_) => layout.order.is_none(),
    };
    if !is_undecided || layout.system.is_some() {
        return with_note_on_guess(layout, None);
    }
    layout.order = Some(Order::LatitudeFirst);
    let swapped = swapped(&layout);
    let rows = |text| Rows { rest: text, line: 1, delimiter: layout.delimiter, is_last: true };
    let first_rows = Tally::count(rows(start).take(SAMPLE_ROWS), [&layout, &swapped]);
    if first_rows.total() == 0 {
        return with_note_on_guess(layout, None);
    }
    let text = if !survey.is_empty() {
        survey
    } else if start.len() < SHORT_TEXT_BYTES {
        start
    } else {
        // The last line that has been read may be incomplete.
        start.rsplit_once('\n').map_or(start, |(whole_lines, _)| whole_lines)
    };
    let step = text.lines().count() / MAX_TALLIED_ROWS + 1;
    let tally = Tally::count(rows(text).step_by(step), [&layout, &swapped]);
    // If no row settles the order, a pair such as `[2.35, 48.85]` was probably copied from GeoJSON.
    let has_arrays = |text: &str| text.contains('[') && text.contains(']');
    if tally.shows_lon_first() {
        with_note_on_guess(swapped, Some("some first numbers cannot be latitudes"))
    } else if tally.only_lat_first == 0
        && first_position(&layout, start).is_some_and(|cell| has_arrays(&cell))
    {
        with_note_on_guess(swapped, Some("arrays have that order in GeoJSON"))
    } else {
        with_note_on_guess(layout, None)
    }
}

/// The same layout with the longitude first.
fn swapped(layout: &Layout) -> Layout {
    let mut swapped = Layout { order: Some(Order::LongitudeFirst), ..layout.clone() };
    if let Columns::Pair { lat, lon } = layout.columns {
        swapped.columns = Columns::Pair { lat: lon, lon: lat };
        swapped.allows_other_notations = false;
        swapped.coordinates.reverse();
    }
    swapped
}

/// The position cell of the first row that holds a valid point.
fn first_position(layout: &Layout, text: &str) -> Option<String> {
    let mut rows = Rows { rest: text, line: 1, delimiter: layout.delimiter, is_last: true };
    let mut cells = Vec::new();
    rows.find(|&row| matches!(layout.read(row, &mut cells), Content::Point(..)))?;
    Some(cells.get(layout.columns.both()[0])?.to_string())
}

/// Adds notes about what was guessed. `why_swapped` is the reason for reading the longitude first,
/// if that was decided.
fn with_note_on_guess(mut layout: Layout, why_swapped: Option<&str>) -> Layout {
    // A bare position, a bare `lat,lon` pair or a bare `x,y` pair needs no note.
    let is_conventional = layout.headers.is_empty()
        && match layout.columns {
            Columns::Pair { lat, lon } => {
                layout.width == 2 && (lat < lon) == layout.system.is_none()
            }
            Columns::One(_) => layout.width == 1,
        };
    if layout.is_guessed && !is_conventional {
        layout.notes.push(format!("read {}; if that is wrong, {COLUMN_ADVICE}", layout.describe()));
    }
    if let (Columns::One(_), Some(reason)) = (layout.columns, why_swapped) {
        layout.notes.push(format!("read the longitude first in every row, since {reason}"));
    }
    layout
}
