//! The terminal device on Unix.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::BorrowedFd;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use ratatui::layout::Size;
use rustix::event::PollFlags;
use rustix::fs::FileType;
use rustix::stdio::{stderr, stdin, stdout};
use rustix::termios::{self, OptionalActions, QueueSelector, SpecialCodeIndex, Termios};

use super::crash::{self, Rescue};
use super::parser::Parser;
use crate::terminal::input::{Input, Reply};
use crate::terminal::system::common::{no_terminal, size_or_default};

/// The controlling terminal, even if the standard streams are redirected.
pub(crate) struct Tty {
    input: File,
    output: File,
    /// The settings to go back to, while in raw mode.
    normal: Mutex<Option<Termios>>,
}

impl Tty {
    /// Whether a line feed leaves the cursor in its column. In raw mode it does.
    pub(in crate::terminal) const HAS_BARE_LINE_FEEDS: bool = true;

    /// Opens the terminal without changing its settings. If there is no `/dev/tty`, uses any
    /// standard stream that is a terminal.
    pub(crate) fn open() -> io::Result<Self> {
        let (input, output) = match File::options().read(true).write(true).open("/dev/tty") {
            Ok(file) => (file.try_clone()?, file),
            Err(_) => (
                first_terminal([stdin(), stderr(), stdout()])?,
                first_terminal([stdout(), stderr(), stdin()])?,
            ),
        };
        Ok(Self { input, output, normal: Mutex::default() })
    }

    pub(crate) fn size(&self) -> Size {
        let size = termios::tcgetwinsize(&self.output).map(|size| (size.ws_col, size.ws_row));
        let (columns, rows) = size.unwrap_or_default();
        size_or_default(columns, rows)
    }

    /// The width and height of the whole grid of cells in pixels, if the kernel knows them.
    pub(in crate::terminal) fn text_area(&self) -> Option<[u16; 2]> {
        let size = termios::tcgetwinsize(&self.output).ok()?;
        let area = [size.ws_xpixel, size.ws_ypixel];
        // Some SSH clients report 640×480 whatever the window's size.
        let is_unknown = area.contains(&0) || area == [640, 480];
        (!is_unknown).then_some(area)
    }

    /// The width and height of a cell in pixels, rounded down.
    pub(in crate::terminal) fn font_cell(&self) -> Option<[u16; 2]> {
        let [width, height] = self.text_area()?;
        let screen = self.size();
        Some([width / screen.width, height / screen.height]).filter(|cell| !cell.contains(&0))
    }

    /// Blocks while the program is a background job. It would otherwise save the settings of the
    /// shell's line editor as the terminal's normal ones.
    pub(in crate::terminal) fn wait_for_foreground(&self) {
        if !self.is_foreground() {
            // The kernel stops a background job that calls this, until it is in the foreground.
            let _ = termios::tcdrain(&self.output);
        }
    }

    pub(in crate::terminal) fn make_raw(&self) -> io::Result<()> {
        self.make_raw_with(|_| {})
    }

    /// If the program aborts before [`Self::make_normal`], raw mode is left and these escape
    /// sequences are sent.
    pub(in crate::terminal) fn restore_on_crash(&self, sequences: String) {
        if let Some(settings) = self.normal().clone()
            && let Ok(terminal) = self.output.try_clone()
        {
            crash::set_rescue(Some(Rescue { terminal, settings, sequences }));
        }
    }

    /// Leaves raw mode, if the terminal is in it.
    pub(in crate::terminal) fn make_normal(&self) {
        if let Some(normal) = self.normal().take() {
            let _ = termios::tcsetattr(&self.input, OptionalActions::Now, &normal);
            crash::set_rescue(None);
        }
    }

    pub(in crate::terminal) fn discard_input(&self) {
        let _ = termios::tcflush(&self.input, QueueSelector::IFlush);
    }

    pub(super) fn wait_for_input(&self) {
        wait_for(&self.input, PollFlags::IN);
    }

    pub(super) fn read(&self, bytes: &mut [u8]) -> io::Result<usize> {
        (&self.input).read(bytes)
    }

    pub(in crate::terminal) fn write(&self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() && !crash::has_crashed() {
            match (&self.output).write(bytes) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(count) => bytes = &bytes[count..],
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                // An inherited stream may have been left non-blocking.
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    wait_for(&self.output, PollFlags::OUT);
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Sends the queries in raw mode, and collects the replies up to the one to DA1. Nothing is
    /// asked in a background job, or if that would swallow what the user has typed ahead for the
    /// shell.
    pub(in crate::terminal) fn ask(
        &self,
        queries: &str,
        timeout: Duration,
    ) -> io::Result<Vec<Reply>> {
        if !self.is_foreground() {
            return Ok(Vec::new());
        }
        let replies = self.round_trip(queries, timeout);
        self.make_normal();
        replies
    }

    fn round_trip(&self, queries: &str, timeout: Duration) -> io::Result<Vec<Reply>> {
        self.make_raw_with(|raw| {
            // A read gives up after a tenth of a second.
            raw.special_codes[SpecialCodeIndex::VMIN] = 0;
            raw.special_codes[SpecialCodeIndex::VTIME] = 1;
        })?;
        let mut replies = Vec::new();
        if rustix::io::ioctl_fionread(&self.input)? > 0 {
            return Ok(replies);
        }
        self.write(queries.as_bytes())?;
        let deadline = Instant::now() + timeout;
        let mut parser = Parser::default();
        let mut bytes = [0; 1024];
        let is_last = |reply: &Reply| matches!(reply, Reply::Attributes { .. });
        while !replies.iter().any(is_last) && Instant::now() < deadline {
            let count = self.read(&mut bytes)?;
            for input in parser.feed(&bytes[..count]) {
                if let Input::Reply(reply) = input {
                    replies.push(reply);
                }
            }
        }
        Ok(replies)
    }

    /// Enters raw mode, with the settings that `adjust` changes. crossterm's raw mode is not used,
    /// because it picks a terminal by itself, which need not be this one.
    fn make_raw_with(&self, adjust: impl FnOnce(&mut Termios)) -> io::Result<()> {
        let mut raw = termios::tcgetattr(&self.input)?;
        self.normal().get_or_insert_with(|| raw.clone());
        raw.make_raw();
        adjust(&mut raw);
        Ok(termios::tcsetattr(&self.input, OptionalActions::Now, &raw)?)
    }

    /// Whether the program is the terminal's foreground job. That is always so for a terminal that
    /// is not the controlling one.
    pub(super) fn is_foreground(&self) -> bool {
        termios::tcgetpgrp(&self.input).ok().is_none_or(|group| group == rustix::process::getpgrp())
    }

    fn normal(&self) -> MutexGuard<'_, Option<Termios>> {
        self.normal.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Whether a write failed because the terminal is gone.
pub(in crate::terminal) fn is_hang_up(error: &io::Error) -> bool {
    use rustix::io::Errno;
    matches!(Errno::from_io_error(error), Some(Errno::IO | Errno::NXIO | Errno::PIPE))
}

/// Whether standard input may carry data. It does not if it is a character device, such as a
/// terminal or `/dev/null`.
pub(crate) fn is_stdin_piped() -> bool {
    let kind = rustix::fs::fstat(stdin()).map(|status| FileType::from_raw_mode(status.st_mode));
    kind.is_ok_and(|kind| kind != FileType::CharacterDevice)
}

fn first_terminal(streams: [BorrowedFd; 3]) -> io::Result<File> {
    let stream = streams.into_iter().find(|stream| termios::isatty(stream));
    Ok(stream.ok_or_else(no_terminal)?.try_clone_to_owned()?.into())
}

/// Blocks until the file is ready for reading or writing, as `flags` asks.
#[cfg(not(target_os = "macos"))]
fn wait_for(file: &File, flags: PollFlags) {
    use rustix::event::{PollFd, poll};
    while poll(&mut [PollFd::new(file, flags)], None) == Err(rustix::io::Errno::INTR) {}
}

/// On macOS, `poll` returns at once for `/dev/tty`. The reader would then block in a read, and take
/// the shell's input after a suspend. The `poll` of filedescriptor uses `select` instead.
#[cfg(target_os = "macos")]
fn wait_for(file: &File, flags: PollFlags) {
    use filedescriptor::{Error, poll, pollfd};
    let fd = std::os::fd::AsRawFd::as_raw_fd(file);
    while let Err(Error::Io(error) | Error::Poll(error)) =
        poll(&mut [pollfd { fd, events: flags.bits() as i16, revents: 0 }], None)
        && error.kind() == io::ErrorKind::Interrupted
    {}
}
