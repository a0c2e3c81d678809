//! The reader thread's loop, and the input that it has collected for the main thread.
//!
//! Input is read on a thread of its own, as soon as it arrives. The parser tells the Esc key from
//! an escape sequence by the pause after it, and a busy main thread would distort that pause. It
//! also means that any thread can wait for a reply from the terminal.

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
    /// The arrival time of each reply to a status query. The pacer needs exact times, which a busy
    /// main thread could not take.
    statuses: Vec<Instant>,
    /// False while the terminal belongs to the shell, so that nothing may be read.
    listening: bool,
    hung_up: bool,
    /// How many DA1 queries have been sent, and how many of them answered.
    asked: usize,
    answered: usize,
}

impl Inbox {
    /// The body of the reader thread. Reads until the terminal hangs up.
    pub(super) fn fill_from(&self, tty: &Tty, waker: &Waker) {
        loop {
            // Wait for input without reading it. A read that was still blocked after a suspend
            // would take the shell's input, or get a background job stopped.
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

    /// Starts or pauses reading.
    pub(super) fn listen(&self, listening: bool) {
        self.state().listening = listening;
        self.changed.notify_all();
    }

    /// Takes all input that has been collected.
    pub(super) fn take(&self) -> Vec<Input> {
        self.reader.flush_overdue(|inputs| self.state().add(inputs));
        mem::take(&mut self.state().inputs)
    }

    /// The time at which [`Self::take`] will have more input even if no further byte arrives, as
    /// after a lone ESC.
    pub(super) fn due(&self) -> Option<Instant> {
        self.reader.due()
    }

    /// Notes that a DA1 query is being sent. Counting the queries keeps a late answer to an earlier
    /// one from being mistaken for the answer to this one.
    pub(super) fn expect_answer(&self) {
        self.state().asked += 1;
    }

    pub(super) fn has_had_answer(&self) -> bool {
        self.state().answered > 0
    }

    /// Waits until every DA1 query has been answered, or the terminal has hung up. Returns false if
    /// the wait timed out.
    pub(super) fn wait_for_answers(&self, timeout: Duration) -> bool {
        let is_waiting = |state: &mut State| state.answered < state.asked && !state.hung_up;
        let waited = self.changed.wait_timeout_while(self.state(), timeout, is_waiting);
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
