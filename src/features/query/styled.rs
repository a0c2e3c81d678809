//! `Styled`: reads a set's style options, and what they mean for each feature.

use super::column::Column;
use super::filter::Filter;
use crate::features::styling::{Classes, Rank};
use crate::features::{FeatureSet, FieldType, StyleError};
use crate::style::{FeatureStyle, Size, StyleOption};

/// A set as its style options present it.
#[derive(Clone, Copy)]
pub(crate) struct Styled<'a> {
    set: &'a FeatureSet,
}

impl FeatureSet {
    pub(crate) fn styled(&self) -> Styled<'_> {
        Styled { set: self }
    }
}

impl<'a> Styled<'a> {
    pub fn style(self) -> &'a FeatureStyle {
        &self.set.styling.style
    }

    pub fn option(self, option: StyleOption) -> Option<&'a str> {
        self.style().option(option)
    }

    /// The type of the field that an option names, if the set has that field.
    pub fn field_type(self, option: StyleOption) -> Option<FieldType> {
        Some(Column::named(self.option(option)?, self.set).ok()?.field_type)
    }

    /// Whether the option is set but cannot be applied.
    pub fn has_error(self, option: StyleOption) -> bool {
        self.set.styling.errors[option as usize].is_some()
    }

    /// A message for each option that cannot be applied. An empty set has none, because it cannot
    /// be expected to have the fields yet.
    pub fn errors(self) -> impl Iterator<Item = String> {
        StyleOption::ALL.into_iter().filter_map(move |option| {
            if self.set.is_empty() {
                return None;
            }
            let error = self.set.styling.errors[option as usize].as_ref()?;
            Some(format!("{} is not applied: {error}", option.property().flag()))
        })
    }

    /// The names of the fields that the style options refer to.
    pub fn fields(self) -> Vec<String> {
        let mut names = Vec::new();
        for option in StyleOption::ALL {
            let Some(text) = self.option(option) else { continue };
            if option == StyleOption::Where {
                names.extend(Filter::parse(text, self.set).iter().flat_map(Filter::fields));
            } else {
                names.extend(Column::named(text, self.set).map(|column| column.name().into()));
            }
        }
        names
    }

    /// Checks that `text` is a valid filter for this set, without applying it.
    pub fn check_filter(self, text: &str) -> Result<(), StyleError> {
        Filter::parse(text, self.set).map(drop)
    }

    /// The name and type of each column that a style option can refer to.
    pub fn columns(self) -> Vec<(String, FieldType)> {
        Column::all(self.set)
            .into_iter()
            .map(|column| (column.locator.name.to_string(), column.field_type))
            .collect()
    }

    pub fn color_classes(self) -> Option<&'a Classes> {
        self.set.styling.colors.as_ref()
    }

    pub fn size_classes(self) -> Option<&'a Classes> {
        self.set.styling.sizes.as_ref()
    }

    /// The colour of the feature's class, if the set is coloured by a field.
    pub fn class_color(self, feature: usize) -> Option<[u8; 3]> {
        self.color_classes().map(|classes| classes.color(classes.rank_of(feature)))
    }

    /// The size of the feature's class, if the set is sized by a field.
    pub fn class_size(self, feature: usize) -> Option<Size> {
        self.size_classes().map(|classes| classes.size(classes.rank_of(feature)))
    }

    /// Decides which of several points in one cell is drawn: the one with the highest rank.
    pub fn prominence_of(self, feature: usize) -> Rank {
        let classes =
            self.size_classes().or(self.color_classes()).filter(|classes| classes.is_ordered);
        classes.map_or(Rank::Missing, |classes| classes.rank_of(feature))
    }

    /// The feature's label: the value of the `--label-by` field, or else its name.
    pub fn label_of(self, feature: usize) -> String {
        match &self.set.styling.labels {
            Some(locator) => locator.value(self.set, feature).to_string(),
            None => self.set.store().name_of(feature).into(),
        }
    }
}
