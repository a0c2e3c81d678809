//! Detects a spreadsheet's row of sums or averages, which would otherwise be taken for a position.

use super::syntax::{Delimiter, Row, split};
use super::vocabulary::{self as names, Words};

/// How far a total may be off, since totals are often shown with fewer decimals than the rows.
const TOLERANCE: f64 = 0.01;

/// The running sum of a table's latitudes.
pub(crate) struct Totals {
    delimiter: Delimiter,
    latitude_sum: f64,
    rows: u32,
    /// The first two letters of each label of an average.
    mean_starts: Vec<[char; 2]>,
}

impl Totals {
    pub fn new(delimiter: Delimiter) -> Self {
        let mean_starts = names::MEAN.split_whitespace().filter_map(start_of).collect();
        Self { delimiter, latitude_sum: 0.0, rows: 0, mean_starts }
    }

    /// Whether this row is the sum or average of the earlier rows. If not, it is added to the
    /// running sum. The label and the latitude must both match, because "Total" is also a brand of
    /// filling station.
    pub fn is_summary_row(&mut self, latitude: f64, row: Row) -> bool {
        let is_near = |value: f64| (latitude - value).abs() < TOLERANCE;
        let is_summary = self.rows > 1
            && (is_near(self.latitude_sum) && self.labels(row).any(|words| words.has(names::SUM))
                || is_near(self.latitude_sum / f64::from(self.rows)) && self.is_labelled_mean(row));
        if !is_summary {
            self.latitude_sum += latitude;
            self.rows += 1;
        }
        is_summary
    }

    /// In a table of one town, every row is near the average. So the start of the label is checked
    /// before the row is split.
    fn is_labelled_mean(&self, row: Row) -> bool {
        let start = start_of(row.text.trim_start_matches(|c: char| !c.is_alphanumeric()));
        start.is_some_and(|start| self.mean_starts.contains(&start))
            && self.labels(row).next().is_some_and(|words| words.is(names::MEAN))
    }

    /// The words of each cell that is not empty.
    fn labels(&self, row: Row) -> impl Iterator<Item = Words> {
        let mut cells = Vec::new();
        split(row.text, self.delimiter, &mut cells);
        cells.into_iter().filter(|cell| !cell.is_empty()).map(|cell| Words::of(&cell))
    }
}

/// The first two letters of a text in lower case.
fn start_of(text: &str) -> Option<[char; 2]> {
    let mut letters = text.chars().flat_map(char::to_lowercase);
    Some([letters.next()?, letters.next()?])
}
