//! One value of every feature in a set.

use std::borrow::Cow;

use rayon::prelude::*;

use crate::features::styling::{Locator, Source};
use crate::features::{FeatureSet, Field, FieldType, Value};
use crate::text::{clean, shortened};

const LISTED_WIDTH: usize = 400;

#[derive(Clone)]
pub(crate) struct Column {
    pub(super) locator: Locator,
    pub field_type: FieldType,
}

impl Column {
    /// The fields, and the features' names and ids where they have any that are no field.
    pub fn all(set: &FeatureSet) -> Vec<Self> {
        let of_field = |field: &Field| {
            let source = Source::Attribute(set.place_in_rows(field.name()));
            Self {
                locator: Locator { name: field.name().into(), source },
                field_type: field.field_type(),
            }
        };
        let mut all: Vec<_> = set.fields().iter().map(of_field).collect();
        let first = set.feature(0);
        let has_own_name = !first.name.is_empty() && first.name_attribute.is_none();
        for (name, source, is_there) in [
            ("name", Source::Name, has_own_name),
            ("id", Source::Id, first.id.is_some() && first.motion.is_none()),
        ] {
            if is_there && !all.iter().any(|column| column.locator.name.eq_ignore_ascii_case(name))
            {
                all.push(Self {
                    locator: Locator { name: name.into(), source },
                    field_type: FieldType::Text,
                });
            }
        }
        all
    }

    /// In any case, unless that is all that tells two apart. The error lists those there are.
    pub fn named(name: &str, set: &FeatureSet) -> Result<Self, String> {
        let all = Self::all(set);
        let lower = name.trim().to_lowercase();
        let exact = all.iter().find(|column| *column.locator.name == *name.trim());
        let found =
            exact.or_else(|| all.iter().find(|column| column.locator.name.to_lowercase() == lower));
        found.cloned().ok_or_else(|| {
            let names = Vec::from_iter(all.iter().map(|column| &*column.locator.name)).join(", ");
            let listed =
                if all.is_empty() { "none".into() } else { shortened(&names, LISTED_WIDTH) };
            format!("no field is called {}; the fields are {listed}", shortened(&clean(name), 40))
        })
    }

    pub fn name(&self) -> &str {
        &self.locator.name
    }

    /// The indices of all features. Text sorts in any case, and missing values come last.
    pub fn sorted(&self, set: &FeatureSet, is_falling: bool) -> Vec<usize> {
        let key = |at: usize| {
            let value = self.value(set, at);
            let text =
                if self.is_ordered() { String::new() } else { value.to_string().to_lowercase() };
            let amount = value.amount().filter(|_| self.is_ordered()).unwrap_or_default();
            (*value == Value::Null, amount, text.into_boxed_str(), at)
        };
        let mut keys: Vec<_> = (0..set.len()).into_par_iter().map(key).collect();
        keys.par_sort_unstable_by(|a, b| {
            let order = a.1.total_cmp(&b.1).then_with(|| a.2.cmp(&b.2));
            a.0.cmp(&b.0).then(if is_falling { order.reverse() } else { order }).then(a.3.cmp(&b.3))
        });
        keys.into_iter().map(|(.., at)| at).collect()
    }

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
            Source::Attribute(place) => return set.value_of(feature, &self.name, place),
            Source::Name => set.name_of(feature).into_owned(),
            Source::Id => set.feature(feature).id().map(ToString::to_string).unwrap_or_default(),
        };
        Cow::Owned(Some(text).filter(|text| !text.is_empty()).into())
    }
}
