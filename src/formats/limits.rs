//! Limits on the size and nesting of input files, and the errors for exceeding them. They keep a
//! damaged or hostile file from exhausting memory.

use std::io::{self, Read};

use super::error::ContentError;

const MILLION: usize = 1_000_000;

/// The maximum size of whatever may be read into memory at once: a text file, a download, a binary
/// record, or everything that is unpacked from one archive.
pub(super) const MAX_BYTES: u64 = 512 << 20;
/// How deeply containers may be nested. A gzipped zip has a depth of 2.
pub(super) const MAX_CONTAINER_DEPTH: usize = 3;
/// How deeply JSON values or XML elements may be nested.
pub(super) const MAX_DEPTH: usize = 100;
/// The maximum number of elements in an XML file.
pub(super) const MAX_ELEMENTS: usize = 20_000_000;
/// The maximum number of XML elements in one feature, not counting the points of a track. Each
/// element takes about 100 bytes of memory, however short it is in the file.
pub(super) const MAX_HELD_ELEMENTS: usize = 1_000_000;

pub(super) fn too_large() -> String {
    format!("it holds more than the limit of {} MB; split it into smaller files", MAX_BYTES >> 20)
}

/// A limit that an input exceeds.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Limit {
    #[error("it is nested deeper than the limit of {MAX_DEPTH} levels")]
    Depth,
    #[error("it holds more than the limit of {} million XML elements", MAX_ELEMENTS / MILLION)]
    Elements,
    #[error(
        "one of its features holds more than the limit of {} million XML elements",
        MAX_HELD_ELEMENTS / MILLION
    )]
    HeldElements,
}

impl ContentError for Limit {}

impl From<Limit> for String {
    fn from(limit: Limit) -> Self {
        limit.to_string()
    }
}

/// A reader that fails after `MAX_BYTES`. `Read::take` would instead report a normal end of file,
/// and silently truncate the data.
pub(super) struct Limited<R> {
    input: R,
    left: u64,
}

impl<R> Limited<R> {
    pub fn new(input: R) -> Self {
        Self { input, left: MAX_BYTES }
    }
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        let left = self.left.checked_sub(count as u64);
        self.left = left.ok_or_else(|| io::Error::other(too_large()))?;
        Ok(count)
    }
}

#[test]
fn endless_input_is_refused() {
    let mut input = Limited { input: io::repeat(b' '), left: 1000 };
    assert_eq!(io::copy(&mut input, &mut io::sink()).unwrap_err().to_string(), too_large());
}
