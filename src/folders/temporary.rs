//! Temporary files that have a name. The names are kept in one list, so that a program that is
//! about to end can remove the files, whichever threads are still writing them.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

use tempfile::{Builder, TempPath};

/// The start of the name of every temporary file.
pub(crate) const TEMPORARY_PREFIX: &str = ".mapglass-";
/// How long an ending program waits for another thread to finish naming a file. A network disk
/// that no longer answers must not keep it from ending.
const MAX_WAIT: Duration = Duration::from_secs(2);
const POLL_INTERVAL: Duration = Duration::from_millis(1);

static NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static IS_ENDING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Who may read a new file.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Owner,
    /// Whoever may read the user's other new files.
    Usual,
}

/// The name of a temporary file. Dropping it removes the file.
#[derive(Debug)]
pub(super) struct TemporaryName(PathBuf);

impl TemporaryName {
    pub(super) fn create(folder: &Path, access: Access) -> io::Result<(File, Self)> {
        match access {
            Access::Usual => Self::make(folder, |path| File::create_new(path)),
            Access::Owner => Self::register(|builder| builder.tempfile_in(folder)),
        }
    }

    /// Finds an unused name in the folder, and has `make` put a file there.
    pub(super) fn make<T>(
        folder: &Path,
        make: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        Self::register(|builder| builder.make_in(folder, make))
    }

    fn register<T>(
        create: impl FnOnce(&Builder) -> io::Result<tempfile::NamedTempFile<T>>,
    ) -> io::Result<(T, Self)> {
        let mut names = names_unless_ending();
        let (file, path) = create(Builder::new().prefix(TEMPORARY_PREFIX))?.keep()?;
        names.push(path.clone());
        Ok((file, Self(path)))
    }

    /// Moves the file to `target`, replacing any file that is there.
    pub(super) fn rename(self, target: &Path) -> io::Result<()> {
        let mut names = names_unless_ending();
        fs::rename(&self.0, target)?;
        names.retain(|name| *name != self.0);
        Ok(())
    }

    /// Moves the file to `target`, and fails with `AlreadyExists` if a file is there.
    pub(super) fn rename_to_new(self, target: &Path) -> io::Result<()> {
        let mut names = names_unless_ending();
        TempPath::try_from_path(&self.0)?.persist_noclobber(target)?;
        names.retain(|name| *name != self.0);
        Ok(())
    }
}

impl Drop for TemporaryName {
    fn drop(&mut self) {
        for name in names().extract_if(.., |name| *name == self.0) {
            let _ = fs::remove_file(name);
        }
    }
}

/// The flag that says that the program is ending. From the moment that it is set, a thread that
/// tries to save a file stops for good. Whoever sets it must therefore end the process.
///
/// A signal handler sets it directly. Ctrl+C also ends the program that feeds our standard input,
/// and the result of that shortened input must not replace a whole file.
#[cfg(all(unix, not(mapglass_portable)))]
pub(crate) fn ending_flag() -> Arc<AtomicBool> {
    IS_ENDING.clone()
}

/// Never returns if another thread is ending the program.
pub(crate) fn stop_if_ending() {
    while IS_ENDING.load(SeqCst) {
        thread::park();
    }
}

/// Removes all temporary files, and keeps new ones from being made. The caller then ends the
/// process.
pub(crate) fn remove_temporary_files() {
    IS_ENDING.store(true, SeqCst);
    let deadline = Instant::now() + MAX_WAIT;
    while Instant::now() < deadline {
        if let Ok(mut names) = NAMES.try_lock() {
            for name in names.drain(..) {
                let _ = fs::remove_file(name);
            }
            return;
        }
        thread::sleep(POLL_INTERVAL);
    }
}

fn names_unless_ending() -> MutexGuard<'static, Vec<PathBuf>> {
    loop {
        let names = names();
        if !IS_ENDING.load(SeqCst) {
            return names;
        }
        drop(names);
        stop_if_ending();
    }
}

fn names() -> MutexGuard<'static, Vec<PathBuf>> {
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}
