//! Questions about a set's attributes, whose answers decide what of it shows, and how.

mod classes;
mod column;
mod filter;
mod search;
mod upkeep;

use rayon::prelude::*;

pub(crate) use self::column::Column;
use self::filter::Filter;
use super::set::FeatureSet;
use super::styling::{CATEGORIES, Classes, Past, RAMP, Rank, SIZES, Size};
use super::value::FieldType;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum StyleOption {
    Where,
    ColorBy,
    SizeBy,
    LabelBy,
}

impl StyleOption {
    pub const ALL: [Self; 4] = [Self::Where, Self::ColorBy, Self::SizeBy, Self::LabelBy];

    pub fn flag(self) -> &'static str {
        ["--where", "--color-by", "--size-by", "--label-by"][self as usize]
    }

    fn most_classes(self, column: &Column) -> usize {
        match self {
            Self::SizeBy => SIZES,
            _ if column.is_ordered() => RAMP.len(),
            _ => CATEGORIES.len(),
        }
    }
}

impl FeatureSet {
    /// `None` withdraws the question. After an error all is as before.
    pub(crate) fn set_style_option(
        &mut self,
        option: StyleOption,
        text: Option<&str>,
    ) -> Result<(), String> {
        let column = || text.map(|name| Column::named(name, self)).transpose();
        let classes = |column: &Column| {
            Classes::of(self, column, option.most_classes(column), Past::default())
        };
        match option {
            StyleOption::Where => {
                let filter = text.map(|text| Filter::parse(text, self)).transpose()?;
                let hides = |filter: Filter| {
                    (0..self.len()).into_par_iter().map(|at| !filter.admits(self, at)).collect()
                };
                self.styling.is_hidden = filter.map(hides).unwrap_or_default();
                self.forget_overview();
            }
            StyleOption::ColorBy => self.styling.colors = column()?.map(|it| classes(&it)),
            StyleOption::SizeBy => match column()? {
                Some(column) if !column.is_ordered() => {
                    return Err(format!(
                        "{} is not a number, so it gives no size",
                        column.locator.name
                    ));
                }
                column => self.styling.sizes = column.map(|it| classes(&it)),
            },
            StyleOption::LabelBy => self.styling.labels = column()?.map(|it| it.locator),
        }
        self.styling.option[option as usize] = text.map(String::from);
        self.styling.errors[option as usize] = None;
        Ok(())
    }

    pub(crate) fn style_option(&self, option: StyleOption) -> Option<&str> {
        self.styling.option[option as usize].as_deref()
    }

    /// Why this text is no filter, if it is not.
    pub(crate) fn check_filter(&self, text: &str) -> Result<(), String> {
        Filter::parse(text, self).map(drop)
    }

    /// The names that a question can be about.
    pub(crate) fn columns(&self) -> Vec<(String, FieldType)> {
        Column::all(self)
            .into_iter()
            .map(|it| (it.locator.name.to_string(), it.field_type))
            .collect()
    }

    /// The indices of those that no filter hides.
    pub(crate) fn shown(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&at| self.styling.shows(at))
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

    /// The colour that stands for its value.
    pub(crate) fn coded_color(&self, feature: usize) -> Option<[u8; 3]> {
        self.color_classes().map(|classes| classes.color(classes.rank_of(feature)))
    }

    pub(crate) fn size_of(&self, feature: usize) -> Size {
        self.size_classes()
            .map(|classes| classes.size(classes.rank_of(feature)))
            .unwrap_or_default()
    }

    /// Of several in one spot, the one with the greatest value shows.
    pub(crate) fn prominence_of(&self, feature: usize) -> Rank {
        let classes = self.size_classes().or(self.color_classes()).filter(|it| it.is_ordered);
        classes.map_or(Rank::Missing, |classes| classes.rank_of(feature))
    }

    pub(crate) fn label_of(&self, feature: usize) -> String {
        match &self.styling.labels {
            Some(locator) => locator.value(self, feature).to_string(),
            None => self.name_of(feature).into(),
        }
    }
}
