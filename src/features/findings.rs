//! The faults that only a file's reader can see, because it repairs a record or leaves it out before
//! a feature exists. `check` adds those that show in the features themselves.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::fault::{Fault, FaultKind};
use super::id::Id;

/// How many faults are listed. Further ones are only counted.
const MAX_LISTED_FAULTS: usize = 10_000;

/// Counts all faults, and lists the first ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Faults {
    pub listed: Vec<Fault>,
    pub counts: BTreeMap<FaultKind, u64>,
}

impl Faults {
    /// A kind is always listed a few times, so that a flood of another kind cannot hide it.
    pub fn add(&mut self, kind: FaultKind, fault: impl FnOnce() -> Fault) {
        const MIN_LISTED_OF_KIND: u64 = 100;
        let count = self.counts.entry(kind).or_default();
        *count += 1;
        if self.listed.len() < MAX_LISTED_FAULTS || *count <= MIN_LISTED_OF_KIND {
            self.listed.push(fault());
        }
    }

    pub fn merge(&mut self, later: &Self) {
        let mut unlisted = later.counts.clone();
        for fault in &later.listed {
            self.add(fault.kind, || fault.clone());
            unlisted.entry(fault.kind).and_modify(|count| *count -= 1);
        }
        for (kind, count) in unlisted {
            *self.counts.entry(kind).or_default() += count;
        }
    }

    pub fn count(&self) -> u64 {
        self.counts.values().sum()
    }
}

/// What the reader of a file, or of one batch, has found. It is cheap to clone.
#[derive(Clone, Default)]
pub(crate) struct Findings {
    /// The faults of features that were kept, each with its row number.
    pub in_features: Arc<Vec<Fault>>,
    /// The faults of the records that were left out.
    pub left_out: Arc<Faults>,
    /// Whether the reader has validated the geometry in the file's own coordinates.
    pub is_validated: bool,
}

impl Findings {
    /// Puts the faults in the order of their rows, which `in_row` needs.
    pub fn sorted(mut self) -> Self {
        if !self.in_features.is_sorted_by_key(|fault| fault.row) {
            Arc::make_mut(&mut self.in_features).sort_by_key(|fault| fault.row);
        }
        self
    }

    pub fn in_row(&self, row: u64) -> &[Fault] {
        let start = self.in_features.partition_point(|fault| fault.row < Some(row));
        let end = self.in_features.partition_point(|fault| fault.row <= Some(row));
        &self.in_features[start..end]
    }

    /// Adds what was found in a later part of the same file.
    pub fn merge(&mut self, later: &Self) {
        if !later.in_features.is_empty() {
            Arc::make_mut(&mut self.in_features).extend_from_slice(&later.in_features);
        }
        if later.left_out.count() > 0 {
            Arc::make_mut(&mut self.left_out).merge(&later.left_out);
        }
        self.is_validated |= later.is_validated;
    }
}

/// Numbers the records that a `Builder` is given, and assigns each fault to its record.
#[derive(Default)]
pub(crate) struct Audit {
    pub findings: Findings,
    /// The row number of the record that is being read.
    pub row: u64,
    /// The faults of that record.
    pub pending: Vec<Fault>,
}

impl Audit {
    /// Notes a fault of the record that is being read. A record has each kind only once.
    pub fn flag(&mut self, fault: Fault) {
        match self.pending.iter_mut().find(|known| known.kind == fault.kind) {
            Some(known) => known.detail = known.detail.take().or(fault.detail),
            None => self.pending.push(fault),
        }
    }

    /// Notes a fault that cannot be assigned to a record.
    pub fn flag_damage(&mut self, describe: impl FnOnce() -> String) {
        let kind = FaultKind::Unreadable;
        let fault = || Fault { detail: Some(describe()), ..Fault::new(kind, None) };
        Arc::make_mut(&mut self.findings.left_out).add(kind, fault);
    }

    /// Ends a record that has become a feature. The feature knows its id.
    pub fn keep_record(&mut self) {
        for fault in self.pending.drain(..) {
            let fault = Fault { row: Some(self.row), ..fault };
            Arc::make_mut(&mut self.findings.in_features).push(fault);
        }
        self.row = self.row.wrapping_add(1);
    }

    /// Ends a record that is left out.
    pub fn skip_record(&mut self, id: Option<&Id>, name: &str) {
        let name = || (!name.is_empty()).then(|| name.into());
        for fault in self.pending.drain(..) {
            let left_out = Arc::make_mut(&mut self.findings.left_out);
            left_out.add(fault.kind, || Fault {
                row: Some(self.row),
                id: id.cloned(),
                name: name(),
                ..fault
            });
        }
        self.row = self.row.wrapping_add(1);
    }
}
