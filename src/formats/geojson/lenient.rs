//! JSON as Python and JavaScript write it, made strict. Every line keeps its number.

use std::borrow::Cow;

use crate::formats::limits::{self, MAX_DEPTH};

const NOT_NUMBERS: [&str; 3] = ["NaN", "Infinity", "-Infinity"];

/// Past the comments at the start, and the `var places =` of a script.
pub(super) fn start_of(text: &str) -> &str {
    let mut rest = text.trim_start();
    while let Some(length) = comment_length(rest) {
        rest = rest[length..].trim_start();
    }
    let is_script = ["var ", "let ", "const ", "export "].iter().any(|word| rest.starts_with(word));
    rest.split_once('=').filter(|_| is_script).map_or(rest, |(_, value)| value.trim_start())
}

fn comment_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        // The fence around code that was copied from Markdown counts as one.
        [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => {
            Some(text.find(['\n', '\r']).unwrap_or(text.len()))
        }
        [b'/', b'*', ..] => Some(text[2..].find("*/").map_or(text.len(), |end| end + 4)),
        _ => None,
    }
}

/// Without comments and commas before a closing bracket, and with null for what is not a number.
pub(super) fn strict(text: &str) -> Result<Cow<'_, str>, String> {
    let mut edits = Edits { text, done: String::new(), copied: 0 };
    let bytes = text.as_bytes();
    let mut at = text.len() - start_of(text).len();
    let mut depth = 0_usize;
    if !text[..at].trim().is_empty() {
        edits.replace(0, at, "");
    }
    while let Some(&byte) = bytes.get(at) {
        let rest = || &text[at..];
        let mut length = 1;
        match byte {
            b'"' => length = string_length(&bytes[at..]),
            b'[' | b'{' if depth == MAX_DEPTH => return Err(limits::too_deep()),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            // The lines of a broken record must not count against those after it.
            b'\n' if depth > 32 && rest()[1..].starts_with('{') => depth = 0,
            b',' if rest()[1..].trim_ascii_start().starts_with([']', '}']) => {
                edits.replace(at, 1, "");
            }
            b';' if depth == 0 => edits.replace(at, 1, ""),
            b'/' | b'`' if let Some(comment) = comment_length(rest()) => {
                length = comment;
                edits.replace(at, length, "");
            }
            b'N' | b'I' | b'-'
                if let Some(word) = NOT_NUMBERS.iter().find(|word| rest().starts_with(**word)) =>
            {
                length = word.len();
                edits.replace(at, length, "null");
            }
            _ => {}
        }
        at += length;
    }
    Ok(if edits.copied == 0 { text.into() } else { (edits.done + &text[edits.copied..]).into() })
}

/// With its quotes. One that is not closed ends with its line.
fn string_length(bytes: &[u8]) -> usize {
    let mut at = 1;
    loop {
        match bytes.get(at) {
            Some(b'\\') if bytes.get(at + 1).is_some_and(u8::is_ascii) => at += 2,
            Some(b'"') => return at + 1,
            Some(b'\n') | None => return at,
            Some(_) => at += 1,
        }
    }
}

struct Edits<'a> {
    text: &'a str,
    done: String,
    /// How much of `text` is in `done`.
    copied: usize,
}

impl Edits<'_> {
    fn replace(&mut self, at: usize, length: usize, with: &str) {
        self.done.extend([&self.text[self.copied..at], with]);
        self.copied = at + length;
        self.done.extend(self.text[at..self.copied].matches('\n'));
    }
}

#[test]
fn only_what_lies_outside_strings_is_mended() {
    let text = "// a\nvar x = {\"//,]\": [NaN, -Infinity, -1, \"NaN\\\"é\",], /* b\n */ };";
    assert_eq!(strict(text).unwrap(), "\n{\"//,]\": [null, null, -1, \"NaN\\\"é\"], \n }");
    assert!(matches!(strict("{\"a\": 1}"), Ok(Cow::Borrowed(_))));
}
