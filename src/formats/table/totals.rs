//! Detects a spreadsheet's row of sums or averages, which would otherwise be drawn as a position.

use std::borrow::Cow;

use super::vocabulary::{self as names, Words};
use crate::coords::LatLon;

/// How far a total may be off, since totals are often shown with fewer decimals than the rows.
const TOLERANCE: f64 = 0.01;

#[derive(Default)]
pub(super) struct Totals {
    latitude_sum: f64,
    rows: u32,
}

impl Totals {
    /// Whether this row is the sum or average of the earlier rows. If not, it is added to the
    /// running sum. The label and the latitude must both match, because "Total" is also a brand of
    /// filling station.
    pub fn is_summary_row(&mut self, position: LatLon, cells: &[Cow<str>]) -> bool {
        let is_near = |value: f64| (position.lat() - value).abs() < TOLERANCE;
        let label =
            || Words::of(cells.iter().find(|cell| !cell.is_empty()).map_or("", |cell| cell));
        let is_summary = self.rows > 1
            && (is_near(self.latitude_sum) && label().has(names::SUM)
                || is_near(self.latitude_sum / f64::from(self.rows)) && label().is(names::MEAN));
        if !is_summary {
            self.latitude_sum += position.lat();
            self.rows += 1;
        }
        is_summary
    }
}
