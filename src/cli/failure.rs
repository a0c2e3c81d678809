//! The errors of commands with their exit codes, and printing to stdout and stderr.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use crate::coords::CoordError;
use crate::formats::OpenError;
use crate::io::secrets;
use crate::settings::SettingsError;
use crate::terminal;
use crate::text::ascii::to_ascii;
use crate::text::{clean, os_error, shortened};
use crate::tiles::SourceError;

/// The width to which the user's input is shortened when an error quotes it.
const MAX_QUOTED_WIDTH: usize = 80;
/// A huge input is first cut to this many characters, since few of them can be shown.
const MAX_QUOTED_CHARS: usize = 200;

/// The reason why a command ends early. This is where the errors of other modules become sentences.
#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    /// The arguments are wrong or the input is unreadable. The exit code is 2.
    #[error("{0}")]
    Usage(String),
    /// The request was valid but could not be carried out. The exit code is 1.
    #[error("{0}")]
    Failed(String),
    /// Exits with this code, and prints no message.
    #[error("exit code {0}")]
    Silent(u8),
}

impl Failure {
    pub fn usage(error: impl Display) -> Self {
        Self::Usage(error.to_string())
    }

    /// A usage error of the form `INPUT: cause`, where the input is a file, a flag or typed text.
    pub fn about(input: &str, cause: impl Display) -> Self {
        Self::Usage(format!("{}: {cause}", quoted(input)))
    }

    /// Appends advice to a `Failed`, such as a place that was not found. Other failures are
    /// returned unchanged.
    pub fn with_hint(self, hint: &str) -> Self {
        match self {
            Self::Failed(message) => Self::Failed(format!("{message} ({hint})")),
            other => other,
        }
    }

    /// Returns the message, if there is one, and the exit code.
    pub fn into_parts(self) -> (Option<String>, u8) {
        match self {
            Self::Usage(message) => (Some(message), 2),
            Self::Failed(message) => (Some(message), 1),
            Self::Silent(code) => (None, code),
        }
    }

    /// Prints the message on stderr, and returns the exit code.
    pub fn report(self) -> ExitCode {
        let (message, code) = self.into_parts();
        if let Some(message) = message {
            warn(message);
        }
        tracing::info!("exit code {code}");
        code.into()
    }
}

/// The user's input as a message may repeat it.
pub(super) fn quoted(input: &str) -> String {
    let start: String = secrets::shown(input.trim()).chars().take(MAX_QUOTED_CHARS).collect();
    if start.is_empty() { "\"\"".into() } else { shortened(&start, MAX_QUOTED_WIDTH) }
}

impl From<SettingsError> for Failure {
    fn from(error: SettingsError) -> Self {
        Self::usage(error)
    }
}

impl From<CoordError> for Failure {
    fn from(error: CoordError) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<OpenError> for Failure {
    fn from(error: OpenError) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<SourceError> for Failure {
    fn from(error: SourceError) -> Self {
        Self::Usage(error.to_string())
    }
}

/// Converts an error in writing a result. A closed pipe, as in `mapglass sources | head -1`, ends
/// the command quietly and successfully.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::Silent(0),
            _ => Self::Failed(format!("cannot write the output: {}", os_error(&error))),
        }
    }
}

/// Prints one line on stderr. A failure to write is ignored, as there is nowhere to report it.
pub(super) fn warn(message: impl Display) {
    let message = secrets::hidden_in(&clean(&message.to_string()));
    tracing::warn!("{message}");
    let line = readable_on(&io::stderr(), message);
    let _ = writeln!(io::stderr(), "mapglass: {line}");
}

/// Prints a result on stdout. Unlike `print!`, this does not panic if the pipe is closed.
pub(super) fn print(text: impl Display) -> Result<(), Failure> {
    print_unchanged(&readable_on(&io::stdout(), text.to_string()))
}

/// Like [`print`], for a command that has tested the terminal's encoding itself.
pub(super) fn print_unchanged(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes())?;
    Ok(stdout.flush()?)
}

/// The text in ASCII if the stream is a terminal that can show nothing else.
fn readable_on(stream: &impl IsTerminal, text: String) -> String {
    let needs_ascii = !text.is_ascii() && stream.is_terminal() && terminal::prints_only_ascii();
    if needs_ascii { to_ascii(&text) } else { text }
}
