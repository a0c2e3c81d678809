//! Tracks which attribute keys a set's features have, and their types, as features are added and
//! removed.

use std::collections::HashMap;
use std::sync::Arc;

use super::dates::DateOrder;
use super::feature::Feature;
use super::value::FieldType;
use crate::text::clean;

/// In the order of declaration, so that `field_type as usize` is an index into this array.
const TYPES: [FieldType; 4] =
    [FieldType::Number, FieldType::Text, FieldType::Boolean, FieldType::Time];

/// Describes one attribute across a whole [`FeatureSet`](super::FeatureSet): its key and the type
/// of its values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    name: Arc<str>,
    field_type: FieldType,
}

impl Field {
    pub(crate) fn new(name: &str, field_type: FieldType) -> Self {
        Self { name: clean(name).into(), field_type }
    }

    /// Returns the attribute's key.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Returns the type of the values. It is [`FieldType::Text`] if they have several types or are
    /// all null.
    pub fn field_type(&self) -> FieldType {
        self.field_type
    }
}

/// The fields of a set. Values are counted, so a field disappears with the last feature that has
/// it.
#[derive(Clone, Default)]
pub(super) struct Fields {
    by_name: HashMap<Arc<str>, FieldCounts>,
    next_order: u64,
}

#[derive(Clone)]
struct FieldCounts {
    name: Arc<str>,
    /// Increases with each new field, to list the fields in order of first appearance.
    order: u64,
    /// The number of values, including nulls.
    values: usize,
    by_type: [usize; TYPES.len()],
    /// The order of the field's dates, if it was found to hold dates after it was read as text.
    date_order: Option<DateOrder>,
}

impl Fields {
    /// Counts one value of a field. Returns the copy of the key that all features share.
    pub fn add_value(&mut self, name: &Arc<str>, field_type: Option<FieldType>) -> Arc<str> {
        let counts = self.by_name.entry(name.clone()).or_insert_with(|| {
            self.next_order += 1;
            FieldCounts {
                name: name.clone(),
                order: self.next_order,
                values: 0,
                by_type: [0; _],
                date_order: None,
            }
        });
        counts.values += 1;
        if let Some(field_type) = field_type {
            counts.by_type[field_type as usize] += 1;
        }
        counts.name.clone()
    }

    /// Adds fields whose types a file declares. They stay, even if no feature has a value for them.
    pub fn declare(&mut self, fields: &[Field]) {
        for field in fields {
            self.add_value(&field.name, Some(field.field_type));
        }
    }

    /// Counts a feature's attributes, and replaces its keys by the shared copies to save memory.
    pub fn add(&mut self, feature: &mut Feature) {
        for (key, value) in &mut feature.attributes {
            *key = self.add_value(key, value.field_type());
        }
        feature.attributes.shrink_to_fit();
    }

    pub fn remove(&mut self, feature: &Feature) {
        for (key, value) in feature.attributes() {
            let Some(counts) = self.by_name.get_mut(key) else { continue };
            counts.values -= 1;
            if let Some(field_type) = value.field_type() {
                // A marker of a missing date is text, but has been counted among the dates.
                let count = &mut counts.by_type[field_type as usize];
                *count = count.saturating_sub(1);
            }
            if counts.values == 0 {
                self.by_name.remove(key);
            }
        }
    }

    /// Counts the field's texts as times from now on.
    pub fn read_as_dates(&mut self, name: &str, order: DateOrder) {
        let Some(counts) = self.by_name.get_mut(name) else { return };
        let texts = std::mem::take(&mut counts.by_type[FieldType::Text as usize]);
        counts.by_type[FieldType::Time as usize] += texts;
        counts.date_order = Some(order);
    }

    pub fn date_order_of(&self, name: &str) -> Option<DateOrder> {
        self.by_name.get(name)?.date_order
    }

    pub fn has_written_dates(&self) -> bool {
        self.by_name.values().any(|counts| counts.date_order.is_some())
    }

    pub fn len(&self) -> usize {
        self.by_name.len()
    }

    pub fn contains(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// The fields, in the order in which they first appeared.
    pub fn list(&self) -> Vec<Field> {
        let mut fields: Vec<_> = self.by_name.values().collect();
        fields.sort_unstable_by_key(|counts| counts.order);
        fields.into_iter().map(FieldCounts::field).collect()
    }
}

impl FieldCounts {
    fn field(&self) -> Field {
        let mut present =
            TYPES.into_iter().filter(|&field_type| self.by_type[field_type as usize] > 0);
        let field_type = match (present.next(), present.next()) {
            (Some(only), None) => only,
            _ => FieldType::Text,
        };
        Field { name: self.name.clone(), field_type }
    }
}
