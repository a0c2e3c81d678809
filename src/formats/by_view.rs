//! Decides whether a source of features is read whole when it is opened, or view by view.

use super::boxed::read_if_small;
use super::error::ReadError;
use super::format::{Dataset, OpenOptions};
use super::index::max_whole_bytes;
use super::part::PartError;
use crate::features::source::SharedSource;
use crate::memory;

/// A layer is read whole if it is within these limits, since that takes only a moment. All its
/// problems are then known at once, and its counts and classes are exact.
const MAX_WHOLE_ROWS: u64 = 200_000;
const MAX_WHOLE_BYTES: u64 = 32 << 20;
const MAX_WHOLE_REMOTE_BYTES: u64 = 2 << 20;
/// Features take up to about this many times as much memory as they take in a file.
const MEMORY_PER_FILE_BYTE: u64 = 8;

impl Dataset {
    /// `file_bytes` is the size of the files that the source reads.
    pub(super) fn from_source(
        source: SharedSource,
        file_bytes: u64,
        options: &OpenOptions,
    ) -> Result<Self, ReadError> {
        let description = source.describe();
        let max_bytes =
            if description.is_remote { MAX_WHOLE_REMOTE_BYTES } else { MAX_WHOLE_BYTES };
        let is_small = description.count <= MAX_WHOLE_ROWS
            && file_bytes <= max_bytes.min(memory::available() / MEMORY_PER_FILE_BYTE);
        let bounds = options.part.bounds;
        // `--bbox` is applied to a source later, with the other selections.
        if options.accepts_sources && !is_small {
            return Ok(Self::by_view(source));
        }
        // A small file may still be compressed so well that its features are too large.
        let max_bytes = if options.accepts_sources { max_whole_bytes() } else { u64::MAX };
        let Some(set) = read_if_small(&*source, bounds, max_bytes)? else {
            return Ok(Self::by_view(source));
        };
        if bounds.is_some() && set.is_empty() && set.provenance.problem_count == 0 {
            return Err(PartError::NothingInBox.into());
        }
        Self::from_set(set)
    }
}
