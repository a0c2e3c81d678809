//! `Styler`: sets a set's style options, and computes their results for every feature.

mod by_view;
mod incremental;

use rayon::prelude::*;

use super::column::Column;
use super::filter::Filter;
use crate::features::styling::{Classes, ValueHistory};
use crate::features::{FeatureSet, StyleError};
use crate::style::{Classing, Coloring, Method, Size, StyleOption};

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
            let coloring = self.coloring_for(option, &column);
            Classes::new(self.set, &column, coloring, ValueHistory::default())
        };
        match option {
            StyleOption::Where => {
                let is_hidden = match text {
                    Some(text) => {
                        let filter = Filter::parse(text, self.set)?;
                        let is_hidden = |index| !filter.matches(self.set, index);
                        (0..self.set.len()).into_par_iter().map(is_hidden).collect()
                    }
                    None => Vec::new(),
                };
                if is_hidden != self.set.styling.is_hidden {
                    self.set.styling.is_hidden = is_hidden;
                    self.refit(StyleOption::ColorBy);
                    self.refit(StyleOption::SizeBy);
                }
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
        self.set.styling.style.set_option(option, text);
        self.set.styling.errors[option as usize] = None;
        if option == StyleOption::ColorBy {
            self.renew(StyleOption::SizeBy);
        }
        Ok(())
    }

    /// Sets the method of classification and the ramp.
    pub fn set_coloring(&mut self, coloring: Coloring) {
        self.set.styling.style.coloring = coloring;
        self.renew(StyleOption::ColorBy);
        self.renew(StyleOption::SizeBy);
    }

    /// Brings the classes of an option up to date with the style's colouring.
    fn renew(&mut self, option: StyleOption) {
        let Some(mut classes) = self.classes_mut(option).take() else { return };
        if let Ok(column) = Column::named(&classes.field, self.set) {
            let coloring = self.coloring_for(option, &column);
            if classes.is_ordered && classes.coloring.classing == coloring.classing {
                classes.coloring = coloring;
            } else if classes.coloring != coloring {
                classes = Classes::new(self.set, &column, coloring, classes.history);
            }
        }
        *self.classes_mut(option) = Some(classes);
    }

    /// Makes the classes of an option again, because other features pass the filter.
    fn refit(&mut self, option: StyleOption) {
        let Some(mut classes) = self.classes_mut(option).take() else { return };
        if let Ok(column) = Column::named(&classes.field, self.set) {
            let coloring = self.coloring_for(option, &column);
            classes = Classes::new(self.set, &column, coloring, classes.history);
        }
        *self.classes_mut(option) = Some(classes);
    }

    /// There are only three sizes, and they never stand for categories. Breaks that are meant for
    /// the colours of another field are not theirs.
    fn coloring_for(&self, option: StyleOption, column: &Column) -> Coloring {
        let styling = &self.set.styling;
        let coloring = styling.style.coloring;
        if option == StyleOption::ColorBy {
            return coloring;
        }
        let has_other_ranges = (styling.colors.as_ref())
            .is_some_and(|colors| colors.is_ordered && colors.field != column.name());
        let method = coloring.classing.method.filter(|&method| method != Method::Unique);
        let others = if has_other_ranges { Classing::default() } else { coloring.classing };
        Coloring { classing: Classing { method, ..others }.at_most(Size::ALL.len()), ramp: None }
    }

    /// Sets a style option. If the option cannot be applied yet, for example because no feature has
    /// its field, it is kept and tried again after each edit.
    pub fn set_or_defer(&mut self, option: StyleOption, text: &str) {
        if let Err(error) = self.set(option, Some(text)) {
            _ = self.set(option, None);
            self.set.styling.style.set_option(option, Some(text));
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
