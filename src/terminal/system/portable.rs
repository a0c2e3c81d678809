//! The terminal with only std and crossterm: no signals, no suspend, no quiet probe.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::thread;
use std::time::Duration;

use crossterm::terminal;
use ratatui::layout::Size;

use crate::terminal::Waker;
use crate::terminal::channel::Message;

const CONSOLE: [&str; 2] = if cfg!(windows) { ["CONIN$", "CONOUT$"] } else { ["/dev/tty"; 2] };
const SIZE_POLL: Duration = Duration::from_millis(200);

/// The standard streams, which convert to and from the console's UTF-16, or the
/// console itself in place of one that is redirected.
pub(crate) struct Tty {
    input: Option<File>,
    output: Option<File>,
}

impl Tty {
    /// Finds the terminal and changes nothing.
    pub(crate) fn open() -> io::Result<Self> {
        let console = |redirected: bool, name| {
            let file = redirected.then(|| File::options().read(true).write(true).open(name));
            file.transpose().map_err(|_| super::no_terminal())
        };
        Ok(Self {
            input: console(!io::stdin().is_terminal(), CONSOLE[0])?,
            output: console(!io::stdout().is_terminal(), CONSOLE[1])?,
        })
    }

    pub(crate) fn size(&self) -> Size {
        let (columns, rows) = terminal::size().unwrap_or_default();
        super::size_or_default(columns, rows)
    }

    pub(in crate::terminal) fn font_cell(&self) -> Option<[u16; 2]> {
        None
    }

    pub(in crate::terminal) fn wait_for_foreground(&self) {}

    pub(in crate::terminal) fn make_raw(&self) -> io::Result<()> {
        // Asking is what switches escape sequences on.
        #[cfg(windows)]
        crossterm::ansi_support::supports_ansi();
        terminal::enable_raw_mode()
    }

    pub(in crate::terminal) fn make_normal(&self) {
        let _ = terminal::disable_raw_mode();
    }

    pub(in crate::terminal) fn discard_input(&self) {}

    pub(in crate::terminal) fn wait_for_input(&self) {}

    pub(in crate::terminal) fn read(&self, bytes: &mut [u8]) -> io::Result<usize> {
        match self.input.as_ref() {
            Some(mut console) => console.read(bytes),
            None => io::stdin().read(bytes),
        }
    }

    pub(in crate::terminal) fn write(&self, bytes: &[u8]) -> io::Result<()> {
        match self.output.as_ref() {
            Some(mut console) => console.write_all(bytes),
            None => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
        }
    }

    /// A read cannot be given up here, and a silent terminal would block it for ever.
    pub(in crate::terminal) fn ask(
        &self,
        _queries: &str,
        _patience: Duration,
        _is_complete: impl FnMut(&[u8]) -> bool,
    ) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// Stands in for SIGWINCH by polling the size.
pub(in crate::terminal) struct Signals;

impl Signals {
    pub(in crate::terminal) fn watch(waker: Waker, _last_rites: impl FnOnce()) -> io::Result<Self> {
        let mut known = terminal::size().ok();
        thread::Builder::new().name("size".into()).spawn(move || {
            loop {
                thread::sleep(SIZE_POLL);
                let size = terminal::size().ok();
                if size != known && !waker.send(Message::Resized) {
                    return;
                }
                known = size;
            }
        })?;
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

pub(in crate::terminal) fn is_hang_up(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}
