//! `Loader` connects a layer with the thread that reads its views. The thread exists only while
//! there is something to read.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::coverage::{Coverage, Detail};
use super::limits::Limits;
use super::reading::{self, Recipient};
use super::request::Request;
use super::snapshot::Snapshot;
use crate::coords::{Bounds, MercatorBox};
use crate::features::source::{Columns, FeatureSource, Query, ScanError, SharedSource, Thinning};
use crate::features::{FeatureSet, StyleError};
use crate::guard::guarded;
use crate::style::{Coloring, StyleOption};
use crate::tiles::Waker;

/// A source that is still growing is read again after this time at the earliest.
const GROWTH_INTERVAL: Duration = Duration::from_millis(300);
const EXTENT_SAMPLE_ROWS: u64 = 4_000;

#[derive(Debug, thiserror::Error)]
enum LoaderError {
    #[error("its reader has failed on damaged data")]
    Panicked,
    #[error("cannot start a thread to read it: {0}")]
    NoThread(#[source] std::io::Error),
}

pub(crate) struct Loader {
    shared: Arc<Shared>,
    /// A set with the source's fields, on which the style options are checked and kept.
    style: Arc<FeatureSet>,
    /// The extent of a few features, if the source states none.
    sampled_extent: Option<Bounds>,
    /// The request that was made last.
    requested: Option<Request>,
    /// The snapshot that the layer shows.
    shown: Option<Snapshot>,
    /// Whether the thread had work, and why it had failed, when results were last taken.
    is_loading: bool,
    error: Option<ScanError>,
}

struct Shared {
    source: SharedSource,
    state: Mutex<State>,
    changed: Condvar,
    /// Counts the requests. A reading is given up as soon as this number changes.
    generation: AtomicU64,
}

#[derive(Default)]
struct State {
    /// The request that waits for the thread, and whether its progress is to be shown.
    pending: Option<(Request, bool)>,
    latest: Option<Snapshot>,
    is_latest_new: bool,
    error: Option<ScanError>,
    has_thread: bool,
    waker: Option<Waker>,
}

impl Loader {
    pub fn new(source: SharedSource) -> Self {
        let description = source.describe();
        let mut style = FeatureSet::with_schema(&description.schema, description.provenance);
        // A feature shows whether there are names and ids besides the fields.
        let first = Query { rows: Some(0..1), columns: Columns::NONE, ..Query::default() };
        if let Some(tiling) = &description.tiling {
            style = FeatureSet::clone(&tiling.sample);
        } else if !description.is_remote
            && let Ok(first) = source.read(&first)
        {
            style = first;
        }
        let lacks_extent = description.extent.is_none() && description.tiling.is_none();
        let sampled_extent = if lacks_extent { extent_of_sample(&*source) } else { None };
        let shared = Shared {
            source,
            state: Mutex::default(),
            changed: Condvar::new(),
            generation: AtomicU64::new(0),
        };
        Self {
            shared: Arc::new(shared),
            style: Arc::new(style),
            sampled_extent,
            requested: None,
            shown: None,
            is_loading: false,
            error: None,
        }
    }

    pub fn source(&self) -> &SharedSource {
        &self.shared.source
    }

    pub fn set_waker(&self, waker: Waker) {
        self.shared.lock().waker = Some(waker);
    }

    /// The extent of the source, or of a sample if the source states none.
    pub fn bounds(&self) -> Option<Bounds> {
        self.source().describe().extent.or(self.sampled_extent)
    }

    /// The set to show until the first snapshot arrives. It has the fields and the style options.
    pub fn empty_set(&self) -> Option<FeatureSet> {
        if self.shown.is_some() {
            return None;
        }
        let description = self.source().describe();
        let mut set = FeatureSet::with_schema(&description.schema, description.provenance);
        set.styler().style_like(&self.style, None);
        Some(set)
    }

    /// A set that has the layer's fields and its style.
    pub fn model(&self) -> &FeatureSet {
        &self.style
    }

    pub fn set_coloring(&mut self, coloring: Coloring) {
        let mut style = FeatureSet::clone(&self.style);
        style.styler().set_coloring(coloring);
        self.style = Arc::new(style);
    }

    /// The change shows once the view has been read again, with the columns that it needs.
    pub fn set_style_option(
        &mut self,
        option: StyleOption,
        text: Option<&str>,
    ) -> Result<(), StyleError> {
        let mut style = FeatureSet::clone(&self.style);
        let tiling = self.source().describe().tiling;
        match text {
            Some(text) if tiling.is_some_and(|tiling| !tiling.knows_fields) => {
                style.styler().set_or_defer(option, text);
            }
            _ => style.styler().set(option, text)?,
        }
        self.style = Arc::new(style);
        Ok(())
    }

    /// Starts reading for this view, unless what has been asked for serves it. `may_move` is off
    /// for a view that is drawn once, when it has loaded.
    pub fn look_at(&mut self, view: MercatorBox, tile_level: i32, may_move: bool) {
        let description = self.source().describe();
        let mut request = Request::new(view, may_move, description.is_remote, self.style.clone());
        request.zoom = (description.tiling.as_ref())
            .map(|tiling| (tile_level.max(0) as u8).saturating_sub(tiling.levels_below));
        let is_complete = self.coverage().is_complete();
        let is_served =
            |earlier: &Request| earlier.serves(&request, is_complete, description.extent);
        if self.requested.as_ref().is_some_and(is_served) {
            return;
        }
        self.requested = Some(request.clone());
        self.is_loading = true;
        let mut state = self.shared.lock();
        state.pending = Some((request, may_move));
        self.shared.generation.fetch_add(1, Ordering::Relaxed);
        self.shared.changed.notify_all();
        if !state.has_thread {
            let shared = self.shared.clone();
            match thread::Builder::new().name("features".into()).spawn(move || shared.work()) {
                Ok(_) => state.has_thread = true,
                Err(cause) => state.error = Some(ScanError(Arc::new(LoaderError::NoThread(cause)))),
            }
        }
    }

    /// Blocks until the view has been read, or until the deadline.
    pub fn wait(&self, deadline: Option<Instant>) {
        let time =
            deadline.map_or(Duration::MAX, |time| time.saturating_duration_since(Instant::now()));
        drop(
            self.shared
                .changed
                .wait_timeout_while(self.shared.lock(), time, |state| state.has_thread),
        );
    }

    /// Takes over the thread's results. Returns the new set of features, if there is one.
    pub fn take_arrival(&mut self) -> Option<Arc<FeatureSet>> {
        let mut state = self.shared.lock();
        self.is_loading = state.has_thread;
        self.error.clone_from(&state.error);
        if !std::mem::take(&mut state.is_latest_new) {
            return None;
        }
        self.shown.clone_from(&state.latest);
        Some(self.shown.as_ref()?.set.clone())
    }

    pub fn density(&self) -> Option<&FeatureSet> {
        self.shown.as_ref()?.density.as_deref()
    }

    pub fn error(&self) -> Option<&ScanError> {
        self.error.as_ref()
    }

    pub fn coverage(&self) -> Coverage {
        let mut coverage = self.shown.as_ref().map_or_else(
            || {
                let description = self.source().describe();
                Coverage {
                    total: description.count,
                    is_growing: description.is_growing,
                    is_tiled: description.tiling.is_some(),
                    ..Coverage::default()
                }
            },
            |shown| shown.coverage,
        );
        coverage.is_loading = self.is_loading;
        if self.error.is_some() && coverage.detail == Detail::Complete {
            coverage.detail = Detail::Nothing;
        }
        coverage
    }
}

/// On a server, a fair sample may cost a download of the whole file, so the first rows must do.
fn extent_of_sample(source: &dyn FeatureSource) -> Option<Bounds> {
    let description = source.describe();
    let mut query = Query { columns: Columns::NONE, ..Query::default() };
    if description.is_remote {
        query.rows = Some(0..EXTENT_SAMPLE_ROWS);
    } else {
        query.thinning = Thinning::to_at_most(description.count, EXTENT_SAMPLE_ROWS);
    }
    source.read(&query).ok()?.shown().bounds()
}

impl Drop for Loader {
    fn drop(&mut self) {
        self.shared.lock().pending = None;
        self.shared.generation.fetch_add(1, Ordering::Relaxed);
        self.shared.changed.notify_all();
    }
}

/// One request, as the thread works on it.
struct Job<'a> {
    shared: &'a Shared,
    generation: u64,
    wants_progress: bool,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&self) {
        loop {
            let mut state = self.lock();
            let Some((request, wants_progress)) = state.pending.take() else {
                state.has_thread = false;
                return self.announce(state);
            };
            let generation = self.generation.load(Ordering::Relaxed);
            drop(state);
            let outcome = Job { shared: self, generation, wants_progress }.run(&request);
            self.lock().error = outcome.err();
        }
    }

    fn announce(&self, state: MutexGuard<State>) {
        let waker = state.waker.clone();
        drop(state);
        self.changed.notify_all();
        if let Some(wake) = waker {
            wake();
        }
    }
}

impl Job<'_> {
    /// Reads the request, and again from time to time for as long as the source grows.
    fn run(mut self, request: &Request) -> Result<(), ScanError> {
        let Shared { source, changed, .. } = self.shared;
        loop {
            let started = Instant::now();
            let was_growing = source.describe().is_growing;
            let earlier = self.shared.lock().latest.clone();
            guarded(|| reading::read(&**source, request, earlier, Limits::now(), &self))
                .unwrap_or_else(|| Err(ScanError(Arc::new(LoaderError::Panicked))))?;
            if !was_growing && !source.describe().is_growing {
                return Ok(());
            }
            self.wants_progress = false;
            // Most of the time is left to the thread that builds the index.
            let pause = GROWTH_INTERVAL.max(3 * started.elapsed());
            drop(changed.wait_timeout_while(self.shared.lock(), pause, |_| !self.is_cancelled()));
            if self.is_cancelled() {
                return Ok(());
            }
        }
    }
}

impl Recipient for Job<'_> {
    fn is_cancelled(&self) -> bool {
        self.shared.generation.load(Ordering::Relaxed) != self.generation
    }

    fn wants_progress(&self) -> bool {
        self.wants_progress
    }

    fn receive(&self, snapshot: Snapshot) {
        let mut state = self.shared.lock();
        state.latest = Some(snapshot);
        state.is_latest_new = true;
        self.shared.announce(state);
    }
}
