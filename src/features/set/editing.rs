//! Changing a set, and its index with it.

use super::{Change, Entry, FeatureSet};
use crate::coords::MercatorBox;
use crate::features::feature::Feature;
use crate::features::geometry::Geometry;
use crate::features::id::Id;
use crate::features::index::Projected;
use crate::features::style::Style;
use std::mem::take;

const MANY_EDITS: usize = 100;
/// A tree of so many points is made in the time that one is moved within it.
const POINTS_PER_EDIT: usize = 20;

impl FeatureSet {
    /// Adds a feature. It replaces one with the same id, which is returned.
    pub fn insert(&mut self, feature: Feature) -> Option<Feature> {
        self.insert_tracked(feature).previous
    }

    /// Takes out the feature with this id.
    pub fn remove(&mut self, id: impl Into<Id>) -> Option<Feature> {
        self.remove_tracked(&id.into()).previous
    }

    pub(crate) fn insert_tracked(&mut self, mut feature: Feature) -> Change {
        let mut change = Change::default();
        self.forget_overview();
        // Before the old one goes, so that a field which only it has keeps its place.
        self.fields.add(&mut feature);
        self.counts.add(&feature.parts);
        self.has_had_motion |= feature.motion.is_some();
        let known = feature.id().and_then(|id| self.by_id.get(id)).copied();
        let index = known.unwrap_or(self.len());
        if known.is_some() {
            change.old_extents = self.unindex(index);
        } else if let Some(id) = feature.id() {
            self.by_id.insert(id.clone(), index);
        }
        if let Some(Entry::Whole { feature: kept, .. }) = self.entries.get_mut(index) {
            let previous = std::mem::replace(&mut **kept, feature);
            change.previous = Some(self.uncount(previous));
        } else {
            self.entries.push(Entry::Whole { feature: Box::new(feature), rank: self.next_rank });
            self.next_rank += 1;
        }
        let projected = self.projected(index);
        change.new_extents = projected.extents();
        self.index.insert(projected);
        change
    }

    /// The last feature takes the index of the one that is removed.
    pub(crate) fn remove_tracked(&mut self, id: &Id) -> Change {
        let Some(index) = self.by_id.remove(id) else { return Change::default() };
        self.forget_overview();
        let mut change = Change { old_extents: self.unindex(index), ..Change::default() };
        let last = self.len() - 1;
        if index < last {
            self.unindex(last);
        }
        self.styling.swap_remove(index, self.len());
        if let Entry::Whole { feature, .. } = self.entries.swap_remove(index) {
            change.previous = Some(self.uncount(*feature));
        }
        if index < last {
            self.index.insert(self.projected(index));
            let moved = self.entries[index].whole().and_then(Feature::id);
            if let Some(at) = moved.and_then(|id| self.by_id.get_mut(id)).filter(|at| **at == last)
            {
                *at = index;
            }
        }
        change
    }

    /// `edit` makes about `count` changes, and must not look for points by place.
    pub(in crate::features) fn with_many_edits(
        &mut self,
        count: usize,
        edit: impl FnOnce(&mut Self),
    ) {
        if count < MANY_EDITS.max(self.len() / POINTS_PER_EDIT) {
            return edit(self);
        }
        self.index.drop_points();
        edit(self);
        let mut projected = Projected::with_capacity(self.counts.points);
        for index in 0..self.len() {
            let feature = self.feature(index);
            for point in feature.parts.iter().filter(|part| matches!(part, Geometry::Point(_))) {
                projected.add(index, 0, std::slice::from_ref(point), Style::default());
            }
        }
        self.index.set_points(projected);
    }

    /// Keeps its fields, even those that only the others had.
    pub(crate) fn retain(&mut self, is_kept: impl Fn(&Feature) -> bool) {
        let kept: Vec<_> = self.iter().map(|feature| is_kept(&feature)).collect();
        if kept.contains(&false) {
            let mut kept = kept.into_iter();
            self.entries.retain(|_| kept.next() == Some(true));
            let fresh = Self::of_entries(
                take(&mut self.entries),
                take(&mut self.rows),
                take(&mut self.fields),
            );
            let Self { entries, rows, by_id, index, fields, counts, .. } = fresh;
            *self = Self { entries, rows, by_id, index, fields, counts, ..take(self) };
            self.forget_overview();
        }
    }

    /// Returns the extents that it covered.
    fn unindex(&mut self, index: usize) -> Vec<MercatorBox> {
        let projected = self.projected(index);
        self.index.remove(&projected);
        projected.extents()
    }

    fn uncount(&mut self, feature: Feature) -> Feature {
        self.fields.remove(&feature);
        self.counts.remove(&feature.parts);
        feature
    }
}
