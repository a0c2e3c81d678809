//! Bounds the number of different fields in a live layer. Some streams put a time or an id into
//! their keys, so that the names never repeat.

use std::collections::HashSet;
use std::sync::Arc;

use crate::features::{Detail, Feature, FeatureSet};

pub(super) const MAX_FIELDS: usize = 10_000;

/// The names that one batch of edits adds to the fields of a set.
#[derive(Default)]
pub(super) struct NewFields(HashSet<Arc<str>>);

impl NewFields {
    /// Removes the feature's attributes for whose names there is no room. Returns whether it had any.
    pub fn trim(&mut self, feature: &mut Feature, set: &FeatureSet) -> bool {
        let mut has_room = |name: &Arc<str>| {
            set.has_field(name)
                || self.0.contains(name)
                || set.field_count() + self.0.len() < MAX_FIELDS && self.0.insert(name.clone())
        };
        let name_key = feature.name_attribute.map(|index| feature.attributes[index].0.clone());
        let count = feature.attributes.len();
        feature.attributes.retain(|(key, _)| has_room(key));
        if feature.attributes.len() == count {
            return false;
        }
        let holds_name = |(key, _): &(Arc<str>, _)| Some(key) == name_key.as_ref();
        // These refer to attributes by indices that have just changed.
        feature.originals.clear();
        feature.as_written.0.retain(|detail| !matches!(detail, Detail::Key(..)));
        feature.name_attribute = feature.attributes.iter().position(holds_name);
        true
    }
}
