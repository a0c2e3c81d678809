//! Splits a stream of bytes into lines, wherever the reads happen to end.

use crate::formats::limits::{Limit, MAX_LINE_BYTES};

/// A line splitter that accepts LF, CRLF and CR line endings.
#[derive(Default)]
pub(crate) struct Lines {
    /// The start of a line whose ending has not arrived yet.
    partial_line: Vec<u8>,
    /// Whether the current line is over the limit, in which case the rest of it is discarded.
    is_too_long: bool,
    last_was_cr: bool,
}

impl Lines {
    /// Calls `on_line` with each line that these bytes complete, or with an error for a line that
    /// is too long.
    pub fn feed(&mut self, bytes: &[u8], mut on_line: impl FnMut(Result<&str, Limit>)) {
        for piece in bytes.split_inclusive(|byte| b"\r\n".contains(byte)) {
            let (end, text) = match piece.split_last() {
                Some((end @ (b'\r' | b'\n'), text)) => (Some(*end), text),
                _ => (None, piece),
            };
            let completes_crlf = self.last_was_cr && piece == b"\n";
            self.last_was_cr = end == Some(b'\r');
            if completes_crlf {
                continue;
            }
            self.is_too_long |= self.partial_line.len() + text.len() > MAX_LINE_BYTES;
            if !self.is_too_long {
                self.partial_line.extend(text);
            }
            if end.is_some() {
                self.end_line(&mut on_line);
            }
        }
    }

    /// Whether a line has started but not ended.
    pub fn is_within_line(&self) -> bool {
        !self.partial_line.is_empty() || self.is_too_long
    }

    /// Ends the current line and passes it to `on_line`. A line that is not UTF-8 is read as
    /// Windows-1252.
    pub fn end_line(&mut self, on_line: impl FnOnce(Result<&str, Limit>)) {
        if self.is_too_long {
            self.is_too_long = false;
            on_line(Err(Limit::Line));
        } else {
            match str::from_utf8(&self.partial_line) {
                Ok(line) => on_line(Ok(line)),
                Err(_) => {
                    on_line(Ok(&encoding_rs::WINDOWS_1252
                        .decode_without_bom_handling(&self.partial_line)
                        .0));
                }
            }
        }
        self.partial_line.clear();
    }
}
