//! The limit on how many bytes one input may expand to.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

use super::error::IoError;

/// The maximum size of whatever is read as a whole: a JSON value, a copy of a pipe or a download, a
/// binary record, or everything that is unpacked from one archive.
pub(crate) const MAX_BYTES: u64 = 512 << 20;
/// A folder with more entries than this takes too long to open.
pub(super) const MAX_FOLDER_ENTRIES: usize = 50_000;

/// A reader that fails after `MAX_BYTES`. `Read::take` would instead report a normal end of file,
/// and silently truncate the data.
pub(crate) struct Limited<R> {
    input: R,
    left: u64,
}

impl IoError {
    pub const TOO_LARGE: Self = Self::TooLarge { limit: MAX_BYTES };
}

impl<R> Limited<R> {
    pub fn new(input: R) -> Self {
        Self { input, left: MAX_BYTES }
    }
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.left = self.left.checked_sub(count as u64).ok_or(IoError::TOO_LARGE)?;
        Ok(count)
    }
}

/// Counts the bytes that pass through a reader.
#[derive(Clone, Default)]
pub(crate) struct Meter(Rc<Cell<u64>>);

struct Metered<R> {
    input: R,
    meter: Meter,
}

impl Meter {
    pub fn count<R: Read>(&self, input: R) -> impl Read + use<R> {
        Metered { input, meter: self.clone() }
    }

    pub fn bytes(&self) -> u64 {
        self.0.get()
    }
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.meter.0.update(|bytes| bytes + count as u64);
        Ok(count)
    }
}

#[test]
fn endless_input_is_refused() {
    let mut input = Limited { input: io::repeat(b' '), left: 1000 };
    let error = io::copy(&mut input, &mut io::sink()).unwrap_err();
    assert!(matches!(error.into(), IoError::TooLarge { .. }));
}
