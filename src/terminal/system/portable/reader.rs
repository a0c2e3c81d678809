//! Reads events through crossterm.

use std::io;
use std::time::{Duration, Instant};

use crossterm::event::{poll, read};

use super::tty::Tty;
use crate::terminal::input::Input;
use crate::terminal::system::normalize::{is_typing, normalize, with_paste};

/// Keys that arrive closer together than this were not typed by hand.
const PASTE_GAP: Duration = Duration::from_millis(3);

#[derive(Default)]
pub(in crate::terminal) struct Reader {}

impl Reader {
    /// crossterm would drop a reply or mistake it for typing, so the terminal is never queried.
    pub(in crate::terminal) const READS_REPLIES: bool = false;

    /// Does nothing. The program cannot be suspended here, so a blocked read cannot take input that
    /// was meant for the shell.
    pub(in crate::terminal) fn wait(&self, _tty: &Tty) {}

    /// Blocks until there is an event, and delivers it together with any keys that follow at once.
    pub(in crate::terminal) fn read(
        &self,
        _tty: &Tty,
        deliver: impl FnOnce(Vec<Input>),
    ) -> io::Result<()> {
        let mut events = Vec::new();
        events.extend(normalize(read()?));
        while events.last().is_some_and(is_typing) && poll(PASTE_GAP)? {
            events.extend(normalize(read()?));
        }
        deliver(with_paste(events).into_iter().map(Input::Event).collect());
        Ok(())
    }

    /// Always `None`, because crossterm holds no input back.
    pub(in crate::terminal) fn due(&self) -> Option<Instant> {
        None
    }

    pub(in crate::terminal) fn flush_overdue(&self, _deliver: impl FnOnce(Vec<Input>)) {}
}
