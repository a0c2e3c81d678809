//! Does several jobs at once that mostly wait for a server. They would block rayon's threads, which paint.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;

use super::error::ArrayError;

/// Runs `work` for each job, on this thread and on up to `threads - 1` others. No job starts after one
/// has failed.
pub(super) fn for_each_at_once<T>(
    mut jobs: impl Iterator<Item = T> + Send,
    threads: usize,
    work: impl Fn(T) -> Result<(), ArrayError> + Sync,
) -> Result<(), ArrayError> {
    if threads <= 1 {
        return jobs.try_for_each(work);
    }
    let jobs = Mutex::new(jobs.fuse());
    let failure = OnceLock::new();
    let next_job = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
    let run = || {
        while failure.get().is_none()
            && let Some(job) = next_job()
        {
            if let Err(error) = work(job) {
                failure.get_or_init(|| error);
            }
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // If the system allows no further thread, the others do its share.
            let _ = thread::Builder::new().spawn_scoped(scope, run);
        }
        run();
    });
    failure.into_inner().map_or(Ok(()), Err)
}
