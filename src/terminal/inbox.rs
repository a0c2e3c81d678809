//! The reader thread, and the input it has collected.
//!
//! Input is read as it arrives, so a busy main thread cannot stretch the pause
//! after an ESC, and any thread can wait for the terminal's last reply.

use std::mem;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::channel::{Message, Waker};
use super::input::{Input, Reply};
use super::system::{Reader, Tty};

/// The exit code of a process ended by SIGHUP.
pub(super) const HUNG_UP: u8 = 129;

#[derive(Default)]
pub(super) struct Inbox {
    reader: Reader,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    inputs: Vec<Input>,
    /// When each answer to a status query came; the main thread may be busy then.
    statuses: Vec<Instant>,
    listening: bool,
    hung_up: bool,
    /// How many DA1 queries have been sent, and how many of them answered.
    asked: usize,
    answered: usize,
}

impl Inbox {
    /// Reads until the terminal hangs up.
    pub(super) fn fill_from(&self, tty: &Tty, waker: &Waker) {
        loop {
            // A read left pending would steal from the shell, or stop a background job.
            self.reader.wait(tty);
            if !self.state().listening {
                drop(self.changed.wait_while(self.state(), |state| !state.listening));
                continue;
            }
            let read = self.reader.read(tty, |inputs| {
                self.state().add(inputs);
            });
            if read.is_err() {
                break;
            }
            self.changed.notify_all();
            waker.send(Message::Pending);
        }
        self.state().hung_up = true;
        self.changed.notify_all();
        waker.send(Message::Ended(HUNG_UP));
    }

    pub(super) fn listen(&self, listening: bool) {
        self.state().listening = listening;
        self.changed.notify_all();
    }

    pub(super) fn take(&self) -> Vec<Input> {
        self.reader.flush_overdue(|inputs| self.state().add(inputs));
        mem::take(&mut self.state().inputs)
    }

    /// When [`Self::take`] will have more even if nothing else comes.
    pub(super) fn due(&self) -> Option<Instant> {
        self.reader.due()
    }

    /// Counts a DA1 query, so that the answer to an earlier one is not taken for it.
    pub(super) fn expect_answer(&self) {
        self.state().asked += 1;
    }

    pub(super) fn has_had_answer(&self) -> bool {
        self.state().answered > 0
    }

    /// Returns whether all answers came in time.
    pub(super) fn wait_for_answers(&self, timeout: Duration) -> bool {
        let is_owed = |state: &mut State| state.answered < state.asked && !state.hung_up;
        let waited = self.changed.wait_timeout_while(self.state(), timeout, is_owed);
        waited.is_ok_and(|(_state, wait)| !wait.timed_out())
    }

    pub(super) fn take_statuses(&self) -> Vec<Instant> {
        mem::take(&mut self.state().statuses)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn add(&mut self, inputs: Vec<Input>) {
        for input in inputs {
            if matches!(input, Input::Reply(Reply::Attributes { .. })) {
                self.answered = self.asked.min(self.answered + 1);
            }
            match input {
                Input::Reply(Reply::Status) => self.statuses.push(Instant::now()),
                other => self.inputs.push(other),
            }
        }
    }
}
