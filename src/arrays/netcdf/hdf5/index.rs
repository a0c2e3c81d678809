//! [`Index`]: finds where the chunks of a dataset are stored.

use std::sync::Arc;

use hdf5_reader::chunk_index::ChunkEntry;
use hdf5_reader::extensible_array::collect_extensible_array_chunk_entries_storage as in_extensible_array;
use hdf5_reader::fixed_array::collect_fixed_array_chunk_entries_storage as in_fixed_array;
use hdf5_reader::messages::layout::ChunkIndexing;

use super::btree;
use super::entry::Entry;
use super::file::File;
use crate::arrays::chunked::indices_in;
use crate::arrays::netcdf::contiguous::Strided;
use crate::arrays::{ArrayError, Region};

pub(super) struct Index {
    pub file: Arc<File>,
    pub address: u64,
    /// `None` stands for a B-tree of version 1.
    pub kind: Option<ChunkIndexing>,
    pub shape: Vec<u64>,
    pub max_shape: Vec<u64>,
    pub chunk: Vec<u32>,
    /// The size of a decoded chunk.
    pub chunk_bytes: usize,
}

impl Index {
    /// The written chunks in a region of the grid of chunks. No more of the index is read than needed.
    pub fn find(&self, wanted: &Region) -> Result<Vec<Entry>, ArrayError> {
        let &Self { ref file, address, ref shape, ref max_shape, ref chunk, .. } = self;
        if !file.is_defined(address) {
            return Ok(Vec::new());
        }
        let first: Vec<_> = wanted.iter().map(|range| range.start as u64).collect();
        let last: Vec<_> = wanted.iter().map(|range| range.end as u64 - 1).collect();
        let bounds = Some((&first[..], &last[..]));
        let entries = match self.kind {
            None => return btree::find_in_version_1(file, address, chunk, wanted),
            Some(ChunkIndexing::BTreeV2) => return btree::find_in_version_2(file, address, wanted),
            Some(ChunkIndexing::Implicit) => return Ok(self.in_a_row(wanted)),
            Some(ChunkIndexing::SingleChunk { filtered_size: size, filters: filter_mask }) => {
                if shape.iter().zip(chunk).any(|(&length, &own)| length > own.into()) {
                    return Err(ArrayError::damaged("a variable is larger than its only chunk"));
                }
                vec![ChunkEntry { address, size, filter_mask, offsets: vec![0; chunk.len()] }]
            }
            // The chunks are numbered as if the dataset had its greatest size.
            Some(ChunkIndexing::FixedArray { .. }) => file.parse(|storage, offsets, lengths| {
                in_fixed_array(storage, address, offsets, lengths, max_shape, chunk, bounds)
            })?,
            Some(ChunkIndexing::ExtensibleArray { .. }) => {
                file.parse(|storage, offsets, lengths| {
                    let max = Some(&max_shape[..]);
                    in_extensible_array(
                        storage, address, offsets, lengths, shape, max, chunk, bounds,
                    )
                })?
            }
        };
        let entry = |own: ChunkEntry| Entry {
            index: btree::index_of(&own.offsets, chunk),
            address: own.address,
            stored_bytes: own.size,
            skipped_filters: own.filter_mask,
        };
        Ok(entries.into_iter().map(entry).collect())
    }

    /// Chunks need no index if all were allocated at once, one after the other.
    fn in_a_row(&self, wanted: &Region) -> Vec<Entry> {
        let count = |(&length, &chunk): (&u64, &u32)| length.div_ceil(chunk.into()) as usize;
        let counts: Vec<_> = self.max_shape.iter().zip(&self.chunk).map(count).collect();
        let grid = Strided::new(self.address, &counts, self.chunk_bytes);
        let entry = |index: Vec<usize>| Entry {
            address: grid.offset_of(index.iter().copied()),
            index,
            stored_bytes: self.chunk_bytes as u64,
            skipped_filters: 0,
        };
        indices_in(wanted).map(entry).collect()
    }
}
