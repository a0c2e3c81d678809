//! Finds the feature of a large layer that comes after or before another.

use std::ops::{ControlFlow, Range};

use super::{Selection, rows_of};
use crate::features::source::{Columns, Query, ScanError};
use crate::widget::inquiry::Watch;

/// A source is only read forwards, so the search backwards looks at windows that double from this.
const FIRST_WINDOW_ROWS: u64 = 64;

fn rows_only(rows: Range<u64>) -> Query {
    Query { rows: Some(rows), columns: Columns::NONE, ..Query::default() }
}

impl Selection {
    /// The first selected row after `row`, or the first of all.
    pub fn row_after(&self, row: Option<u64>, watch: &dyn Watch) -> Result<Option<u64>, ScanError> {
        let mut start = row.map_or(0, |row| row.saturating_add(1));
        let mut found = None;
        // A short window spares a server the first large batch, and usually holds the answer.
        for end in [start.saturating_add(FIRST_WINDOW_ROWS), u64::MAX] {
            self.scan(rows_only(start..end), watch, |batch| {
                found = rows_of(&batch).next();
                if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
            if found.is_some() {
                break;
            }
            start = end;
        }
        Ok(found)
    }

    /// The last selected row before `row`, or the last of all.
    pub fn row_before(
        &self,
        row: Option<u64>,
        watch: &dyn Watch,
    ) -> Result<Option<u64>, ScanError> {
        let mut end = row.unwrap_or(u64::MAX);
        // Row numbers may have gaps, so the last one can be far higher than their count.
        let mut start = row.unwrap_or(self.source.describe().count);
        let mut window = FIRST_WINDOW_ROWS;
        let mut found = None;
        while found.is_none() && end > 0 {
            start = start.saturating_sub(window);
            self.scan(rows_only(start..end), watch, |batch| {
                found = rows_of(&batch).last().or(found);
                ControlFlow::Continue(())
            })?;
            end = start;
            window = window.saturating_mul(2);
        }
        Ok(found)
    }
}
