//! [`Plain`]: the storage of an array whose chunks are local files without any codec. Only the bytes that
//! are needed are read.

use std::ops::Range;

use super::chunks::StoredChunks;
use super::pipeline::wrong_size;
use crate::arrays::array::{Region, Storage};
use crate::arrays::chunked::{chunk_extent, chunks_touched, copy_overlap, indices_in};
use crate::arrays::error::ArrayError;

/// Reading this much more costs about as much as another read.
const MAX_GAP_BYTES: usize = 16 << 10;

pub(super) struct Plain {
    pub chunks: StoredChunks,
    /// One element, as it is handed on.
    pub fill: Vec<u8>,
}

impl Plain {
    pub fn suits(chunks: &StoredChunks) -> bool {
        let StoredChunks { store, layout, .. } = chunks;
        store.folder.path().is_some()
            && layout.shardings.is_empty()
            && layout.pipeline.keeps_places()
    }

    fn copy_chunk(
        &self,
        index: &[usize],
        region: &Region,
        target: &mut [u8],
    ) -> Result<(), ArrayError> {
        let StoredChunks { store, folder, layout, data_type, .. } = &self.chunks;
        let Some(file) = store.open_chunk(&self.chunks.key(index))? else {
            return store.check_is_present(folder);
        };
        if file.bytes.length() != layout.pipeline.max_stored_bytes as u64 {
            return Err(wrong_size());
        }
        let element_bytes = data_type.scalar.bytes;
        let extent = chunk_extent(index, &layout.chunk);
        let common = |(own, wanted): (&Range<usize>, &Range<usize>)| {
            own.start.max(wanted.start)..own.end.min(wanted.end)
        };
        let needed: Vec<_> = extent.iter().zip(region).map(common).collect();
        let bytes_in =
            |part: &Region| part.iter().map(Range::len).product::<usize>() * element_bytes;
        // Each read covers what is needed of one dimension, and all of the dimensions after it.
        let has_small_gaps = |&dimension: &usize| {
            bytes_in(&extent[dimension + 1..]) - bytes_in(&needed[dimension + 1..]) <= MAX_GAP_BYTES
        };
        let joined = (0..extent.len()).find(has_small_gaps).unwrap_or(0);
        for leading in indices_in(&needed[..joined]) {
            let mut span: Vec<_> = leading.iter().map(|&own| own..own + 1).collect();
            span.extend(needed.get(joined).cloned());
            span.extend_from_slice(&extent[span.len()..]);
            let starts = span.iter().zip(&extent).zip(&layout.chunk);
            let first = starts.fold(0, |first, ((own, whole), length)| {
                first * length + (own.start - whole.start)
            });
            let stored =
                file.bytes.read_up_to((first * element_bytes) as u64, bytes_in(&span) as u64)?;
            let elements = data_type.convert(layout.pipeline.decode(stored)?)?;
            copy_overlap(&elements, &span, target, region, self.fill.len());
        }
        Ok(())
    }
}

impl Storage for Plain {
    fn read(&self, region: &Region) -> Result<Vec<u8>, ArrayError> {
        let touched = chunks_touched(region, &self.chunks.layout.chunk)?;
        let mut target = self.fill.repeat(region.iter().map(Range::len).product());
        for index in indices_in(&touched) {
            self.copy_chunk(&index, region, &mut target)?;
        }
        Ok(target)
    }
}
