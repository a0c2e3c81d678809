//! The reader thread, and the input it has collected.
//!
//! Bytes are parsed as they arrive, so a busy main thread cannot stretch the pause
//! after an ESC, and any thread can wait for the terminal's last reply.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{io, mem};

use super::channel::Message;
use super::input::{Input, Parser, Reply};
use super::{Tty, Waker};

/// The exit code of a process ended by SIGHUP.
pub(super) const HUNG_UP: u8 = 129;

#[derive(Default)]
pub(super) struct Inbox {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    parser: Parser,
    inputs: Vec<Input>,
    /// When each answer to a status query came; the main thread may be busy then.
    statuses: Vec<Instant>,
    /// When the parser should stop waiting for the rest of a sequence.
    due: Option<Instant>,
    listening: bool,
    hung_up: bool,
    asked: usize,
    answered: usize,
}

impl Inbox {
    /// Reads until the terminal hangs up.
    pub(super) fn fill_from(&self, tty: &Tty, waker: &Waker) {
        let mut bytes = [0; 4096];
        loop {
            // A read left pending would steal from the shell, or stop a background job.
            tty.wait_for_input();
            if !self.state().listening {
                drop(self.changed.wait_while(self.state(), |state| !state.listening));
                continue;
            }
            match tty.read(&mut bytes).map_err(|error| error.kind()) {
                Ok(count @ 1..) => self.state().feed(&bytes[..count]),
                Err(io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock) => continue,
                Ok(0) | Err(_) => break,
            }
            self.changed.notify_all();
            waker.send(Message::Look);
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
        let mut state = self.state();
        let mut inputs = mem::take(&mut state.inputs);
        if state.due.take_if(|due| *due <= Instant::now()).is_some() {
            inputs.extend(state.parser.give_up());
        }
        inputs
    }

    /// When [`Self::take`] will have more even if no byte comes.
    pub(super) fn due(&self) -> Option<Instant> {
        self.state().due
    }

    /// Counts a DA1 query, so that the answer to an earlier one is not taken for it.
    pub(super) fn expect_answer(&self) {
        self.state().asked += 1;
    }

    pub(super) fn has_had_answer(&self) -> bool {
        self.state().answered > 0
    }

    /// Returns whether all answers came in time.
    pub(super) fn wait_for_answers(&self, patience: Duration) -> bool {
        let is_owed = |state: &mut State| state.answered < state.asked && !state.hung_up;
        let waited = self.changed.wait_timeout_while(self.state(), patience, is_owed);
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
    fn feed(&mut self, bytes: &[u8]) {
        for input in self.parser.feed(bytes) {
            if matches!(input, Input::Reply(Reply::Attributes { .. })) {
                self.answered = self.asked.min(self.answered + 1);
            }
            match input {
                Input::Reply(Reply::Status) => self.statuses.push(Instant::now()),
                other => self.inputs.push(other),
            }
        }
        self.due = self.parser.patience().map(|patience| Instant::now() + patience);
    }
}
