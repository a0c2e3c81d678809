//! A file that is still being written, and may be cut back or replaced.
//!
//! It is known by its bytes and not by its inode, which works on every system and also sees
//! a file that was emptied and has grown past its old length since.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

const HEAD_BYTES: usize = 64 << 10;
const TAIL_BYTES: usize = 1 << 10;

pub(crate) enum Growth {
    /// So many more bytes are in the buffer.
    Bytes(usize),
    /// What follows is the start of another file.
    Restart,
    Nothing,
}

pub(crate) struct GrowingFile {
    path: PathBuf,
    file: File,
    /// What has been read: how much, and its first and last bytes.
    length: u64,
    head: Vec<u8>,
    tail: Vec<u8>,
    /// Of the open file, when it was last read to its end.
    seen: Option<Version>,
}

type Version = (u64, Option<SystemTime>);

fn version(about: Metadata) -> Version {
    (about.len(), about.modified().ok())
}

impl GrowingFile {
    pub fn open(path: &Path) -> io::Result<Self> {
        let (path, file) = (path.into(), File::open(path)?);
        Ok(Self { path, file, length: 0, head: Vec::new(), tail: Vec::new(), seen: None })
    }

    /// It never waits.
    pub fn read(&mut self, buffer: &mut [u8]) -> io::Result<Growth> {
        let now = version(self.file.metadata()?);
        if self.seen == Some(now) {
            return self.turn_to_successor(now);
        }
        if !self.is_as_read()? {
            (self.length, self.head, self.tail) = Default::default();
            return Ok(Growth::Restart);
        }
        self.file.seek(SeekFrom::Start(self.length))?;
        let count = self.file.read(buffer)?;
        self.length += count as u64;
        self.head.extend(&buffer[..count.min(HEAD_BYTES - self.head.len())]);
        self.tail.extend(&buffer[count.saturating_sub(TAIL_BYTES)..count]);
        self.tail.drain(..self.tail.len().saturating_sub(TAIL_BYTES));
        self.seen = (count == 0).then_some(now);
        Ok(if count == 0 { Growth::Nothing } else { Growth::Bytes(count) })
    }

    /// The writer may go on with a file that was renamed until the new one has something.
    fn turn_to_successor(&mut self, own: Version) -> io::Result<Growth> {
        let named = self.path.metadata().ok().filter(Metadata::is_file).map(version);
        if named.is_none_or(|named| named == own || named.0 == 0) {
            return Ok(Growth::Nothing);
        }
        // Lines may have reached the old one between the two looks.
        if version(self.file.metadata()?) == own {
            self.file = File::open(&self.path)?;
            self.seen = None;
        }
        Ok(Growth::Bytes(0))
    }

    fn is_as_read(&mut self) -> io::Result<bool> {
        for (start, known) in [(0, &self.head), (self.length - self.tail.len() as u64, &self.tail)]
        {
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
