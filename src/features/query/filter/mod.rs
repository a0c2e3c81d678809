//! Filters on attributes, written like SQL's `WHERE` clause: `mag >= 4 and place like '%Alaska%'`.
//!
//! As in SQL, a comparison with a missing value is neither true nor false. So both `mag < 4` and
//! `not mag < 4` leave out a feature that has no `mag`.
//!
//! `tokens` splits the text, `parser` builds a tree from the tokens, and `tree` evaluates it.

mod dates;
mod parser;
#[cfg(test)]
mod tests;
mod tokens;
mod tree;

use self::tree::{Condition, Operand};
use crate::features::{FeatureSet, StyleError};
use crate::text::clean;

/// How many characters are quoted on each side of a syntax error.
const CONTEXT_CHARS: usize = 30;

pub(super) struct Filter(Condition);

impl Filter {
    /// Parses a filter against the fields of `set`. The error quotes the text with a mark where the
    /// problem is.
    pub fn parse(text: &str, set: &FeatureSet) -> Result<Self, StyleError> {
        let text = clean(text);
        parser::parse(&text, set).map(Self).map_err(|tokens::ParseError { offset, cause }| {
            let (before, after) = text.split_at(offset);
            let skipped = before.chars().count().saturating_sub(CONTEXT_CHARS);
            let before: String = before.chars().skip(skipped).collect();
            let after: String = after.chars().take(CONTEXT_CHARS).collect();
            StyleError::Filter { before, after, cause }
        })
    }

    /// The names of the fields that the filter reads.
    pub fn fields(&self) -> Vec<String> {
        self.0.operands().into_iter().filter_map(Operand::field).map(String::from).collect()
    }

    /// Whether the feature at this index passes the filter.
    pub fn matches(&self, set: &FeatureSet, feature: usize) -> bool {
        self.0.evaluate(set, feature) == Some(true)
    }
}
