//! Schedules sweeps of the disk cache. A sweep lists every file to measure the cache and evict old
//! entries. That is slow, so it runs in the background, and only after much has been added.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

/// Each byte of the tally file (a "mark") stands for this many bytes added to the cache.
const BYTES_PER_MARK: u64 = 4096;

#[derive(Debug)]
pub(super) struct Sweeper {
    /// A file whose length counts what all processes have added since the last sweep. Counting by
    /// appending needs no lock between processes.
    tally: PathBuf,
    /// The thread of the latest background sweep.
    sweep: Mutex<Option<JoinHandle<()>>>,
}

impl Sweeper {
    pub fn new(folder: &Path) -> Self {
        Self { tally: folder.join("added"), sweep: Mutex::default() }
    }

    /// Adds `bytes` to the tally, and returns the total added since the last sweep.
    pub fn count(&self, bytes: u64) -> u64 {
        let marks =
            File::options().create(true).append(true).open(&self.tally).and_then(|mut file| {
                file.write_all(&vec![b'.'; bytes.div_ceil(BYTES_PER_MARK) as usize])?;
                Ok(file.metadata()?.len())
            });
        // If the tally cannot be written, ask for a sweep every time, to keep within the limit.
        marks.map_or(u64::MAX, |marks| marks * BYTES_PER_MARK)
    }

    /// Starts a sweep in the background, unless one is already running.
    pub fn start(&self, evict: impl FnOnce() + Send + 'static) {
        let mut sweep = self.lock();
        if sweep.as_ref().is_none_or(JoinHandle::is_finished) {
            let for_thread = Self { tally: self.tally.clone(), sweep: Mutex::default() };
            *sweep = thread::Builder::new().spawn(move || for_thread.run(evict)).ok();
        }
    }

    /// Sweeps on this thread. The tally is reduced only afterwards, so that an interrupted sweep is
    /// repeated the next time the program runs.
    pub fn run(&self, evict: impl FnOnce()) {
        let before = self.count(0) / BYTES_PER_MARK;
        evict();
        let added_meanwhile = (self.count(0) / BYTES_PER_MARK).saturating_sub(before);
        let _ = File::options()
            .write(true)
            .open(&self.tally)
            .and_then(|file| file.set_len(added_meanwhile));
    }

    /// Waits for the background sweep to end. Returns false if none was started.
    pub fn wait(&self) -> bool {
        self.lock().take().map(JoinHandle::join).is_some()
    }

    fn lock(&self) -> MutexGuard<'_, Option<JoinHandle<()>>> {
        self.sweep.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
