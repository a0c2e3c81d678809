//! A batch of changes to a `FeatureSet`. Applying changes together lets the index and the styling
//! be updated once for all of them.

use super::feature::Feature;
use super::id::Id;
use super::set::FeatureSet;
use crate::coords::MercatorBox;

#[derive(Default)]
pub(crate) struct Edits {
    /// The ids to remove. Removals are applied before `placed`.
    pub removed: Vec<Id>,
    /// The features to add. Each replaces any feature with the same id.
    pub placed: Vec<Feature>,
}

impl Edits {
    pub fn is_empty(&self) -> bool {
        self.removed.is_empty() && self.placed.is_empty()
    }
}

impl FeatureSet {
    /// Applies the edits. Returns the extents that must be painted again, or `None` if the styling
    /// has changed so that any feature may look different.
    pub(crate) fn apply(&mut self, edits: Edits) -> Option<Vec<MercatorBox>> {
        let mut touched = Vec::new();
        let mut placed_indices = Vec::new();
        self.with_many_edits(edits.removed.len() + edits.placed.len(), |set| {
            for id in &edits.removed {
                touched.extend(set.remove_tracked(id).old_extents);
            }
            for feature in edits.placed {
                // A feature that replaces another takes its index. A new one goes at the end.
                let old_index = feature.id().and_then(|id| set.index_of(id));
                placed_indices.push(old_index.unwrap_or(set.len()));
                let change = set.insert_tracked(feature);
                touched.extend(change.old_extents.into_iter().chain(change.new_extents));
            }
        });
        let has_new_styling = self.styler().update(&placed_indices);
        if has_new_styling { None } else { Some(touched) }
    }
}
