//! The console, reached through std and crossterm. The methods are those of the Unix `Tty`, and do
//! nothing where there is no equivalent.

use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use crossterm::terminal;
use ratatui::layout::Size;

use crate::terminal::input::Reply;
use crate::terminal::system::common::{no_terminal, size_or_default};

/// Writes to standard output, or directly to the console if standard output is redirected.
/// crossterm finds the console's input by itself.
pub(crate) struct Tty {
    /// `None` if standard output is the console.
    console: Option<Console>,
}

/// The Windows console. It is written through the console API, because bytes that are written to it
/// as a file are decoded in its code page instead of as UTF-8.
#[cfg(windows)]
struct Console(crossterm_winapi::Console);

#[cfg(windows)]
impl Console {
    fn open() -> io::Result<Self> {
        crossterm_winapi::Console::output().map(Self)
    }

    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_char_buffer(bytes).map(drop)
    }
}

#[cfg(not(windows))]
struct Console(std::fs::File);

#[cfg(not(windows))]
impl Console {
    fn open() -> io::Result<Self> {
        std::fs::File::options().write(true).open("/dev/tty").map(Self)
    }

    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        (&self.0).write_all(bytes)
    }
}

impl Tty {
    /// Whether a line feed leaves the cursor in its column. Windows adds a carriage return.
    pub(in crate::terminal) const HAS_BARE_LINE_FEEDS: bool = false;

    /// Finds the terminal, and enables escape sequences in it.
    pub(crate) fn open() -> io::Result<Self> {
        let console = if io::stdout().is_terminal() { Ok(None) } else { Console::open().map(Some) };
        // This check enables escape sequences as a side effect.
        #[cfg(windows)]
        crossterm::ansi_support::supports_ansi();
        Ok(Self { console: console.map_err(|_| no_terminal())? })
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
        terminal::enable_raw_mode()
    }

    pub(in crate::terminal) fn restore_on_crash(&self, _sequences: String) {}

    pub(in crate::terminal) fn make_normal(&self) {
        let _ = terminal::disable_raw_mode();
    }

    pub(in crate::terminal) fn discard_input(&self) {}

    pub(in crate::terminal) fn write(&self, bytes: &[u8]) -> io::Result<()> {
        match &self.console {
            Some(console) => console.write(bytes),
            None => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
        }
    }

    /// Always fails, because crossterm's reader delivers no replies.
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
