//! Answers "is this file sound?" for a layer of any size.
//!
//! The first pass gathers what the reader has found, and surveys the features. Only if the survey
//! shows duplicates or outliers does another pass follow, to name them.

mod fingerprint;
mod outliers;
mod repeats;
mod single;

use std::borrow::Cow;

use self::fingerprint::{hash_of, hash_of_parts};
use self::outliers::{Fence, Spread};
use self::repeats::Repeats;
use super::fault::{Fault, FaultKind};
use super::findings::{Faults, Findings};
use super::geometry::Geometry;
use super::id::Id;
use super::provenance::Provenance;
use super::selection::{PassError, Selection};
use super::set::FeatureSet;
use super::source::Columns;
use crate::coords::LatLon;
use crate::text::number::metric;

/// The hashes of the geometries, and those of the ids, each take up to this share of the memory that
/// is allowed, within these numbers of hashes.
const HASH_MEMORY_SHARE: u64 = 4;
const MIN_HASHES: u64 = 1 << 20;
const MAX_HASHES: u64 = 1 << 25;

pub(crate) struct Check<'a> {
    selection: &'a Selection,
    /// What the reader found before the first batch, sorted by row.
    early_findings: Findings,
    /// Where x and y are 0 in the file's own CRS.
    origin: Option<LatLon>,
    geometries: Repeats,
    ids: Repeats,
    spread: Spread,
    faults: Faults,
}

/// A feature, and where it is in its batch.
struct Subject<'a> {
    batch: &'a FeatureSet,
    index: usize,
    parts: Cow<'a, [Geometry]>,
    id: Option<Id>,
}

impl<'a> Check<'a> {
    /// `memory` is the number of bytes that are available.
    pub fn new(selection: &'a Selection, memory: u64) -> Self {
        let provenance = &selection.description.provenance;
        let hash_count = memory / HASH_MEMORY_SHARE / size_of::<u64>() as u64;
        let capacity = hash_count.clamp(MIN_HASHES, MAX_HASHES) as usize;
        Self {
            selection,
            early_findings: provenance.findings.clone().sorted(),
            origin: provenance.crs.as_ref().and_then(|system| system.unproject(Default::default())),
            geometries: Repeats::new(capacity),
            ids: Repeats::new(capacity),
            spread: Spread::default(),
            faults: Faults::default(),
        }
    }

    /// Makes all passes.
    pub fn run(mut self) -> Result<Faults, PassError> {
        let selection = self.selection;
        let provenance = selection.read(self.columns(), |batch| self.survey(batch))?;
        self.finish(&provenance)
    }

    /// The columns that a check reads.
    pub fn columns(&self) -> Columns {
        let schema = &self.selection.description.schema;
        let fields = schema.id_field.into_iter().chain(schema.name_field);
        Columns::Named(fields.map(|index| schema.fields[index].name().to_owned()).collect())
    }

    /// Takes a batch of the first pass, which the caller makes so that it can serve others too.
    pub fn survey(&mut self, batch: &FeatureSet) {
        let findings = batch.provenance.findings.clone().sorted();
        let is_validated = findings.is_validated || self.early_findings.is_validated;
        for index in 0..batch.len() {
            let subject = Subject::new(batch, index);
            let row = batch.row_of(index);
            for fault in self.early_findings.in_row(row).iter().chain(findings.in_row(row)) {
                subject.report(fault.clone(), &mut self.faults);
            }
            if !is_validated {
                for fault in single::invalidities(&subject.parts) {
                    subject.report(fault, &mut self.faults);
                }
            }
            if let Some(position) = single::null_island(&subject.parts, self.origin) {
                subject.report(Fault::new(FaultKind::NullIsland, Some(position)), &mut self.faults);
            }
            if let Some(position) = self.anchor_of(&subject.parts) {
                self.spread.add(position);
            }
            self.compare_with_others(&subject, None);
        }
    }

    /// Makes any further passes. `provenance` is the result of the first.
    pub fn finish(mut self, provenance: &Provenance) -> Result<Faults, PassError> {
        // A record that was left out has no attributes for a filter to test.
        if !self.selection.is_filtered() {
            self.faults.merge(&provenance.findings.left_out);
        }
        let selection = self.selection;
        let mut fence = std::mem::take(&mut self.spread).into_fence();
        loop {
            self.geometries.end_pass();
            self.ids.end_pass();
            if fence.is_none() && !self.geometries.needs_pass() && !self.ids.needs_pass() {
                break;
            }
            let fence = fence.take();
            selection.read(self.columns(), |batch| {
                for index in 0..batch.len() {
                    self.compare_with_others(&Subject::new(batch, index), fence.as_ref());
                }
            })?;
        }
        self.faults.listed.sort_by_key(|fault| (fault.row.is_none(), fault.row, fault.kind));
        Ok(self.faults)
    }

    /// The position by which a feature counts toward the spread. A point at 0,0 has none. It stands
    /// for a missing position, and so is neither an outlier nor a duplicate as well.
    fn anchor_of(&self, parts: &[Geometry]) -> Option<LatLon> {
        if parts.len() == 1 && single::null_island(parts, self.origin).is_some() {
            return None;
        }
        parts.first()?.first_position()
    }

    fn compare_with_others(&mut self, subject: &Subject, fence: Option<&Fence>) {
        let row = || Id::from(subject.batch.row_of(subject.index));
        let fault = |kind, detail| Fault { detail, ..Fault::new(kind, None) };
        if let Some(id) = &subject.id
            && let Some(repeat) = self.ids.add(hash_of(id), row)
        {
            let detail = repeat.original.map(|first| format!("rows {first} and {}", row()));
            subject.report(fault(FaultKind::DuplicateId, detail), &mut self.faults);
        }
        if self.anchor_of(&subject.parts).is_none() {
            return;
        }
        let shown_id = || subject.id.clone().unwrap_or_else(row);
        if let Some(repeat) = self.geometries.add(hash_of_parts(&subject.parts), shown_id) {
            let detail = repeat.original.map(|first| format!("the same as feature {first}"));
            subject.report(fault(FaultKind::DuplicateGeometry, detail), &mut self.faults);
        }
        if let Some(metres) = fence.and_then(|fence| fence.distance_beyond(&subject.parts)) {
            let detail = format!("{} from the middle of the rest", metric(metres, 3));
            subject.report(fault(FaultKind::Outlier, Some(detail)), &mut self.faults);
        }
    }
}

impl<'a> Subject<'a> {
    fn new(batch: &'a FeatureSet, index: usize) -> Self {
        Self { batch, index, parts: batch.store().parts_of(index), id: batch.store().id_of(index) }
    }

    /// A fault that has no place of its own is put on the feature.
    fn report(&self, fault: Fault, faults: &mut Faults) {
        faults.add(fault.kind, || Fault {
            row: Some(self.batch.row_of(self.index)),
            id: self.id.clone(),
            name: Some(self.batch.store().name_of(self.index).into_owned())
                .filter(|name| !name.is_empty()),
            bounds: self.batch.store().bounds_of(self.index),
            position: fault.position.or_else(|| self.batch.representative_point(self.index)),
            ..fault
        });
    }
}
