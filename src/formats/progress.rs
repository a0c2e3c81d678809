//! Reports how much of an input has been read, for the progress display.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;

use crate::features::source::SharedSource;

/// Called from the reading thread once a slow read has its first features. The source grows as more
/// arrive, until the read ends or fails. It has the name that the finished layer will have.
///
/// If a file has to be read again, a new source replaces the one with the same name. Dropping all
/// clones of the latest source gives the read up, and `open` then fails.
pub(crate) type ArrivalHook = Arc<dyn Fn(SharedSource) + Send + Sync>;

/// Called with an input's name and length, if known, when the input is opened. The closure that it
/// returns is called with the size of each read, and is dropped when the input is closed. Both
/// numbers count bytes, except for a GeoPackage table, where they count rows.
///
/// Each call of `open` first calls the hook with an empty name. That closure is never called; it is
/// dropped when everything has been read and indexed.
pub(crate) type ProgressHook = Arc<dyn Fn(&str, Option<u64>) -> Box<dyn FnMut(u64)> + Send + Sync>;

/// A reader that passes the size of each read to `report`.
pub(super) struct ProgressReader<R> {
    pub inner: R,
    pub report: Option<Box<dyn FnMut(u64)>>,
}

impl<R: Read> Read for ProgressReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        if let Some(report) = &mut self.report {
            report(count as u64);
        }
        Ok(count)
    }
}

impl<R: Seek> Seek for ProgressReader<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}
