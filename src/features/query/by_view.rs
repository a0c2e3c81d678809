//! Styles the sets that a large layer reads for each view, so that they look like one layer.

use super::StyleOption;
use super::column::Column;
use super::filter::Filter;
use crate::features::styling::{Classes, Rank};
use crate::features::{FeatureSet, StyleError};

/// Classes that were fitted to this many features are good for any view.
const ENOUGH_FEATURES: usize = 20_000;
/// Others are fitted again to a set that is this many times as large.
const REFIT_GROWTH: usize = 4;

impl FeatureSet {
    /// The names of the fields that the style options refer to.
    pub(crate) fn styled_fields(&self) -> Vec<String> {
        let mut names = Vec::new();
        for option in StyleOption::ALL {
            let Some(text) = self.style_option(option) else { continue };
            if option == StyleOption::Where {
                names.extend(Filter::parse(text, self).iter().flat_map(Filter::fields));
            } else {
                names.extend(Column::named(text, self).map(|column| column.name().into()));
            }
        }
        names
    }

    /// Drops the features that do not pass a filter.
    pub(crate) fn keep_matching(&mut self, filter: &str) -> Result<(), StyleError> {
        if !self.is_empty() {
            let filter = Filter::parse(filter, self)?;
            let passes: Vec<_> = (0..self.len()).map(|index| filter.matches(self, index)).collect();
            self.retain(|index| passes[index]);
        }
        Ok(())
    }

    /// Takes the style options of `model`. All features must pass its filter already. The classes of
    /// `earlier` are kept if they suit, so that a feature's colour does not change with the view.
    pub(crate) fn style_like(&mut self, model: &Self, earlier: Option<&Self>) {
        for option in StyleOption::ALL {
            let Some(text) = model.style_option(option) else { continue };
            let kept = earlier
                .filter(|earlier| earlier.style_option(option) == Some(text))
                .and_then(|earlier| self.classified_like(earlier, option, text));
            if kept.is_some() {
                *self.classes_mut(option) = kept;
            } else if option != StyleOption::Where {
                self.set_or_defer_style_option(option, text);
            }
            self.styling.option_texts[option as usize] = Some(text.into());
        }
    }

    fn classified_like(&self, earlier: &Self, option: StyleOption, field: &str) -> Option<Classes> {
        let classes = match option {
            StyleOption::ColorBy => earlier.color_classes()?,
            StyleOption::SizeBy => earlier.size_classes()?,
            StyleOption::Where | StyleOption::LabelBy => return None,
        };
        if classes.fitted_to < ENOUGH_FEATURES && self.len() > classes.fitted_to * REFIT_GROWTH {
            return None;
        }
        let column = Column::named(field, self).ok()?;
        let max_classes = option.max_classes(&column);
        let mut classes = Classes { ranks: vec![Rank::Missing; self.len()], ..classes.clone() };
        let is_covered = |index| classes.assign(index, &column.value(self, index), max_classes);
        (0..self.len()).all(is_covered).then_some(classes)
    }
}
