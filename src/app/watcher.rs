//! Detects changes to open files by polling their sizes and modification times on a thread. Polling
//! works on network drives, where the system's change notifications do not.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use crate::formats::Stamp;
use crate::tiles::Waker;

/// The time between two polls. A file that is the same in two polls has stopped changing.
const POLL_INTERVAL: Duration = Duration::from_millis(400);
/// A file that keeps changing is reported anyway after this many polls.
const MAX_POLLS: u32 = 5;

/// A file that should be read again.
pub(super) struct Change {
    pub spec: String,
    /// Whether the file has stopped changing. If not, it may be half-written.
    pub is_settled: bool,
}

struct Watch {
    /// The file's stamp when it was last read, whether or not that succeeded. It is `None` if the
    /// file was still changing then, so that it will be read once more.
    known: Option<Stamp>,
    /// The file's stamp at the last poll that found it changed.
    seen: Stamp,
    polls_since_change: u32,
}

#[derive(Default)]
struct Files {
    watches: HashMap<String, Watch>,
    changes: Vec<Change>,
}

pub(super) struct Watcher(Arc<Mutex<Files>>);

fn lock(files: &Mutex<Files>) -> MutexGuard<'_, Files> {
    files.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watcher {
    /// Starts the polling thread, which ends when the watcher is dropped.
    pub fn start(wake: Waker) -> Self {
        let files = Arc::<Mutex<Files>>::default();
        let watched = Arc::downgrade(&files);
        thread::spawn(move || {
            while let Some(files) = watched.upgrade() {
                if poll(&files) {
                    wake();
                }
                thread::sleep(POLL_INTERVAL);
            }
        });
        Self(files)
    }

    /// Watches exactly these files. Each comes with the stamp that it had when it was read.
    pub fn watch(&self, files: &[(&str, Stamp)]) {
        let watches = &mut lock(&self.0).watches;
        watches.retain(|spec, _| files.iter().any(|(own, _)| own == spec));
        for &(spec, stamp) in files {
            let watch = Watch { known: Some(stamp), seen: stamp, polls_since_change: 0 };
            watches.entry(spec.into()).or_insert(watch);
        }
    }

    /// Takes the reported changes. Those of `busy` files are left for a later call.
    pub fn take_changes(&self, busy: &[String]) -> Vec<Change> {
        lock(&self.0).changes.extract_if(.., |change| !busy.contains(&change.spec)).collect()
    }
}

/// Polls each file once, and returns whether there is a change to report. The lock is not held
/// while a file is examined, since a drive may hang.
fn poll(files: &Mutex<Files>) -> bool {
    let specs: Vec<String> = lock(files).watches.keys().cloned().collect();
    let mut has_changes = false;
    for spec in specs {
        let stamp = Stamp::of(Path::new(&spec));
        let Files { watches, changes } = &mut *lock(files);
        let Some(watch) = watches.get_mut(&spec).filter(|watch| watch.known != Some(stamp)) else {
            continue;
        };
        let is_settled = std::mem::replace(&mut watch.seen, stamp) == stamp;
        watch.polls_since_change += 1;
        if is_settled || watch.polls_since_change == MAX_POLLS {
            watch.known = is_settled.then_some(stamp);
            watch.polls_since_change = 0;
            changes.retain(|change| change.spec != spec);
            changes.push(Change { spec, is_settled });
            has_changes = true;
        }
    }
    has_changes
}
