//! The fields that a set's features have, kept up as features come and go.

use std::collections::HashMap;
use std::sync::Arc;

use super::feature::Feature;
use super::value::FieldType;

const TYPES: [FieldType; 4] =
    [FieldType::Number, FieldType::Text, FieldType::Boolean, FieldType::Time];

/// An attribute's key, and the type that its values have throughout a set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    name: Arc<str>,
    field_type: FieldType,
}

impl Field {
    /// The key.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Text if the values are of several types, or all null.
    pub fn field_type(&self) -> FieldType {
        self.field_type
    }
}

#[derive(Clone, Default)]
pub(super) struct Fields {
    tallies: HashMap<Arc<str>, Tally>,
    next_order: u64,
}

#[derive(Clone)]
struct Tally {
    name: Arc<str>,
    order: u64,
    /// Nulls included.
    values: usize,
    by_type: [usize; TYPES.len()],
}

impl Fields {
    /// Counts one value of a field. Returns the key for features to share.
    pub fn add_value(&mut self, name: &Arc<str>, field_type: Option<FieldType>) -> Arc<str> {
        let tally = self.tallies.entry(name.clone()).or_insert_with(|| {
            self.next_order += 1;
            Tally { name: name.clone(), order: self.next_order, values: 0, by_type: [0; _] }
        });
        tally.values += 1;
        if let Some(field_type) = field_type {
            tally.by_type[field_type as usize] += 1;
        }
        tally.name.clone()
    }

    pub fn add(&mut self, feature: &mut Feature) {
        for (key, value) in &mut feature.attributes {
            *key = self.add_value(key, value.field_type());
        }
        feature.attributes.shrink_to_fit();
    }

    pub fn remove(&mut self, feature: &Feature) {
        for (key, value) in feature.attributes() {
            let Some(tally) = self.tallies.get_mut(key) else { continue };
            tally.values -= 1;
            if let Some(field_type) = value.field_type() {
                tally.by_type[field_type as usize] -= 1;
            }
            if tally.values == 0 {
                self.tallies.remove(key);
            }
        }
    }

    /// In the order that they first appeared.
    pub fn list(&self) -> Vec<Field> {
        let mut tallies: Vec<_> = self.tallies.values().collect();
        tallies.sort_unstable_by_key(|tally| tally.order);
        tallies.into_iter().map(Tally::field).collect()
    }
}

impl Tally {
    fn field(&self) -> Field {
        let mut present = TYPES.into_iter().filter(|&one| self.by_type[one as usize] > 0);
        let field_type = match (present.next(), present.next()) {
            (Some(only), None) => only,
            _ => FieldType::Text,
        };
        Field { name: self.name.clone(), field_type }
    }
}
