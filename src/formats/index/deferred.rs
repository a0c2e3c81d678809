//! Gives an index to a source that has none, such as a Shapefile without a `.qix`.
//!
//! The index is built in the background, once a view asks where the features lie. Meanwhile the rows
//! that it lacks are read from the file, so every answer is complete.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread;

use super::error::IndexError;
use super::footer;
use super::options::IndexOptions;
use super::source::{Growing, Index};
use super::writer::IndexWriter;
use crate::coords::Bounds;
use crate::features::source::{
    Cluster, Description, FeatureSource, Query, ScanError, SharedSource, TakeBatch,
};
use crate::features::{Feature, FeatureSet, Id};
use crate::guard::guarded;
use crate::memory::Claim;

struct Deferred {
    source: SharedSource,
    /// It is growing until it has all rows, even if it has not been started or has failed.
    index: Arc<Growing>,
    /// The options for building the index, until that has been started.
    unstarted: Mutex<Option<IndexOptions>>,
    /// The index as it was when the latest sample was begun.
    sampled: Mutex<Option<Arc<Index>>>,
}

/// Uses the index in the cache if there is one. Otherwise a view starts to build one, if that
/// `is_worth_building`.
pub(in crate::formats) fn with_deferred_index(
    source: SharedSource,
    options: IndexOptions,
    is_worth_building: bool,
) -> SharedSource {
    let options = IndexOptions { bounds: None, on_arrival: None, ..options };
    let index = Arc::new(Growing::default());
    let mut unstarted = None;
    match footer::load(&options) {
        Some(finished) => index.set(finished),
        None if is_worth_building => {
            let description = Description { is_growing: true, ..Description::default() };
            index.set(Index { description, ..Index::default() });
            unstarted = Some(options);
        }
        None => return source,
    }
    Arc::new(Deferred {
        source,
        index,
        unstarted: Mutex::new(unstarted),
        sampled: Mutex::default(),
    })
}

impl Deferred {
    /// The file and the index may differ on which features are large. So that refining a sample
    /// neither repeats nor misses one, each row is read from where it was read for the first level.
    fn index_for(&self, query: &Query) -> Arc<Index> {
        if !query.keeps_large {
            return self.index.get();
        }
        let mut sampled = self.sampled.lock().unwrap_or_else(PoisonError::into_inner);
        if query.thinning.without.is_none() {
            *sampled = None;
        }
        sampled.get_or_insert_with(|| self.index.get()).clone()
    }

    fn start_building(&self) {
        let options = self.unstarted.lock().unwrap_or_else(PoisonError::into_inner).take();
        let Some(options) = options else { return };
        let source = self.source.clone();
        let shown = Arc::downgrade(&self.index);
        // Without an index, the layer is only slower.
        _ = thread::Builder::new().name("index".into()).spawn(move || {
            if let Some(Err(error)) = guarded(|| build(&*source, options, &shown)) {
                tracing::info!(%error, "gave up an index");
            }
        });
    }
}

fn build(
    source: &dyn FeatureSource,
    options: IndexOptions,
    shown: &Weak<Growing>,
) -> Result<(), ScanError> {
    let mut writer = IndexWriter::new(options);
    writer.index.description = Description { is_growing: true, ..source.describe() };
    writer.index.description.provenance.notes.clear();
    let mut held = FeatureSet::default();
    let mut claim = Claim::default();
    let mut outcome = Ok(());
    source.scan(&Query::default(), &mut |batch| {
        held.append(batch);
        claim.resize(held.bytes());
        if shown.strong_count() == 0 {
            outcome = Err(IndexError::Abandoned);
        } else if held.bytes() > writer.run_bytes() {
            outcome = add(std::mem::take(&mut held), &mut writer, shown);
        }
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    outcome?;
    writer.index.description.is_growing = false;
    add(held, &mut writer, shown)?;
    writer.keep();
    Ok(())
}

fn add(
    mut set: FeatureSet,
    writer: &mut IndexWriter,
    shown: &Weak<Growing>,
) -> Result<(), IndexError> {
    for note in std::mem::take(&mut set.provenance).notes {
        writer.index.description.provenance.note(note);
    }
    writer.write(&set, set.bytes())?;
    shown.upgrade().ok_or(IndexError::Abandoned)?.set(writer.index.clone());
    Ok(())
}

impl FeatureSource for Deferred {
    fn describe(&self) -> Description {
        let description = self.source.describe();
        if self.index.get().description.is_growing {
            return description;
        }
        Description { has_index: true, is_remote: false, is_thinning_slow: false, ..description }
    }

    fn clusters(&self, bounds: Option<Bounds>, limit: usize) -> Result<Vec<Cluster>, ScanError> {
        self.start_building();
        let index = self.index.get();
        if index.description.is_growing {
            self.source.clusters(bounds, limit)
        } else {
            index.clusters(bounds, limit)
        }
    }

    fn scan(&self, query: &Query, take: TakeBatch) -> Result<(), ScanError> {
        let index = self.index_for(query);
        let is_growing = index.description.is_growing;
        // The file is as quick for all rows or a range of them, and it reports the bad ones.
        let is_for_file = query.bounds.is_none() && query.thinning.picks_all();
        let last_run = match index.runs.last() {
            Some(last_run) if !is_for_file => last_run,
            _ => return self.source.scan(query, take),
        };
        // These notes came with the batches that were indexed.
        let mut remarks = FeatureSet::with_schema(&index.description.schema, Default::default());
        remarks.provenance.notes.clone_from(&index.description.provenance.notes);
        let mut flow = take(remarks);
        if flow.is_continue() {
            index.scan(query, &mut |batch| {
                flow = take(batch);
                flow
            })?;
        }
        let rows = query.rows.clone().unwrap_or(0..u64::MAX);
        let rest = rows.start.max(last_run.last_row.saturating_add(1))..rows.end;
        if flow.is_break() || !is_growing || rest.is_empty() {
            return Ok(());
        }
        self.source.scan(&Query { rows: Some(rest), ..query.clone() }, take)
    }

    fn feature_with_id(&self, id: &Id) -> Result<Option<(u64, Feature)>, ScanError> {
        self.source.feature_with_id(id)
    }
}
