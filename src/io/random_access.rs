//! The two shapes in which bytes are given: a [`Stream`], and [`SharedBytes`] that can be read at
//! any offset.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, PoisonError};

use super::error::IoError;
use super::http::Host;
use super::limit::Meter;
use super::policy::CachePolicy;

/// How a reader is going to move through a file. A file on a server is fetched to suit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Access {
    /// From start to end, once. This takes one request, which the server may compress.
    Stream,
    /// In long runs, with jumps between them. Ranges are fetched ahead, and are not kept on disk.
    Scan,
    /// Wherever the user looks. Only what is read is fetched, and it is kept in the disk cache.
    View,
}

/// What opening a location gives. It need not be the shape that was asked for: a pipe is always a
/// stream, and a local file never is.
pub(crate) enum Body {
    Stream(Stream),
    Ranged(SharedBytes),
}

pub(crate) struct Stream {
    pub reader: Box<dyn Read>,
    pub length: Option<u64>,
    /// Whether opening the location again could give [`Body::Ranged`].
    pub offers_ranges: bool,
    /// The name that a server suggests for the file.
    pub file_name: Option<String>,
    /// Counts what a server has sent, which may be compressed.
    pub received: Option<Meter>,
    /// What tells this edition of the file from the next, if a server sends an ETag or a date.
    pub edition: Option<String>,
}

impl Stream {
    pub fn new(reader: impl Read + 'static) -> Self {
        Self {
            reader: Box::new(reader),
            length: None,
            offers_ranges: false,
            file_name: None,
            received: None,
            edition: None,
        }
    }
}

/// The server that bytes come from.
#[derive(Clone)]
pub(crate) struct Server {
    pub host: Host,
    /// Whether offline mode is on, so that only cached ranges can be read.
    pub is_offline: bool,
    /// What tells this edition of the file from the next, if the server sends an ETag or a date.
    pub edition: Option<String>,
}

impl Server {
    /// Whether a read has to be left to a worker that may use the network. A read of a file on a
    /// server cannot be limited to the cache, except by offline mode.
    pub fn must_wait_for_network(&self, policy: &CachePolicy) -> bool {
        !self.is_offline && matches!(policy, CachePolicy::LocalOnly)
    }
}

/// Bytes of a known length, which several threads may read at any offsets.
pub(crate) trait RandomAccess: Send + Sync {
    fn length(&self) -> u64;

    /// Fills `buffer` with the bytes from `offset` on. It is an error if there are too few.
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), IoError>;

    /// Like `read_at`, for a reader that knows exactly what it needs. A server is asked for just
    /// these bytes, in one request.
    fn read_only(&self, offset: u64, buffer: &mut [u8]) -> Result<(), IoError> {
        self.read_at(offset, buffer)
    }

    /// `None` if reading needs no network.
    fn server(&self) -> Option<Server> {
        None
    }

    /// The same file on a server, set up for the small reads that a spatial index leads to. They are
    /// fetched in small pages, and kept in the disk cache. Reads that follow on from each other fetch
    /// up to `max_bytes_ahead` in advance. `None` if the bytes are not on a server.
    fn for_lookups(&self, _max_bytes_ahead: u64) -> Option<SharedBytes> {
        None
    }
}

pub(crate) type SharedBytes = Arc<dyn RandomAccess>;

impl dyn RandomAccess {
    /// Reads up to `count` bytes from `offset` on. There are fewer only at the end of the file.
    pub fn read_up_to(&self, offset: u64, count: u64) -> Result<Vec<u8>, IoError> {
        let mut bytes = vec![0; count.min(self.length().saturating_sub(offset)) as usize];
        if !bytes.is_empty() {
            self.read_at(offset, &mut bytes)?;
        }
        Ok(bytes)
    }
}

/// Fails unless `count` bytes from `offset` on lie within `length`.
pub(super) fn check_bounds(offset: u64, count: usize, length: u64) -> Result<(), IoError> {
    if offset.saturating_add(count as u64) > length {
        return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
    }
    Ok(())
}

impl RandomAccess for Vec<u8> {
    fn length(&self) -> u64 {
        self.len() as u64
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), IoError> {
        check_bounds(offset, buffer.len(), self.length())?;
        buffer.copy_from_slice(&self[offset as usize..][..buffer.len()]);
        Ok(())
    }
}

pub(super) struct LocalFile {
    pub file: Mutex<File>,
    pub length: u64,
}

impl RandomAccess for LocalFile {
    fn length(&self) -> u64 {
        self.length
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), IoError> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset))?;
        Ok(file.read_exact(buffer)?)
    }
}

/// A part of a larger file, such as a member of an archive.
pub(super) struct Window {
    pub whole: SharedBytes,
    pub start: u64,
    pub length: u64,
}

impl RandomAccess for Window {
    fn length(&self) -> u64 {
        self.length
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), IoError> {
        check_bounds(offset, buffer.len(), self.length)?;
        self.whole.read_at(self.start.saturating_add(offset), buffer)
    }

    fn read_only(&self, offset: u64, buffer: &mut [u8]) -> Result<(), IoError> {
        check_bounds(offset, buffer.len(), self.length)?;
        self.whole.read_only(self.start.saturating_add(offset), buffer)
    }

    fn server(&self) -> Option<Server> {
        self.whole.server()
    }

    fn for_lookups(&self, max_bytes_ahead: u64) -> Option<SharedBytes> {
        Some(Arc::new(Self { whole: self.whole.for_lookups(max_bytes_ahead)?, ..*self }))
    }
}

/// `Read + Seek` as one trait, so that it can be used as a trait object.
pub(crate) trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

/// Reads [`SharedBytes`] like a file, from a position of its own.
pub(crate) struct Reader {
    bytes: SharedBytes,
    position: u64,
}

impl Reader {
    pub fn new(bytes: SharedBytes) -> Self {
        Self { bytes, position: 0 }
    }
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.bytes.length().saturating_sub(self.position);
        let count = left.min(buffer.len() as u64) as usize;
        if count > 0 {
            self.bytes.read_at(self.position, &mut buffer[..count])?;
            self.position += count as u64;
        }
        Ok(count)
    }
}

impl Seek for Reader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.bytes.length().checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
