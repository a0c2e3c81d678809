//! Tracks which attribute keys a set's features have, and their types, as features are added and
//! removed.

use std::collections::HashMap;
use std::sync::Arc;

use super::dates::DateOrder;
use super::feature::Feature;
use super::value::FieldType;
use super::wire::{DecodeError, Wire, wire_struct};
use crate::text::clean;

/// Describes one attribute across a whole [`FeatureSet`](super::FeatureSet): its key and the type
/// of its values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    name: Arc<str>,
    field_type: FieldType,
    /// The name that a file declares, if that is not safe to show.
    pub(super) written: Option<Arc<str>>,
}

impl Field {
    pub(crate) fn new(name: &str, field_type: FieldType) -> Self {
        let shown = clean(name);
        Self { written: (shown != name).then(|| name.into()), name: shown.into(), field_type }
    }

    pub(super) fn shared_name(&self) -> Arc<str> {
        self.name.clone()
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

#[derive(Clone, Default)]
struct FieldCounts {
    name: Arc<str>,
    /// Increases with each new field, to list the fields in order of first appearance.
    order: u64,
    counts: ValueCounts,
    /// The type that the file declares. Such a field stays, even if no feature has a value for it.
    declared_type: Option<FieldType>,
    /// The order of the field's dates, if it was found to hold dates after it was read as text.
    date_order: Option<DateOrder>,
}

/// How many values a field has.
#[derive(Clone, Copy, Default)]
pub(super) struct ValueCounts {
    /// This includes the nulls.
    all: usize,
    by_type: [usize; FieldType::ALL.len()],
}

wire_struct!(Field { name, field_type, written });
wire_struct!(FieldCounts { name, order, counts, declared_type, date_order });
wire_struct!(ValueCounts { all, by_type });

impl ValueCounts {
    pub fn add(&mut self, field_type: Option<FieldType>) {
        self.all += 1;
        if let Some(field_type) = field_type {
            self.by_type[field_type as usize] += 1;
        }
    }

    fn merge(&mut self, other: Self) {
        self.all = self.all.saturating_add(other.all);
        for (count, more) in self.by_type.iter_mut().zip(other.by_type) {
            *count = count.saturating_add(more);
        }
    }
}

impl Fields {
    /// The field with this name, which is added if it is new.
    fn entry(&mut self, name: &Arc<str>) -> &mut FieldCounts {
        self.by_name.entry(name.clone()).or_insert_with(|| {
            self.next_order += 1;
            FieldCounts { name: name.clone(), order: self.next_order, ..FieldCounts::default() }
        })
    }

    /// Counts one value of a field. Returns the copy of the key that all features share.
    pub fn add_value(&mut self, name: &Arc<str>, field_type: Option<FieldType>) -> Arc<str> {
        let field = self.entry(name);
        field.counts.add(field_type);
        field.name.clone()
    }

    pub fn add_counts(&mut self, name: &Arc<str>, counts: ValueCounts) {
        self.entry(name).counts.merge(counts);
    }

    /// Adds a field whose type a file declares. A field that is declared with two types is text.
    pub fn declare(&mut self, name: &Arc<str>, field_type: FieldType) {
        let declared = &mut self.entry(name).declared_type;
        let agrees = declared.is_none_or(|known| known == field_type);
        *declared = Some(if agrees { field_type } else { FieldType::Text });
    }

    /// Adds the fields of a set that is appended.
    pub fn merge(&mut self, later: &Self) {
        for field in later.in_order() {
            self.merge_field(field);
        }
    }

    fn merge_field(&mut self, other: &FieldCounts) {
        let field = self.entry(&other.name);
        field.counts.merge(other.counts);
        field.date_order = field.date_order.or(other.date_order);
        if let Some(field_type) = other.declared_type {
            self.declare(&other.name, field_type);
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
            let Some(field) = self.by_name.get_mut(key) else { continue };
            field.counts.all = field.counts.all.saturating_sub(1);
            if let Some(field_type) = value.field_type() {
                // A marker of a missing date is text, but has been counted among the dates.
                let count = &mut field.counts.by_type[field_type as usize];
                *count = count.saturating_sub(1);
            }
            if field.counts.all == 0 && field.declared_type.is_none() {
                self.by_name.remove(key);
            }
        }
    }

    /// Counts the field's texts as times from now on.
    pub fn read_as_dates(&mut self, name: &str, order: DateOrder) {
        let Some(field) = self.by_name.get_mut(name) else { return };
        let texts = std::mem::take(&mut field.counts.by_type[FieldType::Text as usize]);
        field.counts.by_type[FieldType::Time as usize] += texts;
        field.date_order = Some(order);
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.by_name.get(name).is_some_and(|field| field.declared_type.is_some())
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
        self.in_order().into_iter().map(FieldCounts::field).collect()
    }

    fn in_order(&self) -> Vec<&FieldCounts> {
        let mut fields: Vec<_> = self.by_name.values().collect();
        fields.sort_unstable_by_key(|field| field.order);
        fields
    }

    pub fn bytes(&self) -> usize {
        self.by_name.capacity() * size_of::<(Arc<str>, FieldCounts)>()
    }
}

impl Wire for Fields {
    fn write(&self, out: &mut Vec<u8>) {
        self.in_order().into_iter().cloned().collect::<Vec<_>>().write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        let mut fields = Self::default();
        for field in Vec::read(input)? {
            fields.merge_field(&field);
        }
        Ok(fields)
    }
}

impl FieldCounts {
    fn field(&self) -> Field {
        let is_present = |&field_type: &FieldType| self.counts.by_type[field_type as usize] > 0;
        let mut present = FieldType::ALL.into_iter().filter(is_present);
        let found_type = match (present.next(), present.next()) {
            (Some(only), None) => only,
            _ => FieldType::Text,
        };
        let field_type = self.declared_type.unwrap_or(found_type);
        Field { name: self.name.clone(), field_type, written: None }
    }
}
