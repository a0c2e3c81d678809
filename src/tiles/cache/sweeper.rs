//! When the cache is measured. That means listing all its files, so no download waits for it, and
//! it happens only after much has been added.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

/// One byte of the tally stands for this many in the cache.
const BYTES_PER_MARK: u64 = 4096;

#[derive(Debug)]
pub(super) struct Sweeper {
    /// A file whose length counts what all instances have added since the last sweep.
    /// Appending needs no lock.
    tally: PathBuf,
    sweep: Mutex<Option<JoinHandle<()>>>,
}

impl Sweeper {
    pub fn new(folder: &Path) -> Self {
        Self { tally: folder.join("added"), sweep: Mutex::default() }
    }

    /// Returns what has been added since the last sweep, these bytes included.
    pub fn count(&self, bytes: u64) -> u64 {
        let marks =
            File::options().create(true).append(true).open(&self.tally).and_then(|mut file| {
                file.write_all(&vec![b'.'; bytes.div_ceil(BYTES_PER_MARK) as usize])?;
                Ok(file.metadata()?.len())
            });
        // Without a tally, only measuring keeps the cache within its limit.
        marks.map_or(u64::MAX, |marks| marks * BYTES_PER_MARK)
    }

    /// In the background, unless one is under way.
    pub fn start(&self, evict: impl FnOnce() + Send + 'static) {
        let mut sweep = self.lock();
        if sweep.as_ref().is_none_or(JoinHandle::is_finished) {
            let twin = Self { tally: self.tally.clone(), sweep: Mutex::default() };
            *sweep = thread::Builder::new().spawn(move || twin.run(evict)).ok();
        }
    }

    /// The tally goes down only afterwards, so that the next run repeats a sweep that was cut off.
    pub fn run(&self, evict: impl FnOnce()) {
        let before = self.count(0) / BYTES_PER_MARK;
        evict();
        let meanwhile = (self.count(0) / BYTES_PER_MARK).saturating_sub(before);
        let _ =
            File::options().write(true).open(&self.tally).and_then(|file| file.set_len(meanwhile));
    }

    /// Returns whether there has been a sweep to wait for.
    pub fn wait(&self) -> bool {
        self.lock().take().map(JoinHandle::join).is_some()
    }

    fn lock(&self) -> MutexGuard<'_, Option<JoinHandle<()>>> {
        self.sweep.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
