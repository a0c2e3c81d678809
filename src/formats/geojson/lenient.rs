//! Turns the almost-JSON that Python and JavaScript programs write into strict JSON. Line breaks
//! are preserved, so line numbers in messages still match the file.

use std::borrow::Cow;

use crate::formats::limits::{Limit, MAX_DEPTH};

const NON_FINITE_NUMBERS: [&str; 3] = ["NaN", "Infinity", "-Infinity"];
/// Real GeoJSON is never nested this deeply, so such a depth comes from unclosed brackets.
const IMPLAUSIBLE_DEPTH: usize = 32;

/// Skips leading comments and a JavaScript assignment such as `var places =`.
pub(super) fn skip_preamble(text: &str) -> &str {
    let mut rest = text.trim_start();
    while let Some(length) = comment_length(rest) {
        rest = rest[length..].trim_start();
    }
    let is_script = ["var ", "let ", "const ", "export "].iter().any(|word| rest.starts_with(word));
    if is_script && let Some((_, value)) = rest.split_once('=') { value.trim_start() } else { rest }
}

/// The length of the comment at the start of `text`, if there is one.
fn comment_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        // A Markdown code fence, copied along with the JSON, is treated as a line comment.
        [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => {
            Some(text.find(['\n', '\r']).unwrap_or(text.len()))
        }
        [b'/', b'*', ..] => Some(text[2..].find("*/").map_or(text.len(), |end| end + 4)),
        _ => None,
    }
}

/// Removes the preamble, comments, trailing commas and top-level semicolons, and replaces `NaN` and
/// `Infinity` with `null`. Text that needs no repair is not copied.
pub(super) fn to_strict_json(text: &str) -> Result<Cow<'_, str>, String> {
    let mut edits = Edits { text, output: String::new(), copied: 0 };
    let bytes = text.as_bytes();
    let mut offset = text.len() - skip_preamble(text).len();
    let mut depth = 0_usize;
    if !text[..offset].trim().is_empty() {
        edits.replace(0, offset, "");
    }
    while let Some(&byte) = bytes.get(offset) {
        let rest = || &text[offset..];
        let mut length = 1;
        match byte {
            b'"' => length = string_length(&bytes[offset..]),
            b'[' | b'{' if depth == MAX_DEPTH => return Err(Limit::Depth.into()),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            // In a file with one record per line, the unclosed brackets of broken records must not
            // add up to the depth limit.
            b'\n' if depth > IMPLAUSIBLE_DEPTH && rest()[1..].starts_with('{') => depth = 0,
            b',' if rest()[1..].trim_ascii_start().starts_with([']', '}']) => {
                edits.replace(offset, 1, "");
            }
            b';' if depth == 0 => edits.replace(offset, 1, ""),
            b'/' | b'`' if let Some(comment) = comment_length(rest()) => {
                length = comment;
                edits.replace(offset, length, "");
            }
            b'N' | b'I' | b'-'
                if let Some(word) =
                    NON_FINITE_NUMBERS.iter().find(|word| rest().starts_with(**word)) =>
            {
                length = word.len();
                edits.replace(offset, length, "null");
            }
            _ => {}
        }
        offset += length;
    }
    Ok(if edits.copied == 0 { text.into() } else { (edits.output + &text[edits.copied..]).into() })
}

/// The length of the string at the start of `bytes`, including its quotes. An unclosed string ends
/// at the end of its line.
fn string_length(bytes: &[u8]) -> usize {
    let mut offset = 1;
    loop {
        match bytes.get(offset) {
            Some(b'\\') if bytes.get(offset + 1).is_some_and(u8::is_ascii) => offset += 2,
            Some(b'"') => return offset + 1,
            Some(b'\n') | None => return offset,
            Some(_) => offset += 1,
        }
    }
}

/// An edited copy of a text, built from left to right.
struct Edits<'a> {
    text: &'a str,
    output: String,
    /// How many bytes of `text` have been copied or replaced so far.
    copied: usize,
}

impl Edits<'_> {
    /// Replaces `length` bytes at offset `offset`, but keeps any line breaks among them.
    fn replace(&mut self, offset: usize, length: usize, replacement: &str) {
        self.output.extend([&self.text[self.copied..offset], replacement]);
        self.copied = offset + length;
        self.output.extend(self.text[offset..self.copied].matches('\n'));
    }
}

#[test]
fn only_text_outside_strings_is_repaired() {
    let text = "// a\nvar x = {\"//,]\": [NaN, -Infinity, -1, \"NaN\\\"é\",], /* b\n */ };";
    assert_eq!(to_strict_json(text).unwrap(), "\n{\"//,]\": [null, null, -1, \"NaN\\\"é\"], \n }");
    assert!(matches!(to_strict_json("{\"a\": 1}"), Ok(Cow::Borrowed(_))));
}
