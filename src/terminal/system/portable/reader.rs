//! Events from crossterm's reader.

use std::io;
use std::time::{Duration, Instant};

use crossterm::event::{poll, read};

use super::tty::Tty;
use crate::terminal::input::Input;
use crate::terminal::system::normalize::{is_typing, normalize, with_paste};

/// No hand presses two keys within this time.
const PASTE_GAP: Duration = Duration::from_millis(3);

#[derive(Default)]
pub(in crate::terminal) struct Reader {}

impl Reader {
    /// crossterm would drop a reply, or take it for typing, so nothing is asked.
    pub(in crate::terminal) const READS_REPLIES: bool = false;

    /// With no suspend, a pending read has no shell to steal from.
    pub(in crate::terminal) fn wait(&self, _tty: &Tty) {}

    pub(in crate::terminal) fn read(
        &self,
        _tty: &Tty,
        deliver: impl FnOnce(Vec<Input>),
    ) -> io::Result<()> {
        let mut events = Vec::from_iter(normalize(read()?));
        while events.last().is_some_and(is_typing) && poll(PASTE_GAP)? {
            events.extend(normalize(read()?));
        }
        deliver(with_paste(events).into_iter().map(Input::Event).collect());
        Ok(())
    }

    /// crossterm holds nothing back.
    pub(in crate::terminal) fn due(&self) -> Option<Instant> {
        None
    }

    pub(in crate::terminal) fn flush_overdue(&self, _deliver: impl FnOnce(Vec<Input>)) {}
}
