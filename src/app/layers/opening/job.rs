//! The two ends of an input that another thread is opening. That thread has the [`Reporter`], and
//! the explorer has the [`Job`].

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Instant;

use crate::app::tasks::TaskError;
use crate::formats::ProgressHook;
use crate::layers::Layer;
use crate::tiles::Waker;

/// The readers of nested formats need as much stack as they have on the main thread.
const STACK_BYTES: usize = 8 << 20;

type Outcome = Result<Vec<Layer>, TaskError>;

/// Opens a path, a URL or a source's name, as the command line does. It may take long.
pub(crate) type Opener = Arc<dyn Fn(&str, &Reporter) -> Outcome + Send + Sync>;

/// How much of an input has been read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Progress {
    /// This counts bytes if there is no `total`.
    pub done: u64,
    pub total: Option<u64>,
}

/// What has happened since the explorer last looked.
#[derive(Default)]
pub(super) struct News {
    /// Layers that show what has been read so far.
    pub growing: Vec<Layer>,
    pub outcome: Option<Outcome>,
}

#[derive(Default)]
struct Shared {
    news: Mutex<News>,
    has_news: Condvar,
    /// The count and the total of the file that was opened last. An input may have several.
    step: Mutex<(Arc<AtomicU64>, Option<u64>)>,
}

pub(crate) struct Job {
    pub spec: String,
    shared: Arc<Shared>,
}

#[derive(Clone)]
pub(crate) struct Reporter {
    shared: Arc<Shared>,
    waker: Waker,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts a thread that may open inputs. Nothing ever waits for it to end.
pub(crate) fn spawn_reader(work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map(drop)
}

impl Job {
    pub fn new(spec: &str, waker: Waker) -> (Self, Reporter) {
        let shared = Arc::<Shared>::default();
        (Self { spec: spec.into(), shared: shared.clone() }, Reporter { shared, waker })
    }

    /// Runs `open` on a thread of its own.
    pub(super) fn start(
        spec: &str,
        waker: Waker,
        open: impl FnOnce(&Reporter) -> Outcome + Send + 'static,
    ) -> Self {
        let (job, reporter) = Self::new(spec, waker);
        let own = reporter.clone();
        if let Err(error) = spawn_reader(move || own.finish(open(&own))) {
            reporter.finish(Err(error.into()));
        }
        job
    }

    pub fn progress(&self) -> Progress {
        let (done, total) = &*lock(&self.shared.step);
        Progress { done: done.load(Ordering::Relaxed), total: *total }
    }

    /// Waits until there is something to show, or until the deadline. Returns the outcome if the
    /// input has been opened by then.
    pub fn outcome_by(&self, deadline: Instant) -> Option<Outcome> {
        let is_idle = |news: &mut News| news.outcome.is_none() && news.growing.is_empty();
        let patience = deadline.saturating_duration_since(Instant::now());
        let waited =
            self.shared.has_news.wait_timeout_while(lock(&self.shared.news), patience, is_idle);
        waited.unwrap_or_else(PoisonError::into_inner).0.outcome.take()
    }

    pub(super) fn take_news(&self) -> News {
        std::mem::take(&mut lock(&self.shared.news))
    }
}

impl Reporter {
    pub fn progress_hook(&self) -> ProgressHook {
        let shared = self.shared.clone();
        Arc::new(move |_, total| {
            let done = Arc::<AtomicU64>::default();
            *lock(&shared.step) = (done.clone(), total);
            Box::new(move |count| _ = done.fetch_add(count, Ordering::Relaxed))
        })
    }

    /// Shows a layer until the input has been opened. The finished layer of the same name then
    /// takes its place.
    pub fn show_growing(&self, layer: Layer) {
        self.tell(|news| news.growing.push(layer));
    }

    pub fn finish(&self, outcome: Outcome) {
        outcome.iter().flatten().for_each(warm_up);
        self.tell(|news| news.outcome = Some(outcome));
    }

    fn tell(&self, change: impl FnOnce(&mut News)) {
        change(&mut lock(&self.shared.news));
        self.shared.has_news.notify_all();
        (self.waker)();
    }
}

/// Computes what a layer caches on first use, which would otherwise hold up the drawing thread.
pub(in crate::app) fn warm_up(layer: &Layer) {
    if let Some(set) = layer.feature_set() {
        set.shown().bounds();
        set.shown().tracks();
        set.shown().points_in(Default::default()).next();
    }
}
