//! The destination of a command's result: stdout, or the file that `-o` names.
//!
//! A file is written as a draft, so a run that fails or is interrupted never leaves half a file.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use crate::folders::Draft;
use crate::text::clean_multiline;

pub(super) enum Output {
    /// Stdout, a device or a named pipe, which is written directly.
    Stream { stream: Box<dyn Write + Send>, is_terminal: bool },
    /// A regular file, which gets its name in `finish`.
    File(Draft),
}

impl Output {
    /// Opens `path`, or stdout if there is no path.
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path else { return Ok(Self::from_stream(io::stdout())) };
        // A device or a named pipe is written directly, because renaming would replace it.
        if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
            return Ok(Self::from_stream(File::create(path)?));
        }
        Draft::new(path).map(Self::File)
    }

    fn from_stream(stream: impl Write + IsTerminal + Send + 'static) -> Self {
        Self::Stream { is_terminal: stream.is_terminal(), stream: Box::new(stream) }
    }

    /// Writes text that came from an input file. On a terminal its control characters are made
    /// harmless. A pipe or a file gets the text unchanged.
    pub fn write_text(&mut self, text: &str) -> io::Result<()> {
        match self {
            Self::Stream { is_terminal: true, .. } => self.write(clean_multiline(text)),
            _ => self.write(text),
        }
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) -> io::Result<()> {
        match self {
            Self::Stream { stream, .. } => {
                stream.write_all(bytes.as_ref())?;
                stream.flush()
            }
            Self::File(draft) => draft.file.write_all(bytes.as_ref()),
        }
    }

    /// Moves a file into place. Without this call, what was written to the file is discarded.
    pub fn finish(self) -> io::Result<()> {
        if let Self::File(draft) = self { draft.finish() } else { Ok(()) }
    }
}
