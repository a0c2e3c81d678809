//! The rows of a file that have no position. They are not among a set's features, so nothing draws
//! or counts them, but they are saved with the others.

use super::FeatureSet;

impl FeatureSet {
    /// The rows without a position, as features that have no parts. They have their row numbers.
    pub(crate) fn unplaced(&self) -> Self {
        let store = self.unplaced.clone().into();
        Self {
            asked_date_order: self.asked_date_order,
            ..Self::from_packed(store, self.fields.clone())
        }
    }

    /// Those of the rows without a position that pass a filter.
    pub(crate) fn unplaced_matching(&self, filter: Option<&str>) -> Self {
        let mut rows = self.unplaced();
        // The filter may refer to names or ids, which these rows need not have.
        match filter.map(|filter| rows.keep_matching(filter)) {
            Some(Err(_)) => Self::default(),
            _ => rows,
        }
    }

    pub(crate) fn has_unplaced(&self) -> bool {
        self.unplaced.len() > 0
    }

    /// Moves the rows without a position into a set that has nothing else.
    pub(crate) fn split_off_unplaced(&mut self) -> Self {
        Self { unplaced: std::mem::take(&mut self.unplaced), ..Self::default() }
    }
}
