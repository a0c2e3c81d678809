//! A spreadsheet's last row of sums, which can pass for a position.

use std::borrow::Cow;

use super::vocabulary::{self as names, Words};
use crate::coords::LatLon;

/// Sums are often shown with fewer decimals than their rows.
const ROUNDING: f64 = 0.01;

#[derive(Default)]
pub(super) struct Totals {
    latitudes: f64,
    rows: u32,
}

impl Totals {
    /// Counts a row, unless it sums up or averages those before it. Its word alone does not
    /// tell: Total also names filling stations.
    pub fn are_given_by(&mut self, position: LatLon, cells: &[Cow<str>]) -> bool {
        let is_near = |value: f64| (position.lat() - value).abs() < ROUNDING;
        let label =
            || Words::of(cells.iter().find(|cell| !cell.is_empty()).map_or("", |cell| cell));
        let is_summary = self.rows > 1
            && (is_near(self.latitudes) && label().has(names::SUM)
                || is_near(self.latitudes / f64::from(self.rows)) && label().is(names::MEAN));
        if !is_summary {
            self.latitudes += position.lat();
            self.rows += 1;
        }
        is_summary
    }
}
