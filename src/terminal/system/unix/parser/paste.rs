//! The text of a bracketed paste, of bounded size.

use crate::terminal::input::LONGEST_PASTE;

const END: &[u8] = b"\x1b[201~";

#[derive(Default)]
pub(super) struct Paste {
    bytes: Vec<u8>,
    /// How much of the end mark the latest bytes match.
    matched: usize,
}

impl Paste {
    /// Returns whether this byte ends the paste.
    pub(super) fn push(&mut self, byte: u8) -> bool {
        if byte != END[self.matched] {
            self.keep(&END[..self.matched]);
            self.matched = 0;
        }
        if byte == END[self.matched] {
            self.matched += 1;
        } else {
            self.keep(&[byte]);
        }
        self.matched == END.len()
    }

    /// Leaves out what is not UTF-8, such as a character cut by the limit.
    pub(super) fn into_text(self) -> String {
        self.bytes.utf8_chunks().map(|chunk| chunk.valid()).collect()
    }

    fn keep(&mut self, bytes: &[u8]) {
        self.bytes.extend(bytes.iter().take(LONGEST_PASTE - self.bytes.len()));
    }
}
