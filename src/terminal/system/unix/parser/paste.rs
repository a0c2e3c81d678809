//! Collects the text of a bracketed paste, which the terminal sends between `ESC [ 200 ~` and `ESC
//! [ 201 ~`. Text beyond the size limit is dropped.

use crate::terminal::input::MAX_PASTE_BYTES;

const END: &[u8] = b"\x1b[201~";

#[derive(Default)]
pub(super) struct Paste {
    bytes: Vec<u8>,
    /// How many bytes of [`END`] have just been seen.
    matched: usize,
}

impl Paste {
    /// Adds a byte, and returns whether it ends the paste.
    pub(super) fn push(&mut self, byte: u8) -> bool {
        if byte != END[self.matched] {
            // What looked like the start of the end marker was pasted text.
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

    /// The pasted text, without any invalid UTF-8, such as a character that the size limit cut.
    pub(super) fn into_text(self) -> String {
        self.bytes.utf8_chunks().map(|chunk| chunk.valid()).collect()
    }

    fn keep(&mut self, bytes: &[u8]) {
        self.bytes.extend(bytes.iter().take(MAX_PASTE_BYTES - self.bytes.len()));
    }
}
