//! Reads the terminal's bytes and feeds them to the parser. It also keeps the clock that the parser
//! lacks, to time the pause after an ESC.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::parser::Parser;
use super::tty::Tty;
use crate::terminal::input::Input;

/// The reader thread calls [`Self::read`], and the main thread calls [`Self::flush_overdue`]. Both
/// deliver their input under the same lock, which keeps it in order.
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
    /// Whether this reader can deliver the terminal's replies to queries.
    pub(in crate::terminal) const READS_REPLIES: bool = true;

    /// Waits until there is input, without reading it.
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

    /// The time at which [`Self::flush_overdue`] will deliver something if no further byte arrives.
    pub(in crate::terminal) fn due(&self) -> Option<Instant> {
        self.state().due
    }

    /// If the parser holds what could be the start of a sequence and the rest is overdue, delivers
    /// it as typed keys. A paste whose end marker is overdue is delivered as far as it has come.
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
