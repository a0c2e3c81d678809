//! A stand-in for the Unix `Signals`, which does nothing. On this platform, resizes and Ctrl+C come
//! from the reader.

use std::io;

use super::tty::Tty;
use crate::terminal::channel::Waker;

pub(in crate::terminal) struct Signals;

impl Signals {
    pub(in crate::terminal) fn watch(_waker: Waker, _on_fatal: impl FnOnce()) -> io::Result<Self> {
        Ok(Self)
    }

    pub(in crate::terminal) fn take_stop(&self) -> bool {
        false
    }

    pub(in crate::terminal) fn take_continue(&self) -> bool {
        false
    }

    pub(in crate::terminal) fn stop_until_foreground(&self, _tty: &Tty) -> bool {
        true
    }
}

pub(in crate::terminal) fn has_job_control() -> bool {
    false
}
