//! `Typing`: the names and the types of a file's fields, apart from its features.
//!
//! The last row of a file may still change the type of a column or the order of its dates. Features
//! that leave memory before then are stored without a typing, and get the final one when they return.

use std::sync::Arc;

use super::FeatureSet;
use super::written_dates::DateSurveys;
use crate::features::dates::DateOrder;
use crate::features::fields::Fields;
use crate::features::schema::Schema;
use crate::features::store::Keys;
use crate::features::wire::wire_struct;

#[derive(Default)]
pub(crate) struct Typing {
    keys: Arc<Keys>,
    fields: Fields,
    asked_date_order: Option<DateOrder>,
}

wire_struct!(Typing { keys, fields, asked_date_order });

impl Typing {
    pub(in crate::features) fn new(keys: Keys, fields: Fields) -> Self {
        Self { keys: Arc::new(keys), fields, asked_date_order: None }
    }

    /// A field's index never changes, so `name_field` may be from any earlier schema.
    pub fn schema(&self, name_field: Option<usize>) -> Schema {
        Schema { fields: self.fields.list(), name_field, id_field: None }
    }

    /// Like `FeatureSet::read_written_dates`, for the features of `surveys`. Returns the notes.
    pub fn read_written_dates(
        &mut self,
        surveys: DateSurveys,
        asked: Option<DateOrder>,
    ) -> Vec<String> {
        let notes = surveys.settle(&mut self.fields, asked);
        self.asked_date_order = asked;
        for key in &mut Arc::make_mut(&mut self.keys).list {
            key.date_order = self.fields.date_order_of(&key.name);
        }
        notes
    }
}

impl FeatureSet {
    /// `typing` must be of the builder that made the features. With the default, the features have
    /// no attributes until they get that one back.
    pub(crate) fn set_typing(&mut self, typing: &Typing) {
        self.store.set_keys(&typing.keys);
        self.unplaced.read_like(&typing.keys);
        self.fields.clone_from(&typing.fields);
        self.asked_date_order = typing.asked_date_order;
    }
}
