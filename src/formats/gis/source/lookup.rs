//! Plans a query for a format whose index lists row numbers in no order, and whose rows are then
//! looked up by those numbers. GeoPackages and Shapefiles are such formats.

use super::collector::{Collector, Stop};
use crate::features::Envelope;
use crate::features::source::TOP_LEVEL;

/// Looking up one row takes about as long as going through this many entries of an index.
const ENTRIES_PER_LOOKUP: u64 = 40;
/// At most twice this many row numbers are held. If a search finds more, it is repeated for the rest.
const MAX_LISTED_ROWS: usize = 2 << 20;

/// Receives a row that an index has found, and whether its feature may be large.
pub(in crate::formats::gis) type Found<'a> = &'a mut dyn FnMut(u64, bool);

pub(in crate::formats::gis) trait RowIndex {
    /// About how many rows lie in the collector's windows.
    fn estimate(&mut self, collector: &Collector) -> Result<u64, Stop>;

    /// Finds the rows that may lie in the collector's windows. With `only_large`, the nodes that are
    /// too small to hold a large feature are passed over.
    fn search(
        &mut self,
        collector: &mut Collector,
        only_large: bool,
        found: Found,
    ) -> Result<(), Stop>;
}

/// Both methods pass on only the rows that `pass` wants.
pub(in crate::formats::gis) trait RowReader {
    /// Reads the rows with these numbers, which are in ascending order.
    fn read_listed(
        &mut self,
        collector: &mut Collector,
        rows: &[u64],
        pass: Pass,
    ) -> Result<(), Stop>;

    /// Reads the rows that the query picks by their numbers alone.
    fn read_picked(&mut self, collector: &mut Collector, pass: Pass) -> Result<(), Stop>;
}

/// Which of the query's rows one pass through the file is for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats::gis) enum Pass {
    /// All rows. Without an index, large features cannot be found, so none counts as large.
    WithoutIndex,
    All,
    Large,
    Small,
}

impl Pass {
    /// `envelope` is the one that the row's record states, if it states one.
    pub fn wants(self, collector: &Collector, row: u64, envelope: Option<Envelope>) -> bool {
        let is_large = self != Self::WithoutIndex
            && envelope.is_some_and(|envelope| collector.is_large(&envelope));
        self != if is_large { Self::Small } else { Self::Large }
            && collector.query().picks(row, is_large)
            && envelope.is_none_or(|envelope| collector.windows().overlap(&envelope))
    }
}

/// Reads the rows of a query in the cheaper way: through the index, or by their numbers alone.
pub(in crate::formats::gis) fn look_up(
    collector: &mut Collector,
    index: &mut impl RowIndex,
    reader: &mut impl RowReader,
    has_only_points: bool,
) -> Result<(), Stop> {
    let query = collector.query();
    let level = query.thinning.level;
    let seeks_large =
        query.keeps_large && !has_only_points && level > 0 && query.thinning.picks_level(TOP_LEVEL);
    if !collector.windows().are_everywhere() {
        let in_range =
            query.rows.as_ref().map_or(u64::MAX, |rows| rows.end.saturating_sub(rows.start));
        let in_windows = index.estimate(collector)?;
        let cost_with_index = in_windows / ENTRIES_PER_LOOKUP + (in_windows >> level);
        if cost_with_index <= collector.count().min(in_range) >> level {
            let wants = |row, may_be_large| {
                query.picks(row, false) || seeks_large && may_be_large && query.picks(row, true)
            };
            return read_found(collector, index, reader, Pass::All, wants);
        }
    }
    if !seeks_large {
        return reader.read_picked(collector, Pass::All);
    }
    let wants = |row, may_be_large| may_be_large && query.picks(row, true);
    read_found(collector, index, reader, Pass::Large, wants)?;
    reader.read_picked(collector, Pass::Small)
}

/// Reads the rows that the index finds and `wants` accepts, in ascending order.
fn read_found(
    collector: &mut Collector,
    index: &mut impl RowIndex,
    reader: &mut impl RowReader,
    pass: Pass,
    wants: impl Fn(u64, bool) -> bool,
) -> Result<(), Stop> {
    let mut next = Some(0);
    while let Some(first) = next {
        let mut lowest = LowestRows::new(first, MAX_LISTED_ROWS);
        index.search(collector, pass == Pass::Large, &mut |row, may_be_large| {
            if wants(row, may_be_large) {
                lowest.add(row);
            }
        })?;
        lowest.settle();
        reader.read_listed(collector, &lowest.rows, pass)?;
        next = lowest.first_dropped;
    }
    Ok(())
}

/// Keeps the lowest row numbers from `first` on.
struct LowestRows {
    first: u64,
    capacity: usize,
    rows: Vec<u64>,
    first_dropped: Option<u64>,
}

impl LowestRows {
    fn new(first: u64, capacity: usize) -> Self {
        Self { first, capacity, rows: Vec::new(), first_dropped: None }
    }

    fn add(&mut self, row: u64) {
        if row >= self.first && self.first_dropped.is_none_or(|dropped| row < dropped) {
            self.rows.push(row);
            if self.rows.len() == 2 * self.capacity {
                self.settle();
            }
        }
    }

    /// Sorts the rows, and drops those beyond the capacity.
    fn settle(&mut self) {
        self.rows.sort_unstable();
        self.rows.dedup();
        self.first_dropped = self.rows.get(self.capacity).copied().or(self.first_dropped);
        self.rows.truncate(self.capacity);
    }
}

#[test]
fn repeated_searches_list_every_row_once_and_in_order() {
    let mut found: Vec<u64> = (0..1000).chain(0..300).map(|row| row * 3).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut found);
    let mut listed = Vec::new();
    let mut next = Some(0);
    while let Some(first) = next {
        let mut lowest = LowestRows::new(first, 64);
        for &row in &found {
            lowest.add(row);
        }
        lowest.settle();
        listed.extend(lowest.rows);
        next = lowest.first_dropped;
    }
    assert_eq!(listed, (0..3000).step_by(3).collect::<Vec<_>>());
}
