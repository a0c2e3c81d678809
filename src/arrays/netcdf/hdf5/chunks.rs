//! Reads the values of a dataset that is stored in chunks.

use std::ops::Range;
use std::sync::Arc;

use super::entry::Entry;
use super::filters::Pipeline;
use super::index::Index;
use crate::arrays::chunked::{Chunked, Chunks, chunk_extent, chunks_touched, copy_overlap};
use crate::arrays::netcdf::contiguous::Strided;
use crate::arrays::netcdf::source::Piece;
use crate::arrays::{ArrayError, Region, Storage};

/// Looking up a chunk of this size in the cache costs about as much as decoding it.
const TINY_CHUNK_BYTES: usize = 1024;
/// These two bound the memory that a read takes beside its result.
const LOOKUPS_AT_ONCE: usize = 1 << 14;
const CHUNK_BYTES_AT_ONCE: usize = 32 << 20;

pub(super) struct StoredChunks {
    pub index: Index,
    pub chunk: Vec<usize>,
    pub pipeline: Pipeline,
    /// Whether the chunks that reach beyond the dataset are stored without filters.
    pub has_unfiltered_edges: bool,
    pub fill: Vec<u8>,
}

struct ChunkedDataset {
    stored: Arc<StoredChunks>,
    cached: Chunked<Arc<StoredChunks>>,
}

pub(super) fn storage(stored: StoredChunks) -> Result<Box<dyn Storage>, ArrayError> {
    let stored = Arc::new(stored);
    let cached = Chunked::new(stored.clone(), stored.chunk.clone(), stored.fill.clone())?;
    Ok(Box::new(ChunkedDataset { stored, cached }))
}

impl Storage for ChunkedDataset {
    fn read(&self, region: &Region) -> Result<Vec<u8>, ArrayError> {
        let stored = &self.stored;
        let is_slow_to_decode =
            !stored.pipeline.is_empty() && stored.index.chunk_bytes > TINY_CHUNK_BYTES;
        if is_slow_to_decode && self.cached.is_worth_keeping(region) {
            return self.cached.read(region);
        }
        let touched = chunks_touched(region, &stored.chunk)?;
        let mut target = stored.fill.repeat(count_of(region));
        stored.read_together(touched, region, &mut target)?;
        Ok(target)
    }
}

impl Chunks for Arc<StoredChunks> {
    fn decode(&self, index: &[usize]) -> Result<Option<Vec<u8>>, ArrayError> {
        let wanted: Vec<_> = index.iter().map(|&own| own..own + 1).collect();
        let Some(entry) = self.index.find(&wanted)?.pop() else { return Ok(None) };
        let Piece { offset, length, .. } = self.piece_of(&entry, 0)?;
        self.unfiltered(&entry, self.index.file.source.values(offset, length)?).map(Some)
    }

    fn at_once(&self) -> usize {
        self.index.file.source.at_once()
    }
}

fn count_of(region: &Region) -> usize {
    region.iter().map(Range::len).product()
}

impl StoredChunks {
    fn piece_of(&self, entry: &Entry, target: usize) -> Result<Piece, ArrayError> {
        let length = entry.stored_bytes as usize;
        if length > Pipeline::max_encoded_bytes(self.index.chunk_bytes) {
            return Err(ArrayError::damaged("a chunk is far larger than its values"));
        }
        let offset = self.index.file.offset_of(entry.address);
        self.index.file.source.check_range(offset, length)?;
        Ok(Piece { offset, length, target })
    }

    fn unfiltered(&self, entry: &Entry, bytes: Vec<u8>) -> Result<Vec<u8>, ArrayError> {
        let is_at_edge = || {
            let extent = chunk_extent(&entry.index, &self.chunk);
            extent.iter().zip(&self.index.shape).any(|(own, &length)| own.end as u64 > length)
        };
        let skipped = if self.has_unfiltered_edges && is_at_edge() {
            u32::MAX
        } else {
            entry.skipped_filters
        };
        self.pipeline.decode(bytes, skipped, self.index.chunk_bytes)
    }

    /// Looks up many chunks in one pass through the index, and joins the reads of their bytes.
    fn read_together(
        &self,
        mut touched: Vec<Range<usize>>,
        region: &Region,
        target: &mut [u8],
    ) -> Result<(), ArrayError> {
        if count_of(&touched) > LOOKUPS_AT_ONCE
            && let Some(axis) = touched.iter().position(|range| range.len() > 1)
        {
            let mut second_half = touched.clone();
            touched[axis].end -= touched[axis].len() / 2;
            second_half[axis].start = touched[axis].end;
            self.read_together(touched, region, target)?;
            return self.read_together(second_half, region, target);
        }
        let file = &self.index.file;
        let entries = self.index.find(&touched)?;
        if self.pipeline.is_empty() {
            let pieces = entries.iter().flat_map(|entry| {
                let chunk =
                    Strided::new(file.offset_of(entry.address), &self.chunk, self.fill.len());
                chunk.pieces(&chunk_extent(&entry.index, &self.chunk), region)
            });
            return file.source.gather(pieces, target);
        }
        let max_bytes = Pipeline::max_encoded_bytes(self.index.chunk_bytes);
        for entries in entries.chunks(CHUNK_BYTES_AT_ONCE.div_ceil(max_bytes)) {
            let mut pieces = Vec::new();
            let mut total_bytes = 0;
            for entry in entries {
                pieces.push(self.piece_of(entry, total_bytes)?);
                total_bytes += entry.stored_bytes as usize;
            }
            let mut bytes = vec![0; total_bytes];
            file.source.gather(pieces.into_iter(), &mut bytes)?;
            let mut rest = &bytes[..];
            for entry in entries {
                let (own, after) = rest.split_at(entry.stored_bytes as usize);
                rest = after;
                let chunk = self.unfiltered(entry, own.to_vec())?;
                copy_overlap(
                    &chunk,
                    &chunk_extent(&entry.index, &self.chunk),
                    target,
                    region,
                    self.fill.len(),
                );
            }
        }
        Ok(())
    }
}
