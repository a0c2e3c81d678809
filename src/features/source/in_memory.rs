//! A `FeatureSet` as a source, so that code which asks a source serves every layer of features.

use super::{Cluster, Description, FeatureSource, Query, ScanError, TakeBatch};
use crate::coords::Bounds;
use crate::features::feature::Feature;
use crate::features::id::Id;
use crate::features::provenance::Provenance;
use crate::features::set::FeatureSet;

/// How many features are looked at for each batch of a scan.
const FEATURES_PER_BATCH: usize = 8192;

impl FeatureSource for FeatureSet {
    fn describe(&self) -> Description {
        Description {
            schema: self.schema(),
            provenance: self.provenance.clone(),
            count: self.len() as u64,
            extent: self.store().extent().bounds(),
            native_extent: self.native_bounds(),
            has_index: true,
            ..Description::default()
        }
    }

    fn clusters(&self, bounds: Option<Bounds>, limit: usize) -> Result<Vec<Cluster>, ScanError> {
        let run_length = self.len().div_ceil(limit.max(1)).max(FEATURES_PER_BATCH);
        let cluster = |start: usize| {
            let run = start..self.len().min(start + run_length);
            let count = run.len() as u64;
            Some(Cluster { bounds: self.store().extent_of(run).bounds()?, count })
        };
        let all = (0..self.len()).step_by(run_length).filter_map(cluster);
        Ok(all
            .filter(|cluster| bounds.is_none_or(|wanted| cluster.bounds.overlaps(&wanted)))
            .collect())
    }

    fn scan(&self, query: &Query, take: TakeBatch) -> Result<(), ScanError> {
        if query.wants_all() {
            // This copies no feature, so it need not be split.
            let mut all = Self::default();
            all.append(self.clone());
            _ = take(without_provenance(all));
            return Ok(());
        }
        let is_wanted = |&index: &usize| {
            let overlaps =
                |wanted| self.store().bounds_of(index).is_some_and(|own| own.overlaps(&wanted));
            query.picks(self.row_of(index), false) && query.bounds.is_none_or(overlaps)
        };
        for start in (0..self.len()).step_by(FEATURES_PER_BATCH) {
            let run = start..self.len().min(start + FEATURES_PER_BATCH);
            let wanted: Vec<_> = run.filter(is_wanted).collect();
            if take(without_provenance(self.select(&wanted))).is_break() {
                break;
            }
        }
        Ok(())
    }

    fn feature_with_id(&self, id: &Id) -> Result<Option<(u64, Feature)>, ScanError> {
        let has_ids = || (0..self.len()).any(|index| self.store().id_of(index).is_some());
        let by_row = || {
            let row = u64::try_from(id.to_value().as_i64()?).ok()?;
            if has_ids() { None } else { (0..self.len()).find(|&index| self.row_of(index) == row) }
        };
        let index = self.index_of(id).or_else(by_row);
        Ok(index.map(|index| (self.row_of(index), self.feature(index).into_owned())))
    }
}

/// The description has the set's notes and problems already, and they must not count twice.
fn without_provenance(mut batch: FeatureSet) -> FeatureSet {
    batch.provenance = Provenance { crs: batch.provenance.crs, ..Provenance::default() };
    batch
}
