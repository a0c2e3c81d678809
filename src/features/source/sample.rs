//! The methods of a `FeatureSet` that is a sample of a source.

use super::thinning::Thinning;
use crate::features::set::FeatureSet;

impl FeatureSet {
    /// Keeps only the features that are picked at a higher level.
    pub(crate) fn thin_to(&mut self, level: u8) {
        let thinning = Thinning::at_level(level);
        let are_picked: Vec<_> =
            (0..self.len()).map(|index| thinning.picks(self.row_of(index))).collect();
        self.retain(|index| are_picked[index]);
        self.sample_level = level;
    }

    /// About how many features the sample was picked from. A large feature that was added to the
    /// sample stands only for itself, and is counted by the chance that it was picked too.
    pub(crate) fn represented_count(&self) -> u64 {
        let thinning = Thinning::at_level(self.sample_level);
        let picked = (0..self.len()).filter(|&index| thinning.picks(self.row_of(index))).count();
        (picked as u64).saturating_mul(1 << self.sample_level).max(self.len() as u64)
    }
}
