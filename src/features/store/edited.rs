//! `Edited`: the features that were inserted one by one. They are kept whole, in indexes that can
//! change.

use std::collections::HashMap;

use crate::coords::MercatorBox;
use crate::features::feature::Feature;
use crate::features::geometry::Geometry;
use crate::features::id::Id;
use crate::features::index::{Index, Projected};
use crate::features::style::Style;

#[derive(Clone)]
pub(super) struct Whole {
    pub feature: Box<Feature>,
    /// The feature's position in the painting order. Unlike its index, that never changes.
    pub paint_order: u64,
}

impl Whole {
    pub fn project(&self, index: usize, projected: &mut Projected) {
        let feature = &self.feature;
        projected.add(index, self.paint_order, &feature.parts, feature.style);
        if let Some(motion) = &feature.motion
            && let Some(position) = feature.position()
        {
            projected.add_traces(index, self.paint_order, &motion.traces(position), feature.style);
        }
    }

    pub fn projected(&self, index: usize) -> Projected {
        let mut projected = Projected::default();
        self.project(index, &mut projected);
        projected
    }
}

/// A feature is referred to by its index in the store.
#[derive(Clone, Default)]
pub(super) struct Edited {
    /// The index of the first feature of `tail`. Each feature before it is packed, unless
    /// `replacements` has one in its place.
    tail_start: usize,
    tail: Vec<Whole>,
    replacements: HashMap<usize, Whole>,
    by_id: HashMap<Id, usize>,
    pub index: Index,
    bytes: usize,
}

impl Edited {
    /// No edits of this many packed features.
    pub fn after(packed_count: usize) -> Self {
        Self { tail_start: packed_count, ..Self::default() }
    }

    /// Holds these features, whose ids must all differ, and builds their index in one pass.
    pub fn from_features(features: Vec<Feature>) -> Self {
        let mut edited = Self::default();
        let mut projected = Projected::with_capacity(features.len());
        for (index, feature) in features.into_iter().enumerate() {
            edited.by_id.extend(feature.id().map(|id| (id.clone(), index)));
            edited.bytes += feature.estimated_bytes();
            let whole = Whole { feature: Box::new(feature), paint_order: index as u64 };
            whole.project(index, &mut projected);
            edited.tail.push(whole);
        }
        edited.index = Index::new(projected);
        edited
    }

    /// The index that follows the store's last feature.
    pub fn end(&self) -> usize {
        self.tail_start + self.tail.len()
    }

    pub fn is_empty(&self) -> bool {
        self.tail.is_empty() && self.replacements.is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Whether the feature at this index is still the one in the batches.
    pub fn leaves_packed(&self, index: usize) -> bool {
        index < self.tail_start && (self.replacements.is_empty() || self.get(index).is_none())
    }

    pub fn get(&self, index: usize) -> Option<&Whole> {
        match index.checked_sub(self.tail_start) {
            Some(offset) => self.tail.get(offset),
            None => self.replacements.get(&index),
        }
    }

    pub fn index_of(&self, id: &Id) -> Option<usize> {
        self.by_id.get(id).copied()
    }

    /// Makes `id` refer to the feature at `index`, or to none.
    pub fn set_index_of(&mut self, id: &Id, index: Option<usize>) {
        match (index, self.by_id.get_mut(id)) {
            (Some(index), Some(known)) => *known = index,
            (Some(index), None) => _ = self.by_id.insert(id.clone(), index),
            (None, _) => _ = self.by_id.remove(id),
        }
    }

    /// Takes the feature at `index` out of the spatial index, ahead of a `put` or a `pop`. Returns
    /// the extents that it covered.
    pub fn unlist(&mut self, index: usize) -> Option<Vec<MercatorBox>> {
        let whole = self.get(index)?;
        let projected = whole.projected(index);
        self.bytes -= whole.feature.estimated_bytes();
        self.index.remove(&projected);
        Some(projected.extents())
    }

    /// Stores a feature at `index`, which may be `end()`. Returns the extents that it covers, and
    /// any whole feature that was there.
    pub fn put(&mut self, index: usize, whole: Whole) -> (Vec<MercatorBox>, Option<Whole>) {
        let projected = whole.projected(index);
        let extents = projected.extents();
        self.index.insert(projected);
        self.bytes += whole.feature.estimated_bytes();
        let previous = match index.checked_sub(self.tail_start) {
            None => self.replacements.insert(index, whole),
            Some(offset) if offset == self.tail.len() => {
                self.tail.push(whole);
                None
            }
            Some(offset) => Some(std::mem::replace(&mut self.tail[offset], whole)),
        };
        (extents, previous)
    }

    /// Drops the store's last feature, and returns it unless it was packed.
    pub fn pop(&mut self) -> Option<Whole> {
        self.tail.pop().or_else(|| {
            self.tail_start -= 1;
            self.replacements.remove(&self.tail_start)
        })
    }

    /// Builds the index of points again, after `Index::drop_points`.
    pub fn index_points(&mut self) {
        let mut projected = Projected::with_capacity(self.tail.len());
        let replacements = self.replacements.iter().map(|(index, whole)| (*index, whole));
        for (index, whole) in (self.tail_start..).zip(&self.tail).chain(replacements) {
            let parts = whole.feature.parts.iter();
            for point in parts.filter(|part| matches!(part, Geometry::Point(_))) {
                // The index stores no paint order or style for a point.
                projected.add(index, 0, std::slice::from_ref(point), Style::default());
            }
        }
        self.index.set_points(projected);
    }
}
