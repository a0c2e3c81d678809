//! The console, through std and crossterm.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use crossterm::terminal;
use ratatui::layout::Size;

use crate::terminal::input::Reply;
use crate::terminal::system::common::{no_terminal, size_or_default};

const CONSOLE: &str = if cfg!(windows) { "CONOUT$" } else { "/dev/tty" };

/// Standard output, which converts to the console's UTF-16, or the console itself
/// when that is redirected. crossterm finds the console's input by itself.
pub(crate) struct Tty {
    output: Option<File>,
}

impl Tty {
    /// Finds the terminal and changes nothing.
    pub(crate) fn open() -> io::Result<Self> {
        if io::stdout().is_terminal() {
            return Ok(Self { output: None });
        }
        let console = File::options().read(true).write(true).open(CONSOLE);
        Ok(Self { output: Some(console.map_err(|_| no_terminal())?) })
    }

    pub(crate) fn size(&self) -> Size {
        let (columns, rows) = terminal::size().unwrap_or_default();
        size_or_default(columns, rows)
    }

    pub(in crate::terminal) fn text_area(&self) -> Option<[u16; 2]> {
        None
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

    pub(in crate::terminal) fn write(&self, bytes: &[u8]) -> io::Result<()> {
        match self.output.as_ref() {
            Some(mut console) => console.write_all(bytes),
            None => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
        }
    }

    /// crossterm's reader delivers no replies.
    pub(in crate::terminal) fn ask(
        &self,
        _queries: &str,
        _timeout: Duration,
    ) -> io::Result<Vec<Reply>> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

pub(in crate::terminal) fn is_hang_up(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

pub(crate) fn is_stdin_piped() -> bool {
    !io::stdin().is_terminal()
}
