//! Styles the sets that a large layer reads for each view, so that they look like one layer.

use super::Styler;
use crate::features::FeatureSet;
use crate::features::query::column::Column;
use crate::features::styling::{Classes, Rank};
use crate::style::StyleOption;

/// Classes that were fitted to this many features are good for any view.
const ENOUGH_FEATURES: usize = 20_000;
/// Others are fitted again to a set that is this many times as large.
const REFIT_GROWTH: usize = 4;

impl Styler<'_> {
    /// Takes the style options of `model`. All features must pass its filter already. The classes of
    /// `earlier` are kept if they suit, so that a feature's colour does not change with the view.
    pub fn style_like(&mut self, model: &FeatureSet, earlier: Option<&FeatureSet>) {
        self.set.styling.style.coloring = model.styled().style().coloring;
        for option in StyleOption::ALL {
            let Some(text) = model.styled().option(option) else { continue };
            let kept = earlier
                .filter(|earlier| earlier.styled().option(option) == Some(text))
                .and_then(|earlier| self.classified_like(earlier, option, text));
            if kept.is_some() {
                *self.classes_mut(option) = kept;
            } else if option != StyleOption::Where {
                self.set_or_defer(option, text);
            }
            self.set.styling.style.set_option(option, Some(text));
        }
    }

    fn classified_like(
        &self,
        earlier: &FeatureSet,
        option: StyleOption,
        field: &str,
    ) -> Option<Classes> {
        let classes = match option {
            StyleOption::ColorBy => earlier.styled().color_classes()?,
            StyleOption::SizeBy => earlier.styled().size_classes()?,
            StyleOption::Where | StyleOption::LabelBy => return None,
        };
        if classes.fitted_to < ENOUGH_FEATURES && self.set.len() > classes.fitted_to * REFIT_GROWTH
        {
            return None;
        }
        let column = Column::named(field, self.set).ok()?;
        if classes.coloring != self.coloring_for(option, &column) {
            return None;
        }
        let mut classes = Classes { ranks: vec![Rank::Missing; self.set.len()], ..classes.clone() };
        let is_covered = |index| classes.assign(index, &column.value(self.set, index));
        (0..self.set.len()).all(is_covered).then_some(classes)
    }
}
