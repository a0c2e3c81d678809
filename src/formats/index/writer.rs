//! `IndexWriter` adds runs to an index, and puts the finished index in the cache.

use std::sync::Arc;

use super::error::IndexError;
use super::file::IndexFile;
use super::footer;
use super::options::IndexOptions;
use super::run::Run;
use super::source::Index;
use crate::features::{FeatureSet, union_of};

/// A query that wants all of a run holds it in memory, and one for a town reads a few blocks of
/// each run. This size serves both.
const MAX_RUN_BYTES: u64 = 16 << 20;

pub(super) struct IndexWriter {
    pub options: IndexOptions,
    pub index: Index,
}

impl IndexWriter {
    pub fn new(options: IndexOptions) -> Self {
        Self { options, index: Index::default() }
    }

    /// How much memory the features of one run should take.
    pub fn run_bytes(&self) -> u64 {
        self.options.max_whole_bytes.clamp(1, MAX_RUN_BYTES)
    }

    fn file(&mut self) -> Result<Arc<IndexFile>, IndexError> {
        if let Some(file) = &self.index.file {
            return Ok(file.clone());
        }
        let file =
            IndexFile::create(self.options.cache.as_deref(), self.options.path().as_deref())?;
        Ok(self.index.file.insert(Arc::new(file)).clone())
    }

    /// Writes features that follow those written so far, and that take about `bytes`.
    pub fn write(&mut self, set: &FeatureSet, bytes: u64) -> Result<(), IndexError> {
        if set.is_empty() {
            return Ok(());
        }
        let file = self.file()?;
        let run_count = (bytes / self.run_bytes()).max(1);
        let run_length = set.len().div_ceil(run_count as usize);
        for start in (0..set.len()).step_by(run_length) {
            let indices = start..set.len().min(start + run_length);
            let Some(run) = Run::write(set, indices, bytes / run_count, &file)? else { continue };
            let extent = &mut self.index.description.extent;
            *extent = union_of(extent.iter().copied().chain([run.extent]));
            self.index.runs.push(Arc::new(run));
        }
        self.index.written_bytes += bytes;
        Ok(())
    }

    /// Moves a set's rows without a position into the index.
    pub fn write_unplaced(&mut self, set: &mut FeatureSet) -> Result<(), IndexError> {
        if !set.has_unplaced() {
            return Ok(());
        }
        let rows = set.split_off_unplaced();
        let mut encoded = Vec::new();
        rows.encode(&mut encoded);
        let chunk = self.file()?.append(&encoded)?;
        self.index.unplaced.push((rows.unplaced().row_of(0), chunk));
        Ok(())
    }

    /// Puts the index in the cache, unless its file has changed meanwhile.
    pub fn keep(&self) {
        if let Some(cache) = &self.options.cache
            && let Some(file) = &self.index.file
            && self.options.key.as_ref().is_some_and(|key| key.is_current())
            && let Some(footer) = footer::encode(&self.index)
        {
            file.keep(&footer, cache);
        }
    }
}
