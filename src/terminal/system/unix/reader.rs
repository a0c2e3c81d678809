//! Events and replies from the terminal's bytes.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::parser::Parser;
use super::tty::Tty;
use crate::terminal::input::Input;

/// One thread reads, and another ends the pause after an ESC. Both deliver under one lock, to
/// keep the order.
#[derive(Default)]
pub(in crate::terminal) struct Reader {
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    parser: Parser,
    /// When the parser should stop waiting for the rest of a sequence.
    due: Option<Instant>,
}

impl Reader {
    pub(in crate::terminal) const READS_REPLIES: bool = true;

    /// Waits for input without taking it.
    pub(in crate::terminal) fn wait(&self, tty: &Tty) {
        tty.wait_for_input();
    }

    /// Reads once. An error means that the terminal is gone.
    pub(in crate::terminal) fn read(
        &self,
        tty: &Tty,
        deliver: impl FnOnce(Vec<Input>),
    ) -> io::Result<()> {
        let mut bytes = [0; 4096];
        let count = match tty.read(&mut bytes) {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(count) => count,
            Err(error) => match error.kind() {
                io::ErrorKind::Interrupted | io::ErrorKind::WouldBlock => return Ok(()),
                _ => return Err(error),
            },
        };
        let mut state = self.state();
        deliver(state.parser.feed(&bytes[..count]));
        state.due = state.parser.timeout().map(|timeout| Instant::now() + timeout);
        Ok(())
    }

    /// When [`Self::flush_overdue`] will deliver even if no byte comes.
    pub(in crate::terminal) fn due(&self) -> Option<Instant> {
        self.state().due
    }

    /// Delivers what was held as the start of a sequence, if the rest is overdue.
    pub(in crate::terminal) fn flush_overdue(&self, deliver: impl FnOnce(Vec<Input>)) {
        let mut state = self.state();
        if state.due.take_if(|due| *due <= Instant::now()).is_some() {
            deliver(state.parser.flush());
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
