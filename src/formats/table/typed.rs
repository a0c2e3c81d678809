//! Applies a [`Layout`] to a table whose columns have types of their own, as in Parquet. The layout
//! is detected in the first rows, written as CSV. After that, only the cells of positions are text.

use super::cell::Content;
use super::columns::Columns;
use super::coordinate::Coordinate;
use super::layout::Layout;
use super::syntax::{Row, push_row};
use crate::features::Provenance;
use crate::text::clean;

impl Layout {
    /// The columns that a position depends on, of the `count` that the table has.
    pub(in crate::formats) fn position_columns(&self, count: usize) -> Vec<usize> {
        let mut used = self.columns.both().to_vec();
        for axis in &self.coordinates {
            let parts = [axis.minutes_column, axis.seconds_column, axis.hemisphere_column];
            used.extend(parts.into_iter().flatten());
        }
        used.extend(self.system_column.as_ref().map(|stated| stated.column));
        used.extend(self.datum_column);
        (0..count).filter(|column| !self.has_columns_of_csv() || used.contains(column)).collect()
    }

    /// The columns of x and y, if numbers in them are coordinates just as they stand.
    pub(in crate::formats) fn plain_columns(&self) -> Option<[usize; 2]> {
        let Columns::Pair { lat, lon } = self.columns else { return None };
        let is_plain = self.has_columns_of_csv()
            && self.coordinates.iter().all(Coordinate::is_plain)
            && self.system_column.is_none()
            && self.datum.is_none()
            && self.datum_column.is_none();
        is_plain.then_some([lon, lat])
    }

    /// Reads a row's position. Only the cells of the `position_columns` need their text.
    pub(in crate::formats) fn read_texts(&self, cells: &[String]) -> Content {
        let mut line = String::new();
        push_row(&mut line, cells);
        // No header has this line number.
        let row = Row { line: u64::MAX, text: line.trim_end_matches('\n'), line_ending: "\n" };
        self.read(row, &mut Vec::new())
    }

    /// Records where the positions are, and what had to be assumed.
    pub(in crate::formats) fn describe_in(&self, provenance: &mut Provenance) {
        provenance.read_as = Some(clean(&self.describe()));
        for note in &self.notes {
            provenance.note(clean(note));
        }
    }

    /// Whether the columns are those of the CSV. A text may have been divided further, as at spaces.
    fn has_columns_of_csv(&self) -> bool {
        self.delimiter == Some(b',')
    }
}
