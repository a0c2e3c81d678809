//! `Column`, a view of a set as a table: it reads one field, the name or the id of any feature.

use std::borrow::Cow;

use rayon::prelude::*;

use crate::features::error::NoSuchField;
use crate::features::styling::{Locator, Source};
use crate::features::{FeatureSet, Field, FieldType, Value};

#[derive(Clone)]
pub(crate) struct Column {
    pub(super) locator: Locator,
    pub field_type: FieldType,
}

impl Column {
    /// A column for each field. There are also columns called "name" and "id" if the first feature
    /// has a name or an id of its own and no field is called that. The id of a live feature does
    /// not count.
    pub fn all(set: &FeatureSet) -> Vec<Self> {
        let from_field = |field: &Field| Self {
            locator: Locator { name: field.name().into(), source: Source::Attribute },
            field_type: field.field_type(),
        };
        let mut all: Vec<_> = set.fields().iter().map(from_field).collect();
        let first = set.feature(0);
        let has_own_name = !first.name.is_empty() && first.name_attribute.is_none();
        let has_own_id =
            first.id.is_some() && first.motion.is_none() && set.store().id_field().is_none();
        for (name, source, is_present) in
            [("name", Source::Name, has_own_name), ("id", Source::Id, has_own_id)]
        {
            let is_field = all.iter().any(|column| column.locator.name.eq_ignore_ascii_case(name));
            if is_present && !is_field {
                all.push(Self {
                    locator: Locator { name: name.into(), source },
                    field_type: FieldType::Text,
                });
            }
        }
        all
    }

    /// Finds a column by name, ignoring case unless there is an exact match. The error lists the
    /// columns that exist.
    pub fn named(name: &str, set: &FeatureSet) -> Result<Self, NoSuchField> {
        let all = Self::all(set);
        let lower = name.trim().to_lowercase();
        let exact = all.iter().find(|column| *column.locator.name == *name.trim());
        let found =
            exact.or_else(|| all.iter().find(|column| column.locator.name.to_lowercase() == lower));
        if let Some(column) = found {
            return Ok(column.clone());
        }
        let fields = all.iter().map(|column| column.name().into()).collect();
        Err(NoSuchField { name: name.into(), fields })
    }

    /// The same column in another batch of the same source.
    pub fn in_batch(&self, batch: &FeatureSet) -> Self {
        let own = Self::all(batch).into_iter().find(|column| column.name() == self.name());
        Self { field_type: self.field_type, ..own.unwrap_or_else(|| self.clone()) }
    }

    pub fn name(&self) -> &str {
        &self.locator.name
    }

    /// The indices of all features, sorted by this column. Text is sorted without regard to case,
    /// missing values come last in both directions, and ties keep their order.
    pub fn sorted(&self, set: &FeatureSet, is_descending: bool) -> Vec<usize> {
        self.first_sorted(set, is_descending, usize::MAX)
    }

    /// The first `limit` indices of [`Self::sorted`].
    pub fn first_sorted(&self, set: &FeatureSet, is_descending: bool, limit: usize) -> Vec<usize> {
        struct SortKey {
            is_missing: bool,
            number: f64,
            text: Box<str>,
            index: usize,
        }

        let key = |index: usize| {
            let value = self.value(set, index);
            let (number, text) = if self.is_ordered() {
                (value.ordinal().unwrap_or_default(), String::new())
            } else {
                (0.0, value.to_string().to_lowercase())
            };
            // Among dates, a text such as "NA" marks a missing one.
            let is_missing =
                *value == Value::Null || self.is_ordered() && value.ordinal().is_none();
            SortKey { is_missing, number, text: text.into(), index }
        };
        let mut keys: Vec<_> = (0..set.len()).into_par_iter().map(key).collect();
        let compare = |a: &SortKey, b: &SortKey| {
            let ascending = a.number.total_cmp(&b.number).then_with(|| a.text.cmp(&b.text));
            let by_value = if is_descending { ascending.reverse() } else { ascending };
            a.is_missing.cmp(&b.is_missing).then(by_value).then(a.index.cmp(&b.index))
        };
        if limit < keys.len() {
            keys.select_nth_unstable_by(limit, compare);
            keys.truncate(limit);
        }
        keys.par_sort_unstable_by(compare);
        keys.into_iter().map(|key| key.index).collect()
    }

    /// Whether the values are numbers or times, which can be divided into ranges.
    pub fn is_ordered(&self) -> bool {
        matches!(self.field_type, FieldType::Number | FieldType::Time)
    }

    pub fn value<'a>(&self, set: &'a FeatureSet, feature: usize) -> Cow<'a, Value> {
        self.locator.value(set, feature)
    }
}

impl Locator {
    pub(super) fn value<'a>(&self, set: &'a FeatureSet, feature: usize) -> Cow<'a, Value> {
        let text = match self.source {
            Source::Attribute => return set.store().value_of(feature, &self.name),
            Source::Name => set.store().name_of(feature).into_owned(),
            Source::Id => set.store().id_of(feature).map(|id| id.to_string()).unwrap_or_default(),
        };
        Cow::Owned(if text.is_empty() { Value::Null } else { Value::Text(text) })
    }
}
