//! Events from crossterm's reader.

use std::io;
use std::time::Instant;

use super::tty::Tty;
use crate::terminal::input::Input;
use crate::terminal::system::normalize::normalize;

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
        if let Some(event) = normalize(crossterm::event::read()?) {
            deliver(vec![Input::Event(event)]);
        }
        Ok(())
    }

    /// crossterm holds nothing back.
    pub(in crate::terminal) fn due(&self) -> Option<Instant> {
        None
    }

    pub(in crate::terminal) fn flush_overdue(&self, _deliver: impl FnOnce(Vec<Input>)) {}
}
