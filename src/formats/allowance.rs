//! `Allowance`: the limits on a text that is read as a stream.
//!
//! Features that go into an index need no memory, so such a text may be of any size. A small file
//! must still not expand without end, so the limits follow the size of the file as it is stored.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

use super::limits::{MAX_BYTES, MAX_ELEMENTS, MAX_RECORD_MEMORY};
use crate::io::{IoError, Meter, Stream};

/// Ordinary text compresses to no less than about a fiftieth.
const TEXT_BYTES_PER_STORED_BYTE: u64 = 100;
const ELEMENTS_PER_STORED_BYTE: u64 = 10;
const RECORD_MEMORY_PER_STORED_BYTE: u64 = 1000;

/// An input shares one with its sidecars and its members.
#[derive(Clone, Default)]
pub(super) struct Allowance {
    /// Whether the limits grow with the file. If not, all its features will be held in memory.
    grows: Rc<Cell<bool>>,
    /// The size of the file before anything is unpacked, or as much of it as has arrived.
    stored_bytes: Rc<Cell<u64>>,
}

impl Allowance {
    pub fn let_grow(&self, grows: bool) {
        self.grows.set(grows);
    }

    pub fn count_file(&self, bytes: u64) {
        self.stored_bytes.set(self.stored_bytes.get().max(bytes));
    }

    /// Counts the bytes of a pipe or a download as they arrive.
    pub fn count_stream(&self, mut stream: Stream) -> Stream {
        let received = stream.received.take().unwrap_or_else(|| {
            let meter = Meter::default();
            let reader = std::mem::replace(&mut stream.reader, Box::new(io::empty()));
            stream.reader = Box::new(meter.count(reader));
            meter
        });
        let reader = Counted { inner: stream.reader, received, allowance: self.clone() };
        Stream { reader: Box::new(reader), ..stream }
    }

    pub fn stored_bytes(&self) -> u64 {
        self.stored_bytes.get()
    }

    pub fn text_bytes(&self) -> u64 {
        self.at_least(MAX_BYTES, TEXT_BYTES_PER_STORED_BYTE)
    }

    pub fn elements(&self) -> u64 {
        self.at_least(MAX_ELEMENTS, ELEMENTS_PER_STORED_BYTE)
    }

    pub fn record_memory(&self) -> u64 {
        self.at_least(MAX_RECORD_MEMORY, RECORD_MEMORY_PER_STORED_BYTE)
    }

    fn at_least(&self, base: u64, per_stored_byte: u64) -> u64 {
        let stored_bytes = if self.grows.get() { self.stored_bytes.get() } else { 0 };
        base.max(stored_bytes.saturating_mul(per_stored_byte))
    }

    /// Makes a reader fail once it has yielded more than `text_bytes`.
    pub fn limit<R: Read>(&self, inner: R) -> impl Read + use<R> {
        Limited { inner, bytes: 0, allowance: self.clone() }
    }
}

struct Counted {
    inner: Box<dyn Read>,
    received: Meter,
    allowance: Allowance,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.allowance.count_file(self.received.bytes());
        Ok(count)
    }
}

struct Limited<R> {
    inner: R,
    bytes: u64,
    allowance: Allowance,
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.bytes += count as u64;
        let limit = self.allowance.text_bytes();
        if self.bytes <= limit {
            Ok(count)
        } else if self.allowance.grows.get() {
            Err(IoError::ExpandsTooFar { limit }.into())
        } else {
            Err(IoError::TooLarge { limit }.into())
        }
    }
}

#[test]
fn only_a_file_that_is_large_as_stored_may_exceed_the_usual_limit() {
    let fits = |grows, stored_bytes| {
        let allowance = Allowance::default();
        allowance.let_grow(grows);
        let mut stream = allowance.count_stream(Stream::new(io::repeat(0).take(stored_bytes)));
        io::copy(&mut stream.reader, &mut io::sink()).unwrap();
        Limited { inner: io::repeat(b' '), bytes: MAX_BYTES, allowance }.read(&mut [0]).is_ok()
    };
    assert_eq!(
        [fits(true, 6 << 20), fits(true, 1 << 20), fits(false, 6 << 20)],
        [true, false, false]
    );
}
