//! Finds the rows that a table of a large layer starts with, in the file's order or sorted.

use std::ops::ControlFlow;

use super::Selection;
use crate::features::source::{Columns, Query, ScanError};
use crate::features::{Column, FeatureSet};
use crate::widget::inquiry::Watch;

impl Selection {
    /// The first features with all their columns, as many as fit both limits but at least one, and
    /// whether they are all that there are.
    pub fn first(
        &self,
        max_rows: usize,
        max_bytes: u64,
        watch: &dyn Watch,
    ) -> Result<(FeatureSet, bool), ScanError> {
        let mut first = self.empty_set();
        let mut bytes = 0;
        let mut is_all = true;
        self.scan(Query::default(), watch, |mut batch| {
            if batch.is_empty() {
                return ControlFlow::Continue(());
            }
            let row_bytes = batch.bytes().div_ceil(batch.len() as u64).max(1);
            let room_by_size = (max_bytes.saturating_sub(bytes) / row_bytes) as usize;
            let room = room_by_size.max(usize::from(first.is_empty())).min(max_rows - first.len());
            is_all = batch.len() <= room;
            batch.retain(|index| index < room);
            bytes += row_bytes * batch.len() as u64;
            first.append(batch);
            if is_all { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok((first, is_all))
    }

    /// The row numbers of the first `limit` features in the order of `Column::sorted`, and the
    /// number of all features.
    pub fn top_rows(
        &self,
        column: &Column,
        is_descending: bool,
        limit: usize,
        watch: &dyn Watch,
    ) -> Result<(Vec<u64>, u64), ScanError> {
        let top_of =
            |set: &FeatureSet| column.in_batch(set).first_sorted(set, is_descending, limit);
        let keep_top = |set: &mut FeatureSet| {
            let mut is_top = vec![false; set.len()];
            for index in top_of(set) {
                is_top[index] = true;
            }
            set.retain(|index| is_top[index]);
        };
        let mut top = self.empty_set();
        let mut count = 0;
        let query =
            Query { columns: Columns::Named(vec![column.name().into()]), ..Query::default() };
        self.scan(query, watch, |mut batch| {
            if !batch.is_empty() {
                count += batch.len() as u64;
                keep_top(&mut batch);
                top.append(batch);
                keep_top(&mut top);
            }
            ControlFlow::Continue(())
        })?;
        Ok((top_of(&top).into_iter().map(|index| top.row_of(index)).collect(), count))
    }
}
