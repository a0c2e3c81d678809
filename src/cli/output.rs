//! Where a result goes. A file appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use crate::folders::Draft;
use crate::text::defused;

pub(super) enum Output {
    Stream { stream: Box<dyn Write>, is_terminal: bool },
    File(Draft),
}

impl Output {
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path else { return Ok(Self::of_stream(io::stdout())) };
        // Renaming would replace a device or a named pipe.
        if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return Ok(Self::of_stream(File::create(path)?));
        }
        Draft::new(path).map(Self::File)
    }

    fn of_stream(stream: impl Write + IsTerminal + 'static) -> Self {
        Self::Stream { is_terminal: stream.is_terminal(), stream: Box::new(stream) }
    }

    /// For text from a file: whole in a pipe or a file, and harmless on a terminal.
    pub fn write_text(&mut self, text: &str) -> io::Result<()> {
        match self {
            Self::Stream { is_terminal: true, .. } => self.write(defused(text)),
            _ => self.write(text),
        }
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) -> io::Result<()> {
        match self {
            Self::Stream { stream, .. } => {
                stream.write_all(bytes.as_ref()).and_then(|()| stream.flush())
            }
            Self::File(draft) => draft.file.write_all(bytes.as_ref()),
        }
    }

    pub fn finish(self) -> io::Result<()> {
        if let Self::File(draft) = self { draft.finish() } else { Ok(()) }
    }
}
