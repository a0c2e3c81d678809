//! What the JSON around an object says about it.

use std::borrow::Cow;
use std::sync::Arc;

use super::esri::Schema;
use super::systems::{Stated, Systems};
use crate::features::Value;
use crate::formats::json::Json;

#[derive(Clone, Default)]
pub(super) struct Scope {
    pub crs: Stated,
    /// What an Esri feature set says about its features.
    pub schema: Option<Arc<Schema>>,
    /// The key of the list that the object is in.
    pub list_name: String,
    /// How many lists are around the object.
    pub depth: usize,
    /// The fields of the records around the list, such as a vehicle's name beside its positions.
    pub inherited: Vec<(String, Value)>,
}

impl Scope {
    /// The scope within `object`, which may state a CRS of its own.
    pub fn within(&self, object: &Json, systems: &mut Systems) -> Cow<'_, Self> {
        let mut stated =
            object.members().iter().filter_map(|(key, value)| systems.stated_by(key, value));
        match stated.next() {
            Some(crs) => Cow::Owned(Self { crs: Some(crs), ..self.clone() }),
            None => Cow::Borrowed(self),
        }
    }
}
