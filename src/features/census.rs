//! `Census` counts and bounds features batch by batch, with the same result as for one set.

use super::counts::Counts;
use super::extent::Extent;
use super::native::{Envelope, NativeBounds};
use super::set::FeatureSet;
use crate::coords::Bounds;

#[derive(Default)]
pub(crate) struct Census {
    pub feature_count: u64,
    counts: Counts,
    extent: Extent,
    native_bounds: NativeBounds,
}

impl Census {
    pub fn add(&mut self, batch: &FeatureSet) {
        if batch.is_empty() {
            return;
        }
        let own = batch.native_bounds().map_or(NativeBounds::Undefined, NativeBounds::Measured);
        self.native_bounds =
            if self.feature_count == 0 { own } else { self.native_bounds.union(own) };
        self.feature_count += batch.len() as u64;
        self.counts.merge(batch.counts());
        for span in batch.shown().own_extent().spans() {
            self.extent.add(span);
        }
    }

    pub fn vertex_count(&self) -> usize {
        self.counts.vertices
    }

    /// Describes the content in words, such as "2 points, 1 area".
    pub fn summary(&self) -> String {
        self.counts.summary()
    }

    /// These leave out how far a straight edge of a projected CRS bends, as GDAL's do.
    pub fn reported_bounds(&self) -> Option<Bounds> {
        self.extent.reported_bounds()
    }

    pub fn native_bounds(&self) -> Option<Envelope> {
        if let NativeBounds::Measured(bounds) = self.native_bounds { Some(bounds) } else { None }
    }
}
