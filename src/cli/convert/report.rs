//! Prints the warnings and errors of a conversion on stderr, and decides its exit code.

use std::fmt::Display;

use super::rows::Converted;
use super::sample::{Outcome, Tally};
use super::warning::warn_over_bar;
use crate::cli::failure::Failure;
use crate::text::number::grouped;

/// The most failed rows that are listed one by one, and likewise the most rows with a warning.
/// Further rows are only counted.
const MAX_LISTED_ROWS: u64 = 20;

#[derive(Default)]
pub(super) struct Report {
    failed_rows: u64,
    rows_with_warnings: u64,
    marked_rows: u64,
    summary_rows: u64,
    has_met_damage: bool,
    /// The notes on accuracy that have been printed. Each is printed only once.
    remarks: Vec<String>,
}

impl Report {
    /// Reports on one chunk of rows. `name` is the name of the input.
    pub fn add(&mut self, name: &str, converted: Converted) {
        list_rows(name, converted.errors, &mut self.failed_rows);
        list_rows(name, converted.warnings, &mut self.rows_with_warnings);
        self.marked_rows += converted.marked_rows;
        for remark in converted.remarks.into_iter().flatten() {
            if !self.remarks.contains(&remark) {
                warn_over_bar(remark.clone());
                self.remarks.push(remark);
            }
        }
    }

    pub fn add_summary_rows(&mut self, name: &str, lines: Vec<u64>) {
        let message = "it sums up the rows above, so its new cells are empty";
        let messages = lines.into_iter().map(|line| (line, message)).collect();
        list_rows(name, messages, &mut self.summary_rows);
    }

    /// Says how many rows the sampled files had no plain answer for.
    pub fn add_tallies(&mut self, name: &str, tallies: Vec<Tally>) {
        for Tally { file, outcome, rows } in tallies {
            self.has_met_damage |= outcome == Outcome::Damaged;
            if let Some([one, several]) = outcome.remarks(&file) {
                let remark = if rows == 1 { one } else { several };
                warn_over_bar(format!("{name}: {} {remark}", grouped(rows as f64)));
            }
        }
    }

    /// Gives the totals if some rows were not listed. Fails if any row could not be converted.
    pub fn finish(self, name: &str) -> Result<(), Failure> {
        if self.rows_with_warnings > MAX_LISTED_ROWS {
            warn_over_bar(format!(
                "{name}: {} rows in all may have been misread",
                grouped(self.rows_with_warnings as f64)
            ));
        }
        if self.marked_rows > 0 {
            let count = grouped(self.marked_rows as f64);
            let rows = if self.marked_rows == 1 { "row is" } else { "rows are" };
            let failed = match self.failed_rows {
                0 => String::new(),
                count => format!(", besides {} not converted", grouped(count as f64)),
            };
            warn_over_bar(format!(
                "{name}: {count} {rows} doubtful{failed}; the column \"doubt\" says why"
            ));
        }
        match self.failed_rows {
            0 if self.has_met_damage => Err(Failure::Silent(1)),
            0 => Ok(()),
            // Every failed row has been listed, so there is nothing to add.
            1..=MAX_LISTED_ROWS => Err(Failure::Silent(1)),
            count => Err(Failure::Failed(format!(
                "{name}: {} rows in all were not converted",
                grouped(count as f64)
            ))),
        }
    }
}

/// Adds the rows to `count`, and prints their messages as long as the count is within the limit.
fn list_rows(name: &str, messages: Vec<(u64, impl Display)>, count: &mut u64) {
    for (line, message) in messages {
        *count += 1;
        if *count <= MAX_LISTED_ROWS {
            warn_over_bar(format!("{name}: line {line}: {message}"));
        }
    }
}
