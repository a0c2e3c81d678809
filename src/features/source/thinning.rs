//! `Thinning` picks a fair sample of rows by their numbers alone, so that a reader can jump to them.
//!
//! At level *n*, one row is picked at random from each block of 2ⁿ consecutive rows. In a file that
//! is sorted by place, the sample is therefore spread as evenly as the data. Each level holds all
//! the rows of the levels above it, so a sample is refined by reading only the rows that it lacks.

use std::ops::Range;

/// The level of the rows that are in every sample.
pub(crate) const TOP_LEVEL: u8 = 40;

/// The default picks every row.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Thinning {
    pub level: u8,
    /// A higher level whose rows are left out, because they have been read already.
    pub without: Option<u8>,
    /// This is added to each row number, for a file whose rows follow those of others in a layer.
    first_row: u64,
}

impl Thinning {
    pub fn at_level(level: u8) -> Self {
        Self { level, ..Self::default() }
    }

    /// The rows that a sample of the higher level `known` lacks to become one of `level`.
    pub fn refining(known: u8, level: u8) -> Self {
        Self { level, without: Some(known), ..Self::default() }
    }

    /// The same rows, for a reader whose row 0 has this number in the layer.
    pub fn starting_at(self, first_row: u64) -> Self {
        Self { first_row, ..self }
    }

    /// The lowest level at which no more than about `limit` of `count` rows are picked.
    pub fn to_at_most(count: u64, limit: u64) -> Self {
        let block = count.div_ceil(limit.max(1)).checked_next_power_of_two().unwrap_or(u64::MAX);
        Self::at_level((block.ilog2() as u8).min(TOP_LEVEL))
    }

    pub fn picks_all(self) -> bool {
        self.level == 0 && self.without.is_none()
    }

    pub fn picks(self, row: u64) -> bool {
        self.picks_all() || self.picks_level(level_of(self.first_row.wrapping_add(row)))
    }

    /// Whether the rows whose highest level is this one are picked.
    pub fn picks_level(self, level: u8) -> bool {
        level >= self.level && self.without.is_none_or(|without| level < without)
    }

    /// The picked rows of a range, in order. The time that this takes follows their number.
    pub fn rows_in(self, rows: Range<u64>) -> impl Iterator<Item = u64> {
        let start = rows.start.saturating_add(self.first_row);
        let end = rows.end.saturating_add(self.first_row);
        let blocks = start >> self.level..end.div_ceil(1 << self.level);
        let picked = blocks.map(move |block| {
            (1..=self.level).rev().fold(block, |block, level| 2 * block + picked_half(level, block))
        });
        let own = picked.filter_map(move |row| row.checked_sub(self.first_row));
        own.filter(move |row| rows.contains(row) && (self.without.is_none() || self.picks(*row)))
    }
}

/// The highest level at which a row is picked.
pub(crate) fn level_of(row: u64) -> u8 {
    let is_picked = |&level: &u8| (row >> (level - 1)) & 1 == picked_half(level, row >> level);
    (1..=TOP_LEVEL).take_while(is_picked).count() as u8
}

/// Which half of a block holds its picked row: 0 for the first, or 1 for the second. A fixed stride
/// would draw stripes through data that lies on a grid. This is SplitMix64's mixing function.
fn picked_half(level: u8, block: u64) -> u64 {
    let mut bits = block.wrapping_add(u64::from(level) << 56).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits >> 63
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_block_gives_one_row_and_the_steps_add_up_to_all_rows() {
        let rows = 1000..9000;
        let steps = [(9, None), (4, Some(9)), (0, Some(4))];
        let mut all = Vec::new();
        for (level, without) in steps {
            let thinning = Thinning { level, without, first_row: 77 };
            let listed: Vec<_> = thinning.rows_in(rows.clone()).collect();
            assert_eq!(listed, rows.clone().filter(|&row| thinning.picks(row)).collect::<Vec<_>>());
            all.extend(listed);
        }
        all.sort_unstable();
        assert_eq!(all, rows.collect::<Vec<_>>());
        let blocks: Vec<_> = Thinning::at_level(5).rows_in(0..3200).map(|row| row / 32).collect();
        assert_eq!(blocks, (0..100).collect::<Vec<_>>());
    }

    #[test]
    fn a_sample_of_a_grid_has_no_empty_columns() {
        let mut columns = [0; 64];
        for row in Thinning::at_level(4).rows_in(0..64 * 1600) {
            columns[row as usize % 64] += 1;
        }
        assert!(columns.iter().all(|count| (60..140).contains(count)), "{columns:?}");
    }
}
