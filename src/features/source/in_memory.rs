//! A `FeatureSet` as a source, so that code which asks a source serves every layer of features.

use super::{Cluster, Description, FeatureSource, Query, ScanError, TakeBatch};
use crate::coords::Bounds;
use crate::features::schema::Schema;
use crate::features::set::FeatureSet;

impl FeatureSource for FeatureSet {
    fn describe(&self) -> Description {
        Description {
            schema: Schema { fields: self.fields(), ..Schema::default() },
            provenance: self.provenance.clone(),
            count: self.len() as u64,
            extent: self.bounds(),
            native_extent: self.native_bounds(),
            has_index: true,
            ..Description::default()
        }
    }

    fn clusters(&self, _: Option<Bounds>, _: usize) -> Result<Vec<Cluster>, ScanError> {
        let count = self.len() as u64;
        Ok(self.bounds().map(|bounds| Cluster { bounds, count }).into_iter().collect())
    }

    fn scan(&self, query: &Query, take: TakeBatch) -> Result<(), ScanError> {
        let mut batch = self.clone();
        batch.provenance = Default::default();
        batch.retain(|index| {
            let overlaps =
                |wanted| self.feature(index).bounds().is_some_and(|own| own.overlaps(&wanted));
            query.picks(self.row_of(index), false) && query.bounds.is_none_or(overlaps)
        });
        _ = take(batch);
        Ok(())
    }
}
