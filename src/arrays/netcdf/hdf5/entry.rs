//! What every kind of chunk index says about a chunk.

/// A chunk that has been written.
pub(super) struct Entry {
    /// Its place in the grid of chunks.
    pub index: Vec<usize>,
    pub address: u64,
    /// This is not stated if the dataset has no filters.
    pub stored_bytes: u64,
    /// Each bit that is set stands for a filter that was not applied to this chunk.
    pub skipped_filters: u32,
}
