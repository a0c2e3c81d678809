//! Inserts and removes features, and keeps the set's fields and counts in step.

use super::FeatureSet;
use crate::features::feature::Feature;
use crate::features::id::Id;
use crate::features::store::Change;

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
        // Count the new feature before removing the old one. A field that only this feature has
        // then keeps its position in the list of fields.
        self.fields.add(&mut feature);
        self.counts.add(&feature.parts);
        let change = self.store.insert(feature);
        self.settle(change)
    }

    /// Like `remove`, but also reports which parts of the map have changed. The last feature moves
    /// to the index of the removed one.
    pub(crate) fn remove_tracked(&mut self, id: &Id) -> Change {
        let Some(index) = self.index_of(id) else { return Change::default() };
        self.styling.swap_remove(index, self.len());
        let change = self.store.swap_remove(index, id);
        self.settle(change)
    }

    /// Forgets all that was known of the feature that has been replaced or removed.
    fn settle(&mut self, change: Change) -> Change {
        self.clear_cached_results();
        if let Some(previous) = &change.previous {
            self.fields.remove(previous);
            self.counts.remove(&previous.parts);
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
        let is_paused = self.store.pause_indexing(count);
        edit(self);
        if is_paused {
            self.store.resume_indexing();
        }
    }
}
