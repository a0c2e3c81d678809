//! Collects indented JSON, such as jq writes, from its separate lines.

use std::borrow::Cow;

use crate::formats::limits::MAX_LINE_BYTES;

#[derive(Default)]
pub(super) struct MultilineJson(String);

/// A single line, or an indented value whose last line has arrived.
pub(super) struct ReadyText<'a> {
    pub text: Cow<'a, str>,
    /// Whether an unfinished value had to be discarded because this line does not belong to it.
    pub interrupts_value: bool,
}

impl MultilineJson {
    /// Takes the next line. Returns `None` while a value is still being collected.
    pub fn push_line<'a>(&mut self, line: &'a str) -> Option<ReadyText<'a>> {
        let is_collecting = self.is_collecting();
        if is_collecting && line.starts_with([' ', '\t']) && self.0.len() < MAX_LINE_BYTES {
            self.0.extend([line, "\n"]);
            return None;
        }
        let collected = std::mem::take(&mut self.0);
        let bare = line.trim_start_matches(['\u{feff}', '\u{1e}']).trim_end();
        if is_collecting && ["}", "]", "},"].contains(&bare) {
            return Some(ReadyText { text: (collected + line).into(), interrupts_value: false });
        }
        if ["{", "["].contains(&bare) {
            self.0 += bare;
            // The new value is not ready to be read, but an unfinished one must be reported now.
            return is_collecting.then_some(ReadyText { text: "".into(), interrupts_value: true });
        }
        Some(ReadyText { text: line.into(), interrupts_value: is_collecting })
    }

    pub fn is_collecting(&self) -> bool {
        !self.0.is_empty()
    }
}
