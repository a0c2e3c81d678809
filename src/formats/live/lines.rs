//! Lines from bytes that come in any pieces.

pub(super) const LONGEST_LINE: usize = 1 << 20;

#[derive(Default)]
pub(crate) struct Lines {
    /// The start of a line whose end has not come.
    begun: Vec<u8>,
    is_too_long: bool,
    follows_return: bool,
}

impl Lines {
    pub fn feed(&mut self, bytes: &[u8], mut take: impl FnMut(Result<&str, String>)) {
        for piece in bytes.split_inclusive(|byte| b"\r\n".contains(byte)) {
            let (end, text) = match piece.split_last() {
                Some((end @ (b'\r' | b'\n'), text)) => (Some(*end), text),
                _ => (None, piece),
            };
            if std::mem::replace(&mut self.follows_return, end == Some(b'\r')) && piece == b"\n" {
                continue;
            }
            self.is_too_long |= self.begun.len() + text.len() > LONGEST_LINE;
            if !self.is_too_long {
                self.begun.extend(text);
            }
            if end.is_some() {
                self.end_line(&mut take);
            }
        }
    }

    pub fn is_within_line(&self) -> bool {
        !self.begun.is_empty() || self.is_too_long
    }

    pub fn end_line(&mut self, take: impl FnOnce(Result<&str, String>)) {
        if std::mem::take(&mut self.is_too_long) {
            take(Err(format!("it is longer than the limit of {} MB", LONGEST_LINE >> 20)))
        } else {
            match str::from_utf8(&self.begun) {
                Ok(line) => take(Ok(line)),
                Err(_) => {
                    take(Ok(&encoding_rs::WINDOWS_1252.decode_without_bom_handling(&self.begun).0));
                }
            }
        }
        self.begun.clear();
    }
}
