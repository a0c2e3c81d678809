//! Runs work that may wait for a server on several threads, and keeps the results in order. Rayon's
//! threads must not wait, because they also paint the map.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::thread;
use std::time::Duration;

use crate::memory;

/// More threads than this would only wait for the one that takes their batches.
const MAX_READERS: usize = 4;
/// A thread may be this many batches ahead, if the memory budget has room for them.
const MAX_BATCHES_AHEAD: u64 = 8;
const BUDGET_PER_BATCH_AHEAD: u64 = 32 << 20;
/// How long the taker of batches is left waiting before it is asked whether to go on.
const MAX_WAIT: Duration = Duration::from_millis(8);

/// Passes on a batch, and says whether more are wanted.
pub(super) type SendBatch<'a, B> = &'a mut dyn FnMut(B) -> ControlFlow<()>;

enum Message<B, E> {
    Batch(B),
    TaskEnded(Result<(), E>),
}

/// How many threads should read one source.
pub(super) fn reader_count(is_remote: bool) -> usize {
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    if is_remote { MAX_READERS } else { cores.min(MAX_READERS) }
}

/// Applies `work` to each item, on up to this many threads.
pub(super) fn map<T: Sync, R: Send>(
    items: &[T],
    threads: usize,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let take_items = || {
        let indexes = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indexes.map_while(|index| Some((index, work(items.get(index)?)))).collect::<Vec<_>>()
    };
    let mut results = thread::scope(|scope| {
        let helpers: Vec<_> =
            (1..threads.min(items.len())).map(|_| scope.spawn(take_items)).collect();
        let mut results = take_items();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Runs tasks that each send any number of batches, and passes those to `take` in the order of the
/// tasks. `take` is given `None` while it has to wait. The first error ends all tasks.
///
/// Each thread has a state of its own, which `work` may keep from one task to the next.
pub(super) fn in_order<T: Sync, State: Default, B: Send, E: Send>(
    tasks: &[T],
    threads: usize,
    work: impl Fn(&T, &mut State, SendBatch<B>) -> Result<(), E> + Sync,
    mut take: impl FnMut(Option<B>) -> ControlFlow<()>,
) -> Result<ControlFlow<()>, E> {
    let threads = threads.clamp(1, tasks.len().max(1));
    let batches_ahead = (memory::available() / BUDGET_PER_BATCH_AHEAD).clamp(1, MAX_BATCHES_AHEAD);
    let work = &work;
    thread::scope(|scope| {
        // The threads take the tasks by turns, and each stops once its receiver has been dropped.
        let start_thread = |first_task: usize| {
            let (sender, receiver) = sync_channel(batches_ahead as usize);
            scope.spawn(move || {
                let mut state = State::default();
                let mut send = |batch| match sender.send(Message::Batch(batch)) {
                    Ok(()) => ControlFlow::Continue(()),
                    Err(_) => ControlFlow::Break(()),
                };
                for task in tasks.iter().skip(first_task).step_by(threads) {
                    if sender.send(Message::TaskEnded(work(task, &mut state, &mut send))).is_err() {
                        break;
                    }
                }
            });
            receiver
        };
        let receivers: Vec<_> = (0..threads).map(start_thread).collect();
        let mut task = 0;
        while task < tasks.len() {
            let batch = match receivers[task % threads].recv_timeout(MAX_WAIT) {
                Ok(Message::Batch(batch)) => Some(batch),
                Ok(Message::TaskEnded(outcome)) => {
                    outcome?;
                    task += 1;
                    None
                }
                Err(RecvTimeoutError::Timeout) => None,
                // The thread has panicked, and the end of the scope passes that on.
                Err(RecvTimeoutError::Disconnected) => break,
            };
            if take(batch).is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    })
}

/// Reorders items so that the first few are spread evenly over all. Their indexes are sorted by
/// their reversed bits, which gives 0, 4, 2, 6, 1, 5, 3, 7.
pub(super) fn spread_out<T>(items: Vec<T>) -> Vec<T> {
    let mut numbered: Vec<_> = items.into_iter().enumerate().collect();
    numbered.sort_unstable_by_key(|(index, _)| index.reverse_bits());
    numbered.into_iter().map(|(_, item)| item).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs 50 tasks that each send their number 20 times, until `wanted` batches have been taken.
    fn run(failing_task: usize, wanted: usize) -> (Vec<usize>, Result<ControlFlow<()>, usize>) {
        let tasks: Vec<_> = (0..50).collect();
        let work = |&task: &usize, _: &mut (), send: SendBatch<usize>| {
            _ = (0..20).try_for_each(|_| send(task));
            if task == failing_task { Err(task) } else { Ok(()) }
        };
        let mut taken = Vec::new();
        let outcome = in_order(&tasks, 3, work, |batch| {
            taken.extend(batch);
            if taken.len() == wanted { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        (taken, outcome)
    }

    #[test]
    fn batches_keep_their_order_until_the_end_an_error_or_the_taker_stops_them() {
        let first = |count: usize| (0..count).map(|index| index / 20).collect::<Vec<_>>();
        assert_eq!(run(99, 9999), (first(1000), Ok(ControlFlow::Continue(()))));
        assert_eq!(run(7, 9999), (first(160), Err(7)));
        assert_eq!(run(99, 33), (first(33), Ok(ControlFlow::Break(()))));
    }

    #[test]
    fn results_keep_their_order_and_spreading_halves_the_gaps() {
        assert_eq!(map(&[1, 2, 3, 4, 5], 3, |number| number * 2), [2, 4, 6, 8, 10]);
        assert_eq!(spread_out((0..6).collect()), [0, 4, 2, 1, 5, 3]);
    }
}
