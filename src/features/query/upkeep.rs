//! Keeping the answers true while features come, change and go.

use super::StyleOption;
use super::column::Column;
use super::filter::Filter;
use crate::features::styling::{Classes, Past, Rank, Scale};
use crate::features::{FeatureSet, Value};

const MOST_PAST_VALUES: usize = 1024;
/// Of the values in one round of edits, this many are remembered.
const REMEMBERED_AT_ONCE: usize = 16;
/// Classes are made anew for a value this share of their range beyond it.
const SLACK: f64 = 0.25;

impl FeatureSet {
    /// A question that cannot be answered now stands, and is tried again after each edit.
    pub(crate) fn ask_or_wait(&mut self, option: StyleOption, text: &str) {
        if let Err(obstacle) = self.set_style_option(option, Some(text)) {
            _ = self.set_style_option(option, None);
            self.styling.option[option as usize] = Some(text.into());
            self.styling.errors[option as usize] = Some(obstacle);
        }
    }

    /// A line for each question that waits, once there are features.
    pub(crate) fn style_errors(&self) -> impl Iterator<Item = String> {
        StyleOption::ALL.into_iter().filter(|_| !self.is_empty()).filter_map(|option| {
            let obstacle = self.styling.errors[option as usize].as_ref()?;
            Some(format!("{} is not applied: {obstacle}", option.flag()))
        })
    }

    /// Answers for the features that were `placed`. Returns whether others may look different too.
    pub(in crate::features) fn keep_up(&mut self, placed: &[usize]) -> bool {
        let mut has_new_look = false;
        for option in StyleOption::ALL {
            let Some(text) = self.style_option(option).map(String::from) else { continue };
            let waits = |set: &Self| set.styling.errors[option as usize].is_some();
            if waits(self) {
                self.ask_or_wait(option, &text);
                has_new_look |= !waits(self);
            } else if option == StyleOption::Where {
                has_new_look |= self.filter_placed(&text, placed);
            } else if option != StyleOption::LabelBy {
                has_new_look |= self.class_placed(option, &text, placed);
            }
        }
        has_new_look
    }

    fn filter_placed(&mut self, text: &str, placed: &[usize]) -> bool {
        let Ok(filter) = Filter::parse(text, self) else {
            self.ask_or_wait(StyleOption::Where, text);
            return true;
        };
        self.styling.is_hidden.resize(self.len(), false);
        for &at in placed {
            self.styling.is_hidden[at] = !filter.admits(self, at);
        }
        false
    }

    fn classes_mut(&mut self, option: StyleOption) -> &mut Option<Classes> {
        match option {
            StyleOption::SizeBy => &mut self.styling.sizes,
            _ => &mut self.styling.colors,
        }
    }

    fn class_placed(&mut self, option: StyleOption, field: &str, placed: &[usize]) -> bool {
        let Some(mut classes) = self.classes_mut(option).take() else { return false };
        classes.ranks.resize(self.len(), Rank::Missing);
        let mut has_new_look = false;
        if let Ok(mut column) = Column::named(field, self) {
            // One "n/a" among the speeds does not make them categories.
            if classes.is_ordered {
                column.field_type = classes.field_type;
            }
            let most = option.most_classes(&column);
            let mut fits = column.is_ordered() == classes.is_ordered;
            for (nth, &at) in placed.iter().enumerate() {
                let value = column.value(self, at);
                let is_sampled = nth % placed.len().div_ceil(REMEMBERED_AT_ONCE) == 0;
                fits &=
                    classes.place(at, &value, most) && (!is_sampled || classes.past.add(&value));
            }
            if !fits {
                let new = Classes::of(self, &column, most, std::mem::take(&mut classes.past));
                has_new_look = (&new.scale, &new.names) != (&classes.scale, &classes.names);
                classes = new;
            }
        } else {
            placed.iter().for_each(|&at| _ = classes.place(at, &Value::Null, 0));
        }
        *self.classes_mut(option) = Some(classes);
        has_new_look
    }
}

impl Classes {
    /// Returns whether the value has a class. A new text gets the next colour, so that the
    /// others keep theirs.
    fn place(&mut self, feature: usize, value: &Value, most: usize) -> bool {
        let rank = match (&self.scale, value) {
            (_, Value::Null) => Some(Rank::Missing),
            (Scale::Texts, _) => {
                let text = value.to_string();
                let class = self.names.iter().position(|name| *name == text).or_else(|| {
                    self.names.extend((self.names.len() < most).then_some(text.clone()));
                    self.names.iter().position(|name| *name == text)
                });
                Some(class.map_or(Rank::Other, |class| Rank::Class(class as u8)))
            }
            (scale, _) => scale.rank(value.amount()),
        };
        self.ranks[feature] = rank.unwrap_or_default();
        rank.inspect(|&rank| self.explain(rank)).is_some()
    }
}

impl Past {
    /// Returns whether the classes may stay. They are made anew ever more seldom.
    fn add(&mut self, value: &Value) -> bool {
        let Some(amount) = value.amount() else { return true };
        let order = |own: &Value| own.amount().unwrap_or_default().total_cmp(&amount);
        let Err(at) = self.values.binary_search_by(order) else { return true };
        self.values.insert(at, value.clone());
        self.added += 1;
        if self.values.len() > MOST_PAST_VALUES {
            // Their count is odd, so both ends stay.
            self.values = self.values.drain(..).step_by(2).collect();
        }
        let [least, greatest] = self.range;
        let slack = (greatest - least) * SLACK;
        (least - slack..=greatest + slack).contains(&amount)
            && self.added < 2 * self.added_at_review
    }
}
