//! Reads the values of one pixel along an axis, in runs and on several threads.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;

use super::slice::Slice;
use crate::io::Cancel;
use crate::raster::blocks::PixelPlace;
use crate::raster::error::RasterError;

/// A server's delay is hidden by having this many requests under way.
const REMOTE_THREADS: usize = 12;
/// More would take cores from other people on a shared machine.
const MAX_LOCAL_THREADS: usize = 4;

impl Slice {
    /// Passes each run of values to `take`, with the step of its first value. The runs come roughly in
    /// their order. This blocks until all have been read, one has failed, or `cancel` is set.
    pub fn read_series(
        &self,
        place: PixelPlace,
        axis: usize,
        steps: Range<usize>,
        cancel: &Cancel,
        take: &(dyn Fn(usize, &[f64]) + Sync),
    ) -> Result<(), RasterError> {
        let run_length = self.cube.run_length(axis).max(1);
        let next_run = AtomicUsize::new(steps.start / run_length);
        let failure = Mutex::new(None);
        let work = || {
            while !cancel.is_cancelled() {
                let start = next_run.fetch_add(1, Ordering::Relaxed).saturating_mul(run_length);
                let run = start.max(steps.start)..start.saturating_add(run_length).min(steps.end);
                if run.is_empty() {
                    return;
                }
                match self.cube.series(place, self.index(), axis, run.clone()) {
                    Ok(values) => take(run.start, &values),
                    Err(error) => {
                        next_run.store(steps.end, Ordering::Relaxed);
                        failure.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
                    }
                }
            }
        };
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let is_remote = self.raster().image.host().is_some();
        let wanted = if is_remote { REMOTE_THREADS } else { cores.min(MAX_LOCAL_THREADS) };
        thread::scope(|scope| {
            for _ in 1..wanted.min(steps.len().div_ceil(run_length)) {
                // Without another thread, this one does all the work.
                _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        failure.into_inner().unwrap_or_else(PoisonError::into_inner).map_or(Ok(()), Err)
    }
}
