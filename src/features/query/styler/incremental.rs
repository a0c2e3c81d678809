//! Keeps a set's filter results and classes up to date while its features are edited, as they are
//! in a live layer. Where possible, only the edited features are evaluated again.

use super::Styler;
use crate::features::Value;
use crate::features::query::column::Column;
use crate::features::query::filter::Filter;
use crate::features::styling::{Classes, Rank, Scale, ValueHistory};
use crate::style::StyleOption;

const MAX_HISTORY_VALUES: usize = 1024;
/// How many of the values in one batch of edits are added to the history.
const HISTORY_SAMPLES_PER_BATCH: usize = 16;
/// The classes are recomputed when a value lies outside their range by this fraction of it.
const RANGE_MARGIN: f64 = 0.25;

impl Styler<'_> {
    /// Applies the style options to the features at the indices `placed`, which were just added or
    /// replaced. Returns whether other features may now look different too.
    pub(in crate::features) fn update(&mut self, placed: &[usize]) -> bool {
        let mut has_changed = false;
        for option in StyleOption::ALL {
            let Some(text) = self.set.styled().option(option).map(String::from) else { continue };
            let is_deferred = |styler: &Self| styler.set.styling.errors[option as usize].is_some();
            if is_deferred(self) {
                self.set_or_defer(option, &text);
                has_changed |= !is_deferred(self);
            } else {
                has_changed |= match option {
                    StyleOption::Where => self.filter_placed(&text, placed),
                    StyleOption::ColorBy | StyleOption::SizeBy => {
                        self.classify_placed(option, &text, placed)
                    }
                    // Labels are not stored for each feature, so there is nothing to update.
                    StyleOption::LabelBy => false,
                };
            }
        }
        has_changed
    }

    /// Filters the placed features. Returns true if the filter is no longer valid, for example
    /// because its field has gone, so that all features are shown again.
    fn filter_placed(&mut self, text: &str, placed: &[usize]) -> bool {
        let Ok(filter) = Filter::parse(text, self.set) else {
            self.set_or_defer(StyleOption::Where, text);
            return true;
        };
        self.set.styling.is_hidden.resize(self.set.len(), false);
        for &index in placed {
            self.set.styling.is_hidden[index] = !filter.matches(self.set, index);
        }
        false
    }

    /// Puts the placed features into classes. Returns whether the classes themselves have changed.
    fn classify_placed(&mut self, option: StyleOption, field: &str, placed: &[usize]) -> bool {
        let Some(mut classes) = self.classes_mut(option).take() else { return false };
        classes.ranks.resize(self.set.len(), Rank::Missing);
        let has_changed = if let Ok(column) = Column::named(field, self.set) {
            self.update_classes(&mut classes, option, column, placed)
        } else {
            // No feature has the field any more.
            for &index in placed {
                classes.assign(index, &Value::Null);
            }
            false
        };
        *self.classes_mut(option) = Some(classes);
        has_changed
    }

    /// Assigns the placed features to `classes`, and recomputes the classes if they no longer fit
    /// the values. Returns whether their limits or names have changed.
    fn update_classes(
        &self,
        classes: &mut Classes,
        option: StyleOption,
        mut column: Column,
        placed: &[usize],
    ) -> bool {
        // Keep the old type, so that one "n/a" among the speeds does not turn them into categories.
        if classes.is_ordered {
            column.field_type = classes.field_type;
        }
        let coloring = self.coloring_for(option, &column);
        let sample_stride = placed.len().div_ceil(HISTORY_SAMPLES_PER_BATCH);
        let mut still_fit = coloring.makes_ranges_of(&column) == classes.is_ordered;
        for (nth, &index) in placed.iter().enumerate() {
            let value = column.value(self.set, index);
            if !classes.assign(index, &value) {
                still_fit = false;
            } else if nth % sample_stride == 0 {
                still_fit &= classes.history.add(&value);
            }
        }
        if still_fit {
            return false;
        }
        let new = Classes::new(self.set, &column, coloring, std::mem::take(&mut classes.history));
        let has_changed = new.scale != classes.scale || new.names != classes.names;
        *classes = new;
        has_changed
    }
}

impl Classes {
    /// Stores the rank of one feature's value. Returns false if no class covers the value.
    pub(super) fn assign(&mut self, feature: usize, value: &Value) -> bool {
        let rank = match (&self.scale, value) {
            (_, Value::Null) => Some(Rank::Missing),
            (Scale::Categories, _) => Some(self.category_of(value.to_string())),
            (scale, _) => scale.rank(value.ordinal()),
        };
        self.ranks[feature] = rank.unwrap_or_default();
        let Some(rank) = rank else { return false };
        self.add_to_legend(rank);
        true
    }

    /// The rank of a text. A new text gets the next free class, so the others keep their colours.
    fn category_of(&mut self, text: String) -> Rank {
        if let Some(class) = self.names.iter().position(|name| *name == text) {
            return Rank::Class(class as u8);
        }
        if self.names.len() >= self.coloring.category_count() {
            return Rank::Other;
        }
        self.names.push(text);
        Rank::Class(self.names.len() as u8 - 1)
    }
}

impl ValueHistory {
    /// Records a value, and returns whether the current classes can stay. They must be recomputed
    /// if the value is far outside their range, or if the number of recorded values has doubled. So
    /// recomputing becomes rarer as time goes on.
    fn add(&mut self, value: &Value) -> bool {
        let Some(number) = value.ordinal() else { return true };
        let order = |known: &Value| known.ordinal().unwrap_or_default().total_cmp(&number);
        let Err(index) = self.values.binary_search_by(order) else { return true };
        self.values.insert(index, value.clone());
        self.added += 1;
        if self.values.len() > MAX_HISTORY_VALUES {
            // Drop every second value. The count is odd, so the minimum and maximum both stay.
            self.values = self.values.drain(..).step_by(2).collect();
        }
        let [min, max] = self.classified_range;
        let margin = (max - min) * RANGE_MARGIN;
        (min - margin..=max + margin).contains(&number)
            && self.added < 2 * self.added_when_classified
    }
}
