//! How a command ends when it does not succeed, and how it speaks.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use crate::coords::CoordError;
use crate::text::clean;
use crate::tiles::SourceError;

#[derive(Debug)]
pub(super) enum Failure {
    /// Wrong usage or unreadable input: exit 2.
    Usage(String),
    /// The work could not be done: exit 1.
    Failed(String),
    /// Ends with this code and nothing more to say.
    Silent(u8),
}

impl Failure {
    /// Names the input before the cause.
    pub fn about(input: &str, cause: impl Display) -> Self {
        let start: String = input.trim().chars().take(200).collect();
        let shown =
            if start.is_empty() { "\"\"".into() } else { crate::text::shortened(&start, 80) };
        Self::Usage(format!("{shown}: {cause}"))
    }

    /// What to say, and the exit code.
    pub fn into_parts(self) -> (Option<String>, u8) {
        match self {
            Self::Usage(message) => (Some(message), 2),
            Self::Failed(message) => (Some(message), 1),
            Self::Silent(code) => (None, code),
        }
    }

    pub fn report(self) -> ExitCode {
        let (message, code) = self.into_parts();
        message.iter().for_each(warn);
        code.into()
    }
}

impl From<CoordError> for Failure {
    fn from(error: CoordError) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<SourceError> for Failure {
    fn from(error: SourceError) -> Self {
        Self::Usage(error.to_string())
    }
}

/// For writing results: a reader that has gone is no error.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::Silent(0),
            _ => Self::Failed(format!("cannot write the output: {error}")),
        }
    }
}

/// One line on stderr. If even that fails, there is nobody left to tell.
pub(super) fn warn(message: impl Display) {
    let _ = writeln!(io::stderr(), "mapglass: {}", clean(&message.to_string()));
}

/// A result on stdout.
pub(super) fn print(text: impl Display) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.to_string().as_bytes())?;
    Ok(stdout.flush()?)
}
