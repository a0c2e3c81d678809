//! Uses a set's attributes to filter, colour, size, label and search its features.
//!
//! Setting a `StyleOption` computes a result for every feature and stores it in the set's
//! `Styling`, so painting only has to look it up. `incremental` keeps those results up to date when
//! features are edited.

mod by_view;
mod classes;
mod column;
mod filter;
mod incremental;
mod search;

use rayon::prelude::*;

pub(crate) use self::column::Column;
use self::filter::Filter;
pub(crate) use self::search::{Found, NameQuery, ids_written_as};
use super::StyleError;
use super::set::FeatureSet;
use super::styling::{CATEGORY_COLORS, Classes, RAMP, Rank, SIZE_COUNT, Size, ValueHistory};
use super::value::FieldType;

/// A way to style a layer by its attributes. `Where` takes a filter, and the others a field name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum StyleOption {
    Where,
    ColorBy,
    SizeBy,
    LabelBy,
}

impl StyleOption {
    pub const ALL: [Self; 4] = [Self::Where, Self::ColorBy, Self::SizeBy, Self::LabelBy];

    /// The command-line flag that sets this option.
    pub fn flag(self) -> &'static str {
        match self {
            Self::Where => "--where",
            Self::ColorBy => "--color-by",
            Self::SizeBy => "--size-by",
            Self::LabelBy => "--label-by",
        }
    }

    fn max_classes(self, column: &Column) -> usize {
        if self == Self::SizeBy {
            SIZE_COUNT
        } else if column.is_ordered() {
            RAMP.len()
        } else {
            CATEGORY_COLORS.len()
        }
    }
}

impl FeatureSet {
    /// Sets an option, or clears it if `text` is `None`. On an error, nothing changes.
    pub(crate) fn set_style_option(
        &mut self,
        option: StyleOption,
        text: Option<&str>,
    ) -> Result<(), StyleError> {
        let column = || text.map(|name| Column::named(name, self)).transpose();
        let classify = |column: Column| {
            Classes::new(self, &column, option.max_classes(&column), ValueHistory::default())
        };
        match option {
            StyleOption::Where => {
                self.styling.is_hidden = match text {
                    Some(text) => {
                        let filter = Filter::parse(text, self)?;
                        let is_hidden = |index| !filter.matches(self, index);
                        (0..self.len()).into_par_iter().map(is_hidden).collect()
                    }
                    None => Vec::new(),
                };
                self.clear_cached_results();
            }
            StyleOption::ColorBy => self.styling.colors = column()?.map(classify),
            StyleOption::SizeBy => match column()? {
                Some(column) if !column.is_ordered() => {
                    return Err(StyleError::SizeNotNumber { field: column.name().into() });
                }
                column => self.styling.sizes = column.map(classify),
            },
            StyleOption::LabelBy => self.styling.labels = column()?.map(|column| column.locator),
        }
        self.styling.option_texts[option as usize] = text.map(String::from);
        self.styling.errors[option as usize] = None;
        Ok(())
    }

    pub(crate) fn style_option(&self, option: StyleOption) -> Option<&str> {
        self.styling.option_texts[option as usize].as_deref()
    }

    /// Checks that `text` is a valid filter for this set, without applying it.
    pub(crate) fn check_filter(&self, text: &str) -> Result<(), StyleError> {
        Filter::parse(text, self).map(drop)
    }

    /// The name and type of each column that a style option can refer to.
    pub(crate) fn columns(&self) -> Vec<(String, FieldType)> {
        Column::all(self)
            .into_iter()
            .map(|column| (column.locator.name.to_string(), column.field_type))
            .collect()
    }

    /// The indices of the features that pass the filter.
    pub(crate) fn shown(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&index| self.styling.shows(index))
    }

    pub(crate) fn shows(&self, feature: usize) -> bool {
        self.styling.shows(feature)
    }

    pub(crate) fn hidden_count(&self) -> usize {
        self.styling.is_hidden.iter().filter(|&&is_hidden| is_hidden).count()
    }

    pub(crate) fn color_classes(&self) -> Option<&Classes> {
        self.styling.colors.as_ref()
    }

    pub(crate) fn size_classes(&self) -> Option<&Classes> {
        self.styling.sizes.as_ref()
    }

    /// The colour of the feature's class, if the set is coloured by a field.
    pub(crate) fn class_color(&self, feature: usize) -> Option<[u8; 3]> {
        self.color_classes().map(|classes| classes.color(classes.rank_of(feature)))
    }

    pub(crate) fn size_of(&self, feature: usize) -> Size {
        self.size_classes()
            .map(|classes| classes.size(classes.rank_of(feature)))
            .unwrap_or_default()
    }

    /// Decides which of several points in one cell is drawn: the one with the highest rank.
    pub(crate) fn prominence_of(&self, feature: usize) -> Rank {
        let classes =
            self.size_classes().or(self.color_classes()).filter(|classes| classes.is_ordered);
        classes.map_or(Rank::Missing, |classes| classes.rank_of(feature))
    }

    /// The feature's label: the value of the `--label-by` field, or else its name.
    pub(crate) fn label_of(&self, feature: usize) -> String {
        match &self.styling.labels {
            Some(locator) => locator.value(self, feature).to_string(),
            None => self.name_of(feature).into(),
        }
    }
}
