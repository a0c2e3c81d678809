//! Changes to a set, made together.

use super::feature::Feature;
use super::id::Id;
use super::set::FeatureSet;
use crate::coords::MercatorBox;

#[derive(Default)]
pub(crate) struct Edits {
    /// These come first.
    pub removed: Vec<Id>,
    /// Each in place of any with the same id.
    pub placed: Vec<Feature>,
}

impl Edits {
    pub fn is_empty(&self) -> bool {
        self.removed.is_empty() && self.placed.is_empty()
    }
}

impl FeatureSet {
    /// Returns the extents that were touched, or `None` if any feature may look different.
    pub(crate) fn apply(&mut self, edits: Edits) -> Option<Vec<MercatorBox>> {
        let mut touched = Vec::new();
        let mut placed = Vec::new();
        self.with_many_edits(edits.removed.len() + edits.placed.len(), |set| {
            for id in &edits.removed {
                touched.extend(set.remove_tracked(id).old_extents);
            }
            for feature in edits.placed {
                placed.push(feature.id().and_then(|id| set.index_of(id)).unwrap_or(set.len()));
                let change = set.insert_tracked(feature);
                touched.extend(change.old_extents.into_iter().chain(change.new_extents));
            }
        });
        (!self.keep_up(&placed)).then_some(touched)
    }
}
