//! Where a result goes. A file appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::text::defused;

pub(super) enum Output {
    Stream { stream: Box<dyn Write>, is_terminal: bool },
    File { draft: NamedTempFile, target: PathBuf },
}

impl Output {
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path else { return Ok(Self::of_stream(io::stdout())) };
        let existing = fs::metadata(path).ok();
        // Renaming would replace a device or a named pipe.
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            return Ok(Self::of_stream(File::create(path)?));
        }
        // A link keeps pointing at the result.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        // Made as any new file is, where a temporary one would be private.
        let create = |path: &Path| File::create_new(path);
        let folder = target.parent().unwrap_or(Path::new("."));
        let draft = tempfile::Builder::new().prefix(".mapglass-").make_in(folder, create)?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Self::File { draft, target })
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
            Self::File { draft, .. } => draft.write_all(bytes.as_ref()),
        }
    }

    pub fn finish(self) -> io::Result<()> {
        if let Self::File { draft, target } = self {
            draft.as_file().sync_all()?;
            draft.persist(target)?;
        }
        Ok(())
    }
}
