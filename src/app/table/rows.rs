//! `TableRows`: all the rows that a table stands for, in the order in which they are saved.
//!
//! The table lists no row that lacks a position. Such a row is saved all the same, if it passes the
//! filter: in its place if the table is in the file's order, and otherwise at the end.

use std::borrow::Cow;
use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::features::source::Columns;
use crate::features::{Feature, FeatureSet};
use crate::formats::write::{Rows, TakeRow};
use crate::widget::Selection;

/// Some features of a set, in the table's order.
pub(super) struct Listed {
    pub set: Arc<FeatureSet>,
    pub indices: Vec<usize>,
}

pub(super) enum TableRows {
    /// The rows of a layer that is in memory.
    Held { listed: Listed, is_sorted: bool, unplaced: Box<FeatureSet> },
    /// The rows of a large layer. They are read from its source, unless they have all been `sorted`.
    Selected { selection: Box<Selection>, model: Box<FeatureSet>, sorted: Option<Listed> },
}

impl Listed {
    fn features(&self) -> impl Iterator<Item = (u64, Cow<'_, Feature>)> {
        self.indices.iter().map(|&index| (self.set.row_of(index), self.set.feature(index)))
    }
}

impl Rows for TableRows {
    fn model(&self) -> &FeatureSet {
        match self {
            Self::Held { listed, .. } => &listed.set,
            Self::Selected { model, .. } => model,
        }
    }

    fn has_id_field(&self) -> bool {
        match self {
            Self::Held { listed, .. } => listed.set.schema().id_field.is_some(),
            Self::Selected { selection, .. } => {
                selection.source().describe().schema.id_field.is_some()
            }
        }
    }

    fn for_each(&self, columns: Columns, take: TakeRow) -> io::Result<usize> {
        let mut merger = Merger { waiting: FeatureSet::default(), next: 0, take };
        let mut unread_count = self.model().provenance.unread_count;
        match self {
            Self::Held { listed, is_sorted, unplaced } => {
                merger.wait_with((**unplaced).clone())?;
                for (row, feature) in listed.features() {
                    merger.pass((!is_sorted).then_some(row), &feature)?;
                }
            }
            Self::Selected { selection, sorted, .. } => {
                for (_, feature) in sorted.iter().flat_map(Listed::features) {
                    merger.pass(None, &feature)?;
                }
                let mut outcome = Ok(());
                let scanned = selection.scan_with_unplaced(columns, |batch, unplaced| {
                    unread_count += batch.provenance.unread_count;
                    let mut indices = if sorted.is_some() { 0..0 } else { 0..batch.len() };
                    outcome = merger.wait_with(unplaced).and_then(|()| {
                        indices.try_for_each(|index| {
                            merger.pass(Some(batch.row_of(index)), &batch.feature(index))
                        })
                    });
                    if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                });
                scanned.map_err(io::Error::other)?;
                outcome?;
            }
        }
        merger.release_up_to(u64::MAX)?;
        Ok(unread_count)
    }
}

/// Puts the rows without a position back among the others.
struct Merger<'a> {
    waiting: FeatureSet,
    /// The index of the first row in `waiting` that has not been passed on.
    next: usize,
    take: TakeRow<'a>,
}

impl Merger<'_> {
    /// These rows come after all earlier ones, and so does every feature that is still to come.
    fn wait_with(&mut self, unplaced: FeatureSet) -> io::Result<()> {
        if !unplaced.is_empty() {
            self.release_up_to(u64::MAX)?;
            self.waiting = unplaced;
            self.next = 0;
        }
        Ok(())
    }

    /// Passes on a feature, after the waiting rows that come before its `row`.
    fn pass(&mut self, row: Option<u64>, feature: &Feature) -> io::Result<()> {
        if let Some(row) = row {
            self.release_up_to(row)?;
        }
        (self.take)(feature)
    }

    fn release_up_to(&mut self, row: u64) -> io::Result<()> {
        while self.next < self.waiting.len() && self.waiting.row_of(self.next) <= row {
            (self.take)(&self.waiting.feature(self.next))?;
            self.next += 1;
        }
        Ok(())
    }
}
