//! Reads a source, or the part of it that lies in a box, whole if that is small.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::coords::Bounds;
use crate::features::source::{
    Cluster, Columns, Description, FeatureSource, Query, ScanError, SharedSource, TakeBatch,
};
use crate::features::{Collected, FeatureSet, enclosing, union_of};
use crate::memory::Claim;

/// Returns `None` if the features take more than `max_bytes`.
pub(super) fn read_if_small(
    source: &dyn FeatureSource,
    bounds: Option<Bounds>,
    max_bytes: u64,
) -> Result<Option<FeatureSet>, ScanError> {
    let description = source.describe();
    let mut all = FeatureSet::with_schema(&description.schema, description.provenance);
    let mut claim = Claim::default();
    let mut bytes = 0;
    source.scan(&Query { bounds, ..Query::default() }, &mut |batch| {
        bytes += if batch.is_empty() { 0 } else { batch.bytes() };
        claim.resize(bytes);
        all.append(batch);
        if bytes > max_bytes { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    Ok((bytes <= max_bytes).then_some(all))
}

/// The features that overlap `bounds`: as a set if they take at most `max_bytes`, or else as a source.
pub(super) fn narrow(
    source: &SharedSource,
    bounds: Bounds,
    max_bytes: u64,
) -> Result<Collected, ScanError> {
    if let Some(set) = read_if_small(&**source, Some(bounds), max_bytes)? {
        return Ok(Collected::Whole(set));
    }
    let mut found = Description::default();
    source.scan(&Query { columns: Columns::NONE, ..Query::within(bounds) }, &mut |batch| {
        found.count += batch.len() as u64;
        found.extent = union_of(found.extent.into_iter().chain(batch.shown().bounds()));
        if let Some(native) = batch.native_bounds() {
            found.native_extent = Some(enclosing(found.native_extent, native));
        }
        ControlFlow::Continue(())
    })?;
    Ok(Collected::Indexed(Arc::new(Boxed { source: source.clone(), bounds, found })))
}

struct Boxed {
    source: SharedSource,
    bounds: Bounds,
    /// The count and the extents of the features in the box.
    found: Description,
}

impl Boxed {
    /// A feature must overlap both boxes. The first is the smaller one, for which the source is asked.
    fn boxes(&self, wanted: Option<Bounds>) -> (Bounds, Option<Bounds>) {
        let area = |bounds: Bounds| (bounds.east - bounds.west) * (bounds.north - bounds.south);
        match wanted {
            Some(wanted) if area(wanted) < area(self.bounds) => (wanted, Some(self.bounds)),
            _ => (self.bounds, wanted),
        }
    }
}

impl FeatureSource for Boxed {
    fn describe(&self) -> Description {
        let Description { count, extent, native_extent, .. } = self.found;
        let whole = self.source.describe();
        // A file with several kinds of x and y has no such extent.
        let native_extent = whole.native_extent.and(native_extent);
        Description { count, extent, native_extent, ..whole }
    }

    fn clusters(&self, bounds: Option<Bounds>, limit: usize) -> Result<Vec<Cluster>, ScanError> {
        let (asked, other) = self.boxes(bounds);
        let mut clusters = self.source.clusters(Some(asked), limit)?;
        clusters.retain(|cluster| other.is_none_or(|other| other.overlaps(&cluster.bounds)));
        if clusters.iter().map(|cluster| cluster.count).sum::<u64>() <= 2 * self.found.count {
            return Ok(clusters);
        }
        // The source's own clusters are too coarse to tell what lies in the box.
        Ok(vec![Cluster { bounds: self.found.extent.unwrap_or(asked), count: self.found.count }])
    }

    fn scan(&self, query: &Query, take: TakeBatch) -> Result<(), ScanError> {
        let (asked, other) = self.boxes(query.bounds);
        self.source.scan(&Query { bounds: Some(asked), ..query.clone() }, &mut |batch| match &other
        {
            Some(other) => take(batch.within(other)),
            None => take(batch),
        })
    }
}
