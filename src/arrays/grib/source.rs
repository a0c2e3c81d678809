//! [`Source`]: reads the headers of a file with few requests.

use std::collections::VecDeque;

use crate::arrays::ArrayError;
use crate::io::SharedBytes;

/// This holds the end of one message and all headers of the next, even with a list of 2,560 rows.
const WINDOW_BYTES: u64 = 8 << 10;
/// It is quicker to fetch a message of up to this size from a server than to skip it.
const MAX_GAP_BYTES: u64 = 16 << 10;
const MAX_WINDOW_BYTES: u64 = 1 << 20;
/// A message is read at its start, at its end and after its bitmap.
const WINDOWS_KEPT: usize = 4;

pub(super) struct Source<'a> {
    bytes: &'a SharedBytes,
    is_remote: bool,
    /// Each has its offset. The latest is first.
    windows: VecDeque<(u64, Vec<u8>)>,
}

impl<'a> Source<'a> {
    pub fn new(bytes: &'a SharedBytes) -> Self {
        Self { bytes, is_remote: bytes.server().is_some(), windows: VecDeque::new() }
    }

    pub fn length(&self) -> u64 {
        self.bytes.length()
    }

    pub fn read(&mut self, offset: u64, count: u64) -> Result<Vec<u8>, ArrayError> {
        Ok(self.at_least(offset, count)?[..count as usize].to_vec())
    }

    /// The bytes from `offset` on that are at hand. Fails with `CutShort` if the file has too few.
    pub fn at_least(&mut self, offset: u64, count: u64) -> Result<&[u8], ArrayError> {
        if offset.saturating_add(count) > self.length() {
            return Err(ArrayError::CutShort);
        }
        let holds = |(start, window): &(u64, Vec<u8>)| {
            *start <= offset && offset + count <= start + window.len() as u64
        };
        let index = self.windows.iter().position(holds);
        if index.is_none() {
            let size = self.window_bytes(offset).max(count).min(self.length() - offset);
            let mut window = vec![0; size as usize];
            self.bytes.read_only(offset, &mut window)?;
            self.windows.truncate(WINDOWS_KEPT - 1);
            self.windows.push_front((offset, window));
        }
        let (start, window) = &self.windows[index.unwrap_or(0)];
        Ok(&window[(offset - start) as usize..])
    }

    /// Requests to a server grow while they follow closely on each other.
    fn window_bytes(&self, offset: u64) -> u64 {
        let Some((start, window)) = self.windows.front() else { return WINDOW_BYTES };
        let size = window.len() as u64;
        let follows = offset.abs_diff(start + size) < MAX_GAP_BYTES;
        if self.is_remote && follows { (2 * size).min(MAX_WINDOW_BYTES) } else { WINDOW_BYTES }
    }
}
