//! A condition on attributes, as in SQL's `WHERE`. What involves a missing value is neither
//! true nor false, so `mag < 4` and `not mag < 4` both leave out a feature without one.

mod parser;
#[cfg(test)]
mod tests;
mod tokens;
mod tree;

use self::tree::Condition;
use crate::features::FeatureSet;
use crate::text::clean;

/// Of the text on each side of a mistake.
const CONTEXT: usize = 30;

pub(super) struct Filter(Condition);

impl Filter {
    /// The error shows the text with a mark at the mistake.
    pub fn parse(text: &str, set: &FeatureSet) -> Result<Self, String> {
        let text = clean(text);
        parser::parse(&text, set).map(Self).map_err(|tokens::Mistake { at, cause }| {
            let before: Vec<_> = text[..at].chars().rev().take(CONTEXT).collect();
            let after: String = text[at..].chars().take(CONTEXT).collect();
            format!("at ▶ in `{}▶{after}`: {cause}", String::from_iter(before.into_iter().rev()))
        })
    }

    pub fn admits(&self, set: &FeatureSet, feature: usize) -> bool {
        self.0.holds(set, feature) == Some(true)
    }
}
