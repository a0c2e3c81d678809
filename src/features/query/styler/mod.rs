//! `Styler`: sets a set's style options, and computes their results for every feature.

mod by_view;
mod incremental;

use rayon::prelude::*;

use super::column::Column;
use super::filter::Filter;
use super::option::StyleOption;
use crate::features::styling::{Classes, ValueHistory};
use crate::features::{FeatureSet, StyleError};

/// Changes the styling of a set, and never its features.
pub(crate) struct Styler<'a> {
    set: &'a mut FeatureSet,
}

impl FeatureSet {
    pub(crate) fn styler(&mut self) -> Styler<'_> {
        Styler { set: self }
    }
}

impl Styler<'_> {
    /// Sets an option, or clears it if `text` is `None`. On an error, nothing changes.
    pub fn set(&mut self, option: StyleOption, text: Option<&str>) -> Result<(), StyleError> {
        let column = || text.map(|name| Column::named(name, self.set)).transpose();
        let classify = |column: Column| {
            Classes::new(self.set, &column, option.max_classes(&column), ValueHistory::default())
        };
        match option {
            StyleOption::Where => {
                self.set.styling.is_hidden = match text {
                    Some(text) => {
                        let filter = Filter::parse(text, self.set)?;
                        let is_hidden = |index| !filter.matches(self.set, index);
                        (0..self.set.len()).into_par_iter().map(is_hidden).collect()
                    }
                    None => Vec::new(),
                };
                self.set.clear_cached_results();
            }
            StyleOption::ColorBy => self.set.styling.colors = column()?.map(classify),
            StyleOption::SizeBy => match column()? {
                Some(column) if !column.is_ordered() => {
                    return Err(StyleError::SizeNotNumber { field: column.name().into() });
                }
                column => self.set.styling.sizes = column.map(classify),
            },
            StyleOption::LabelBy => {
                self.set.styling.labels = column()?.map(|column| column.locator);
            }
        }
        self.set.styling.option_texts[option as usize] = text.map(String::from);
        self.set.styling.errors[option as usize] = None;
        Ok(())
    }

    /// Sets a style option. If the option cannot be applied yet, for example because no feature has
    /// its field, it is kept and tried again after each edit.
    pub fn set_or_defer(&mut self, option: StyleOption, text: &str) {
        if let Err(error) = self.set(option, Some(text)) {
            _ = self.set(option, None);
            self.set.styling.option_texts[option as usize] = Some(text.into());
            self.set.styling.errors[option as usize] = Some(error);
        }
    }

    fn classes_mut(&mut self, option: StyleOption) -> &mut Option<Classes> {
        match option {
            StyleOption::SizeBy => &mut self.set.styling.sizes,
            _ => &mut self.set.styling.colors,
        }
    }
}
