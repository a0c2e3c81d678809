//! Reads a few rows when a layer is opened, to see whether its numbers fit its CRS and whether it has
//! anything to draw. A layer that is read by view would otherwise show that only as an empty map.

use std::ops::ControlFlow;

use super::Records;
use super::collector::{Collector, Layer};
use super::findings::Findings;
use super::placement::Placement;
use crate::features::source::{Columns, Description, Query, Thinning};
use crate::features::{FeatureSet, Provenance, Schema};
use crate::formats::error::ReadError;
use crate::formats::format::Dataset;
use crate::formats::system::{SystemError, exceeds_the_globe};

/// If the first look leaves a doubt, about this many rows from all over the layer settle it.
const FAIR_ROWS: u64 = 10_000;

pub(super) struct Sample {
    findings: Findings,
    /// The problems of the rows that were read.
    provenance: Provenance,
}

impl Sample {
    pub fn take(
        records: &dyn Records,
        description: &Description,
        placement: &Placement,
    ) -> Result<Self, ReadError> {
        let read = |thinning, findings| {
            let query = Query { thinning, columns: Columns::NONE, ..Query::default() };
            let mut provenance = Provenance::default();
            let mut take = |batch: FeatureSet| {
                provenance.merge(&batch.provenance);
                ControlFlow::Continue(())
            };
            let layer = Layer { records, description, placement, membership: None };
            let collector = Collector::new(layer, &query, &mut take);
            let findings = collector.for_sample(findings).run()?.unwrap_or_default();
            Ok(Self { findings, provenance })
        };
        let exceeds = |envelope| exceeds_the_globe(placement.system.as_deref(), envelope);
        // Such an extent shows all that a sample could, which saves fetching and decoding pages.
        if records.has_measured_extent()
            && placement.extent.is_some()
            && !description.native_extent.is_some_and(exceeds)
        {
            let mut findings = Findings::default();
            findings.has_parts = true;
            return Ok(Self { findings, provenance: Provenance::default() });
        }
        let first = read(Thinning::default(), Findings::for_first_look())?;
        let is_doubtful = !first.findings.has_parts
            || first.check_strays(placement).is_err()
            || description.native_extent.is_some_and(exceeds);
        let has_read_all = !first.findings.are_enough();
        if has_read_all || !is_doubtful {
            return Ok(first);
        }
        read(Thinning::to_at_most(description.count, FAIR_ROWS), first.findings.for_second_look())
    }

    pub fn starts_beyond_degrees(&self) -> bool {
        self.findings.starts_beyond_degrees
    }

    pub fn has_only_numbers_beyond_degrees(&self) -> bool {
        self.findings.needs_system && !self.findings.has_parts
    }

    pub fn check_strays(&self, placement: &Placement) -> Result<(), SystemError> {
        self.findings.strays.check(placement.system.as_deref())
    }

    /// The refusal of a layer in which the sample has found nothing to draw.
    pub fn emptiness(mut self, description: &Description) -> Option<ReadError> {
        if self.findings.has_parts {
            return None;
        }
        self.provenance.merge(&description.provenance);
        Dataset::from_set(FeatureSet::with_schema(&Schema::default(), self.provenance)).err()
    }
}
