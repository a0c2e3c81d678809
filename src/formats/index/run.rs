//! `Run`: the features of a range of rows, stored as blocks.

use std::ops::Range;

use super::error::IndexError;
use super::file::{Chunk, IndexFile};
use super::layout::{self, Item, size_of};
use crate::coords::Bounds;
use crate::features::source::{LARGE_SHARE, Query, TOP_LEVEL};
use crate::features::wire::{Wire, wire_struct};
use crate::features::{FeatureSet, union_of};

pub(super) struct Run {
    pub first_row: u64,
    pub last_row: u64,
    pub extent: Bounds,
    pub blocks: Vec<Block>,
    /// Lists the `row_offset` of each feature, block after block.
    row_offsets: Chunk,
}

/// Some hundreds of features that lie near each other.
pub(super) struct Block {
    pub bounds: Bounds,
    pub count: usize,
    /// The lowest and the highest level of thinning at which the rows are picked.
    levels: [u8; 2],
    /// The longest side of any feature's box, in degrees.
    max_size: f64,
    chunk: Chunk,
}

wire_struct!(Run { first_row, last_row, extent, blocks, row_offsets });
wire_struct!(Block { bounds, count, levels, max_size, chunk });

impl Run {
    /// Writes the features with these indices, which take about `bytes`. Their rows must ascend.
    pub fn write(
        set: &FeatureSet,
        indices: Range<usize>,
        bytes: u64,
        file: &IndexFile,
    ) -> Result<Option<Self>, IndexError> {
        let item = |index| Some(Item::new(index, set.row_of(index), set.store().bounds_of(index)?));
        let items: Vec<_> = indices.clone().filter_map(item).collect();
        let Some(extent) = union_of(items.iter().map(|item| item.bounds)) else { return Ok(None) };
        let first_row = set.row_of(indices.start);
        let mut blocks = Vec::new();
        let mut row_offsets = Vec::new();
        let mut encoded = Vec::new();
        layout::divide(items, bytes, &mut |items| {
            let indices: Vec<_> = items.iter().map(|item| item.index).collect();
            row_offsets
                .extend(indices.iter().map(|&index| row_offset(first_row, set.row_of(index))));
            encoded.clear();
            set.select(&indices).encode(&mut encoded);
            blocks.push(Block::new(items, file.append(&encoded)?));
            Ok(())
        })?;
        encoded.clear();
        row_offsets.write(&mut encoded);
        let last_row = set.row_of(indices.end - 1);
        Ok(Some(Self { first_row, last_row, extent, blocks, row_offsets: file.append(&encoded)? }))
    }

    /// The blocks that may hold features that the query wants.
    pub fn blocks_for(&self, query: &Query, file: &IndexFile) -> Result<Vec<&Block>, IndexError> {
        let rows = query.rows.clone().unwrap_or(0..u64::MAX);
        if rows.is_empty() || rows.start > self.last_row || rows.end <= self.first_row {
            return Ok(Vec::new());
        }
        if rows.contains(&self.first_row) && rows.contains(&self.last_row) {
            return Ok(self.blocks.iter().filter(|block| block.may_serve(query)).collect());
        }
        let wanted =
            row_offset(self.first_row, rows.start)..=row_offset(self.first_row, rows.end - 1);
        let bytes = file.read(self.row_offsets)?;
        let offsets = Vec::<u32>::read(&mut &bytes[..]).map_err(|_| file.discard())?;
        let mut rest = &offsets[..];
        let has_wanted_row = |block: &&Block| {
            let own = rest.split_off(..block.count).unwrap_or_default();
            own.iter().any(|offset| wanted.contains(offset))
        };
        Ok(self
            .blocks
            .iter()
            .filter(has_wanted_row)
            .filter(|block| block.may_serve(query))
            .collect())
    }
}

/// How far a row is from the first of its run. Very distant rows all get the same number.
fn row_offset(first_row: u64, row: u64) -> u32 {
    row.saturating_sub(first_row).try_into().unwrap_or(u32::MAX)
}

impl Block {
    fn new(items: &[Item], chunk: Chunk) -> Self {
        let Item { bounds, level, .. } = items[0];
        let mut block =
            Self { bounds, count: items.len(), levels: [level; 2], max_size: 0.0, chunk };
        for Item { bounds, level, .. } in items {
            block.bounds = Bounds {
                west: block.bounds.west.min(bounds.west),
                south: block.bounds.south.min(bounds.south),
                east: block.bounds.east.max(bounds.east),
                north: block.bounds.north.max(bounds.north),
            };
            block.levels = [block.levels[0].min(*level), block.levels[1].max(*level)];
            block.max_size = block.max_size.max(size_of(bounds));
        }
        block
    }

    fn may_serve(&self, query: &Query) -> bool {
        let [lowest, highest] = self.levels;
        let is_in_sample = (lowest..=highest).any(|level| query.thinning.picks_level(level))
            || is_large(self.max_size, query) && query.thinning.picks_level(TOP_LEVEL);
        is_in_sample && query.bounds.is_none_or(|wanted| wanted.overlaps(&self.bounds))
    }

    pub fn read(&self, file: &IndexFile) -> Result<FeatureSet, IndexError> {
        FeatureSet::decode(&file.read(self.chunk)?).map_err(|_| file.discard())
    }
}

fn is_large(size: f64, query: &Query) -> bool {
    query.keeps_large && query.bounds.is_some_and(|view| size > LARGE_SHARE * size_of(&view))
}

/// Whether the query wants the feature at this index.
pub(super) fn is_wanted(set: &FeatureSet, index: usize, query: &Query) -> bool {
    let Some(view) = query.bounds else { return query.picks(set.row_of(index), false) };
    set.store().bounds_of(index).is_some_and(|own| {
        own.overlaps(&view) && query.picks(set.row_of(index), is_large(size_of(&own), query))
    })
}
