//! `Index` answers queries from the runs that have been written, and `Growing` stands for an index
//! to which more are being added.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use super::error::IndexError;
use super::file::{Chunk, IndexFile};
use super::run::{Block, Run, is_wanted};
use crate::coords::Bounds;
use crate::features::source::{Cluster, Description, FeatureSource, Query, ScanError, TakeBatch};
use crate::features::{FeatureSet, Typing, union_of};

const MAX_BATCH_FEATURES: usize = 8192;
const MAX_BATCH_BYTES: u64 = 2 << 20;
/// The taker gets an empty batch after this many blocks, so that it can give the query up.
const BLOCKS_PER_CALL: usize = 16;

/// An index at one moment. It is cheap to clone.
#[derive(Clone, Default)]
pub(super) struct Index {
    pub description: Description,
    /// How the values are read, if the blocks do not say so themselves.
    pub typing: Option<Arc<Typing>>,
    /// `None` until the first run is written.
    pub file: Option<Arc<IndexFile>>,
    pub runs: Vec<Arc<Run>>,
    /// The rows that have no position, in chunks, each with the number of its first row.
    pub unplaced: Vec<(u64, Chunk)>,
    /// The features after the last run, which are still in memory.
    pub held: FeatureSet,
    /// The memory that the features of the runs would take.
    pub written_bytes: u64,
    /// How many vertices the reader has added, which do not count as the file's own.
    pub added_vertices: usize,
}

impl FeatureSource for Index {
    fn describe(&self) -> Description {
        self.description.clone()
    }

    fn clusters(&self, bounds: Option<Bounds>, limit: usize) -> Result<Vec<Cluster>, ScanError> {
        let blocks = self.runs.iter().flat_map(|run| &run.blocks);
        let mut clusters: Vec<_> = blocks
            .filter(|block| bounds.is_none_or(|wanted| wanted.overlaps(&block.bounds)))
            .map(|block| Cluster { bounds: block.bounds, count: block.count as u64 })
            .collect();
        clusters.extend(self.held.clusters(bounds, limit)?);
        if clusters.len() <= limit {
            return Ok(clusters);
        }
        // Blocks that follow each other in a run are neighbours on the map.
        let merged = clusters.chunks(clusters.len().div_ceil(limit.max(1))).filter_map(|group| {
            let bounds = union_of(group.iter().map(|cluster| cluster.bounds))?;
            Some(Cluster { bounds, count: group.iter().map(|cluster| cluster.count).sum() })
        });
        Ok(merged.collect())
    }

    fn scan(&self, query: &Query, take: TakeBatch) -> Result<(), ScanError> {
        let added_vertices = if query.wants_all() { self.added_vertices } else { 0 };
        let unplaced = if query.wants_all() { &self.unplaced[..] } else { &[] };
        let mut scan = Scan { index: self, query, take, added_vertices, unplaced };
        if let Some(file) = &self.file {
            for run in &self.runs {
                if scan.read_unplaced(run.last_row, file)?.is_break()
                    || scan.read_blocks(&run.blocks_for(query, file)?, file)?.is_break()
                {
                    return Ok(());
                }
            }
            if scan.read_unplaced(u64::MAX, file)?.is_break() {
                return Ok(());
            }
        }
        _ = scan.read_held();
        Ok(())
    }
}

struct Scan<'a> {
    index: &'a Index,
    query: &'a Query,
    take: TakeBatch<'a>,
    /// The added vertices that no batch has discounted yet.
    added_vertices: usize,
    /// The chunks of rows without a position that are still to be handed over.
    unplaced: &'a [(u64, Chunk)],
}

impl Scan<'_> {
    /// Hands over the chunks of rows without a position that start no later than this row.
    fn read_unplaced(&mut self, row: u64, file: &IndexFile) -> Result<ControlFlow<()>, IndexError> {
        while let [(first_row, chunk), later @ ..] = self.unplaced
            && *first_row <= row
        {
            self.unplaced = later;
            let batch = FeatureSet::decode(&file.read(*chunk)?).map_err(|_| file.discard())?;
            if self.hand_over(batch).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Gathers the wanted features of one run, so as to hand them over in the order of their rows.
    fn read_blocks(
        &mut self,
        blocks: &[&Block],
        file: &IndexFile,
    ) -> Result<ControlFlow<()>, IndexError> {
        let mut gathered = FeatureSet::default();
        let mut by_row = Vec::new();
        for (number, block) in (1..).zip(blocks) {
            let set = block.read(file)?;
            let wanted = (0..set.len()).filter(|&index| is_wanted(&set, index, self.query));
            let count_before = by_row.len();
            by_row.extend(wanted.map(|index| (set.row_of(index), gathered.len() + index)));
            if by_row.len() > count_before {
                gathered.append(set);
            }
            if number % BLOCKS_PER_CALL == 0 && self.hand_over(FeatureSet::default()).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        by_row.sort_unstable();
        let indices: Vec<_> = by_row.into_iter().map(|(_, index)| index).collect();
        let mut batches = indices.chunks(batch_length(&gathered));
        Ok(batches.try_for_each(|indices| self.hand_over(gathered.select(indices))))
    }

    fn read_held(&mut self) -> ControlFlow<()> {
        let held = &self.index.held;
        let length = batch_length(held);
        for start in (0..held.len()).step_by(length) {
            let indices = start..held.len().min(start + length);
            let wanted: Vec<_> =
                indices.filter(|&index| is_wanted(held, index, self.query)).collect();
            self.hand_over(held.select(&wanted))?;
        }
        ControlFlow::Continue(())
    }

    fn hand_over(&mut self, mut batch: FeatureSet) -> ControlFlow<()> {
        let description = &self.index.description;
        match &self.index.typing {
            Some(typing) => batch.set_typing(typing),
            None if batch.is_empty() => {
                batch = FeatureSet::with_schema(&description.schema, batch.provenance);
            }
            None => {}
        }
        batch.provenance.crs.clone_from(&description.provenance.crs);
        let discount = self.added_vertices.min(batch.vertex_count());
        batch.discount_vertices(discount);
        self.added_vertices -= discount;
        (self.take)(batch)
    }
}

/// How many of a set's features make one batch.
fn batch_length(set: &FeatureSet) -> usize {
    let that_fit = MAX_BATCH_BYTES * set.len() as u64 / set.bytes().max(1);
    (that_fit as usize).clamp(1, MAX_BATCH_FEATURES)
}

/// Each query is answered by the index as it was when the query began.
#[derive(Default)]
pub(super) struct Growing(Mutex<Arc<Index>>);

impl Growing {
    pub fn get(&self) -> Arc<Index> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn set(&self, index: Index) {
        let mut current = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let previous = std::mem::replace(&mut *current, Arc::new(index));
        // Freeing its features takes a while, and `describe` must not wait for that.
        drop(current);
        drop(previous);
    }
}

impl FeatureSource for Growing {
    fn describe(&self) -> Description {
        self.get().describe()
    }

    fn clusters(&self, bounds: Option<Bounds>, limit: usize) -> Result<Vec<Cluster>, ScanError> {
        self.get().clusters(bounds, limit)
    }

    fn scan(&self, query: &Query, take: TakeBatch) -> Result<(), ScanError> {
        self.get().scan(query, take)
    }
}
