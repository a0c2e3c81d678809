//! Uses a set's attributes to filter, colour, size, label and search its features.
//!
//! Setting a `StyleOption` computes a result for every feature and stores it in the set's
//! `Styling`, so painting only has to look it up. `Styler` computes those results and keeps them up
//! to date when features are edited, and `Styled` reads them.

mod classes;
mod column;
mod filter;
mod search;
mod styled;
mod styler;

pub(crate) use self::column::Column;
use self::filter::Filter;
pub(crate) use self::search::{Found, NameQuery, ids_written_as};
pub(crate) use self::styled::Styled;
use super::{FeatureSet, StyleError};

impl FeatureSet {
    /// Drops the features that do not pass a filter.
    pub(crate) fn keep_matching(&mut self, filter: &str) -> Result<(), StyleError> {
        if !self.is_empty() {
            let filter = Filter::parse(filter, self)?;
            let passes: Vec<_> = (0..self.len()).map(|index| filter.matches(self, index)).collect();
            self.retain(|index| passes[index]);
        }
        Ok(())
    }
}
