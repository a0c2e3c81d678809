//! Follows a file that is still being written, like `tail -F`. The file may also be truncated or
//! replaced, as happens when a log is rotated.
//!
//! A file is identified by its first and last bytes rather than by its inode. That works on every
//! system, and also detects a file that was emptied and has since grown past its old length.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

const HEAD_BYTES: usize = 64 << 10;
const TAIL_BYTES: usize = 1 << 10;

/// The result of one [`GrowingFile::read`].
pub(crate) enum Growth {
    /// This many new bytes are in the buffer. The count may be zero, which means "read again".
    Bytes(usize),
    /// The file was truncated or replaced, and the next read starts from its beginning.
    Restart,
    /// The file has not grown.
    Nothing,
}

pub(crate) struct GrowingFile {
    path: PathBuf,
    file: File,
    /// How many bytes have been read.
    length: u64,
    /// The first bytes that were read, up to `HEAD_BYTES`.
    head: Vec<u8>,
    /// The last bytes that were read, up to `TAIL_BYTES`.
    tail: Vec<u8>,
    /// The version of the open file when a read last reached its end.
    version_at_end: Option<Version>,
}

/// A file's length and modification time.
type Version = (u64, Option<SystemTime>);

fn version(metadata: Metadata) -> Version {
    (metadata.len(), metadata.modified().ok())
}

impl GrowingFile {
    pub fn open(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        let path = path.into();
        Ok(Self { path, file, length: 0, head: Vec::new(), tail: Vec::new(), version_at_end: None })
    }

    /// Reads any new bytes into `buffer`, without waiting for more to be written.
    pub fn read(&mut self, buffer: &mut [u8]) -> io::Result<Growth> {
        let now = version(self.file.metadata()?);
        if self.version_at_end == Some(now) {
            return self.follow_replacement(now);
        }
        if !self.still_matches()? {
            self.length = 0;
            self.head.clear();
            self.tail.clear();
            return Ok(Growth::Restart);
        }
        self.file.seek(SeekFrom::Start(self.length))?;
        let count = self.file.read(buffer)?;
        self.length += count as u64;
        self.head.extend(&buffer[..count.min(HEAD_BYTES - self.head.len())]);
        self.tail.extend(&buffer[count.saturating_sub(TAIL_BYTES)..count]);
        self.tail.drain(..self.tail.len().saturating_sub(TAIL_BYTES));
        self.version_at_end = (count == 0).then_some(now);
        Ok(if count == 0 { Growth::Nothing } else { Growth::Bytes(count) })
    }

    /// Switches to a new file at the same path, once that file has content. Until then, the writer
    /// may still be appending to the old, renamed file.
    fn follow_replacement(&mut self, open_version: Version) -> io::Result<Growth> {
        let at_path = self.path.metadata().ok().filter(Metadata::is_file).map(version);
        if at_path.is_none_or(|at_path| at_path == open_version || at_path.0 == 0) {
            return Ok(Growth::Nothing);
        }
        // Switch only if the old file has not received more lines since it was checked.
        if version(self.file.metadata()?) == open_version {
            self.file = File::open(&self.path)?;
            self.version_at_end = None;
        }
        Ok(Growth::Bytes(0))
    }

    /// Whether the open file still has the remembered head and tail at the same offsets.
    fn still_matches(&mut self) -> io::Result<bool> {
        let tail_start = self.length - self.tail.len() as u64;
        for (start, known) in [(0, &self.head), (tail_start, &self.tail)] {
            let mut found = Vec::with_capacity(known.len());
            self.file.seek(SeekFrom::Start(start))?;
            (&self.file).take(known.len() as u64).read_to_end(&mut found)?;
            if found != *known {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
