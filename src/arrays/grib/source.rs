//! [`Source`]: reads the headers of a file with few requests.

use std::collections::VecDeque;
use std::ops::Range;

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
            let Range { start, end } = self.plan(offset);
            let end = end.clamp(offset + count, self.length());
            let mut window = vec![0; (end - start) as usize];
            self.bytes.read_only(start, &mut window)?;
            self.windows.truncate(WINDOWS_KEPT - 1);
            self.windows.push_front((start, window));
        }
        let (start, window) = &self.windows[index.unwrap_or(0)];
        Ok(&window[(offset - start) as usize..])
    }

    /// Requests to a server grow while they follow closely on each other. Those start a little early,
    /// because the end of a message is read before its sections.
    fn plan(&self, offset: u64) -> Range<u64> {
        if self.is_remote
            && let Some((start, window)) = self.windows.front()
            && let end = start + window.len() as u64
            && offset.abs_diff(end) < MAX_GAP_BYTES
        {
            let size = (2 * window.len() as u64).min(MAX_WINDOW_BYTES);
            return offset.min(end).saturating_sub(WINDOW_BYTES)..offset + size;
        }
        offset..offset + WINDOW_BYTES
    }
}
