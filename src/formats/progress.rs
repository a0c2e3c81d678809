//! Telling how far reading has come.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;

/// Called with an input's name and length. What it returns is told the size of each read, and
/// is dropped when the input is closed. Around those calls goes one for the opening as a whole,
/// which is told nothing and lasts until all is indexed.
pub(crate) type ProgressHook = Arc<dyn Fn(&str, Option<u64>) -> Box<dyn FnMut(u64)> + Send + Sync>;

pub(super) struct Watched<R> {
    pub inner: R,
    pub report: Option<Box<dyn FnMut(u64)>>,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        if let Some(report) = &mut self.report {
            report(count as u64);
        }
        Ok(count)
    }
}

impl<R: Seek> Seek for Watched<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}
