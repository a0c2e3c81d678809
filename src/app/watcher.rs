//! Noticing that files have changed.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use crate::formats::Stamp;
use crate::tiles::Waker;

/// Asking works on network drives, where a system's notifications do not. A file that is the
/// same at two looks has stopped changing.
const PAUSE: Duration = Duration::from_millis(400);
/// One that never stops is read all the same, after so many looks.
const MOST_LOOKS: u32 = 5;

pub(super) struct Change {
    pub spec: String,
    pub is_settled: bool,
}

struct Watch {
    /// As it was last read, whether or not that went well.
    known: Option<Stamp>,
    seen: Stamp,
    looks_since_change: u32,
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
    /// Its thread ends with it.
    pub fn start(wake: Waker) -> Self {
        let files = Arc::<Mutex<Files>>::default();
        let watched = Arc::downgrade(&files);
        thread::spawn(move || {
            while let Some(files) = watched.upgrade() {
                if look_at(&files) {
                    wake();
                }
                thread::sleep(PAUSE);
            }
        });
        Self(files)
    }

    /// These files and no others, each with the stamp that it was read at.
    pub fn watch(&self, files: &[(&str, Stamp)]) {
        let watches = &mut lock(&self.0).watches;
        watches.retain(|spec, _| files.iter().any(|(own, _)| own == spec));
        for &(spec, stamp) in files {
            let watch = Watch { known: Some(stamp), seen: stamp, looks_since_change: 0 };
            watches.entry(spec.into()).or_insert(watch);
        }
    }

    /// But for those that are `busy`, which wait for a later call.
    pub fn take_changes(&self, busy: &[String]) -> Vec<Change> {
        lock(&self.0).changes.extract_if(.., |change| !busy.contains(&change.spec)).collect()
    }
}

/// Returns whether any has changed. The lock is not held meanwhile, since a drive may hang.
fn look_at(files: &Mutex<Files>) -> bool {
    let specs: Vec<String> = lock(files).watches.keys().cloned().collect();
    let mut has_news = false;
    for spec in specs {
        let stamp = Stamp::of(Path::new(&spec));
        let Files { watches, changes } = &mut *lock(files);
        let Some(watch) = watches.get_mut(&spec).filter(|it| it.known != Some(stamp)) else {
            continue;
        };
        let is_settled = std::mem::replace(&mut watch.seen, stamp) == stamp;
        watch.looks_since_change += 1;
        if is_settled || watch.looks_since_change == MOST_LOOKS {
            watch.known = is_settled.then_some(stamp);
            watch.looks_since_change = 0;
            changes.retain(|change| change.spec != spec);
            changes.push(Change { spec, is_settled });
            has_news = true;
        }
    }
    has_news
}
