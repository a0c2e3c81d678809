//! Inserts and removes features, and keeps the set's index, fields and counts in step.

use std::mem::take;

use super::{Change, Entry, FeatureSet};
use crate::coords::MercatorBox;
use crate::features::feature::Feature;
use crate::features::geometry::Geometry;
use crate::features::id::Id;
use crate::features::index::Projected;
use crate::features::style::Style;

/// A batch with fewer edits than this always changes the index in place.
const MIN_EDITS_FOR_REBUILD: usize = 100;
/// Moving one point within an R-tree takes as long as bulk-loading this many points.
const POINTS_PER_EDIT: usize = 20;

impl FeatureSet {
    /// Adds a feature. If the set has a feature with the same id, that one is replaced and
    /// returned.
    pub fn insert(&mut self, feature: Feature) -> Option<Feature> {
        self.insert_tracked(feature).previous
    }

    /// Removes and returns the feature with this id, if there is one.
    pub fn remove(&mut self, id: impl Into<Id>) -> Option<Feature> {
        self.remove_tracked(&id.into()).previous
    }

    /// Like `insert`, but also reports which parts of the map have changed.
    pub(crate) fn insert_tracked(&mut self, mut feature: Feature) -> Change {
        let mut change = Change::default();
        self.clear_cached_results();
        // Count the new feature before removing the old one. A field that only this feature has
        // then keeps its position in the list of fields.
        self.fields.add(&mut feature);
        self.counts.add(&feature.parts);
        self.has_had_motion |= feature.motion.is_some();
        let old_index = feature.id().and_then(|id| self.by_id.get(id)).copied();
        let index = old_index.unwrap_or(self.len());
        if old_index.is_some() {
            change.old_extents = self.remove_from_index(index);
        } else if let Some(id) = feature.id() {
            self.by_id.insert(id.clone(), index);
        }
        if let Some(Entry::Whole { feature: stored, .. }) = self.entries.get_mut(index) {
            let previous = std::mem::replace(&mut **stored, feature);
            change.previous = Some(self.remove_from_counts(previous));
        } else {
            self.entries.push(Entry::Whole {
                feature: Box::new(feature),
                paint_order: self.next_paint_order,
            });
            self.next_paint_order += 1;
        }
        let projected = self.projected(index);
        change.new_extents = projected.extents();
        self.index.insert(projected);
        change
    }

    /// Like `remove`, but also reports which parts of the map have changed. The last feature moves
    /// to the index of the removed one.
    pub(crate) fn remove_tracked(&mut self, id: &Id) -> Change {
        let Some(index) = self.by_id.remove(id) else { return Change::default() };
        self.clear_cached_results();
        let mut change = Change { old_extents: self.remove_from_index(index), ..Change::default() };
        let last = self.len() - 1;
        // The spatial index refers to features by index, so the one that moves must be reinserted.
        if index < last {
            self.remove_from_index(last);
        }
        self.styling.swap_remove(index, self.len());
        if let Entry::Whole { feature, .. } = self.entries.swap_remove(index) {
            change.previous = Some(self.remove_from_counts(*feature));
        }
        if index < last {
            self.index.insert(self.projected(index));
            // A file can give one id to several features, so check that the id points to this one.
            if let Some(moved_id) = self.entries[index].whole().and_then(Feature::id)
                && let Some(moved_index) = self.by_id.get_mut(moved_id)
                && *moved_index == last
            {
                *moved_index = index;
            }
        }
        change
    }

    /// Runs `edit`, which makes about `count` changes. For many changes, the index of points is
    /// rebuilt afterwards instead of being updated, so `edit` must not search for points by
    /// position.
    pub(in crate::features) fn with_many_edits(
        &mut self,
        count: usize,
        edit: impl FnOnce(&mut Self),
    ) {
        if count < MIN_EDITS_FOR_REBUILD.max(self.len() / POINTS_PER_EDIT) {
            return edit(self);
        }
        self.index.drop_points();
        edit(self);
        let mut projected = Projected::with_capacity(self.counts.points);
        for index in 0..self.len() {
            let feature = self.feature(index);
            for point in feature.parts.iter().filter(|part| matches!(part, Geometry::Point(_))) {
                // The index stores no paint order or style for a point.
                projected.add(index, 0, std::slice::from_ref(point), Style::default());
            }
        }
        self.index.set_points(projected);
    }

    /// Removes the features for whose index `should_keep` is false. The set keeps all of its fields, even
    /// those that only the removed features had.
    pub(crate) fn retain(&mut self, should_keep: impl Fn(usize) -> bool) {
        let keep_flags: Vec<_> = (0..self.len()).map(should_keep).collect();
        if !keep_flags.contains(&false) {
            return;
        }
        let kept = (0..self.len()).filter(|&index| keep_flags[index]);
        self.row_numbers = kept.map(|index| self.row_of(index)).collect();
        let mut keep_flags = keep_flags.into_iter();
        self.entries.retain(|_| keep_flags.next() == Some(true));
        let rebuilt = Self::from_entries(
            take(&mut self.entries),
            take(&mut self.rows),
            take(&mut self.fields),
        );
        let Self { entries, rows, by_id, index, fields, counts, .. } = rebuilt;
        *self = Self { entries, rows, by_id, index, fields, counts, ..take(self) };
        self.remeasure_native_bounds();
        self.clear_cached_results();
    }

    /// Removes a feature from the spatial index, and returns the extents that it covered.
    fn remove_from_index(&mut self, index: usize) -> Vec<MercatorBox> {
        let projected = self.projected(index);
        self.index.remove(&projected);
        projected.extents()
    }

    fn remove_from_counts(&mut self, feature: Feature) -> Feature {
        self.fields.remove(&feature);
        self.counts.remove(&feature.parts);
        feature
    }
}
