//! Finds the ends of JSON's strings, numbers, comments and brackets, without building values.

use std::borrow::Cow;

use memchr::{memchr2, memchr3};

use super::error::JsonError;
use crate::formats::limits::{Limit, MAX_DEPTH};

/// Skips white space and comments.
pub(in crate::formats) fn skip_blanks(text: &str) -> &str {
    &text[blank_length(text.as_bytes())..]
}

/// Skips leading comments and a JavaScript assignment such as `var places =`.
pub(in crate::formats) fn skip_preamble(text: &str) -> &str {
    let rest = skip_blanks(text.trim_start());
    let is_script = ["var ", "let ", "const ", "export "].iter().any(|word| rest.starts_with(word));
    if is_script && let Some((_, value)) = rest.split_once('=') { skip_blanks(value) } else { rest }
}

/// The length of the white space and the comments at the start of `bytes`.
pub(super) fn blank_length(bytes: &[u8]) -> usize {
    let mut length = 0;
    loop {
        length += match bytes.get(length) {
            Some(b' ' | b'\n' | b'\t' | b'\r') => 1,
            Some(b'/' | b'`') if let Some(comment) = comment_length(&bytes[length..]) => comment,
            _ => return length,
        };
    }
}

fn comment_length(bytes: &[u8]) -> Option<usize> {
    match bytes {
        // A Markdown code fence, copied along with the JSON, is treated as a line comment.
        [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => {
            Some(memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len()))
        }
        [b'/', b'*', rest @ ..] => {
            Some(memchr::memmem::find(rest, b"*/").map_or(bytes.len(), |end| end + "/**/".len()))
        }
        _ => None,
    }
}

/// A string in the text.
pub(super) struct Quoted {
    /// The length with both quotes. A string that is not closed ends with its line.
    pub length: usize,
    pub is_closed: bool,
    pub has_escapes: bool,
}

/// Measures the string that starts with the quote at the start of `bytes`.
pub(super) fn quoted(bytes: &[u8]) -> Quoted {
    let quote = bytes[0];
    let mut length = 1;
    let mut has_escapes = false;
    loop {
        let rest = &bytes[length..];
        length += memchr3(quote, b'\\', b'\n', rest).unwrap_or(rest.len());
        match bytes[length..] {
            [b'\\', next, ..] if next.is_ascii() => length += 2,
            [b'\\', ..] => length += 1,
            [] | [b'\n', ..] => return Quoted { length, is_closed: false, has_escapes },
            _ => return Quoted { length: length + 1, is_closed: true, has_escapes },
        }
        has_escapes = true;
    }
}

/// Replaces the escapes in the text between a string's quotes.
pub(super) fn unescaped(text: &str) -> Result<Cow<'_, str>, JsonError> {
    let mut plain = String::with_capacity(text.len());
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\\') {
        plain.push_str(before);
        if after.starts_with('u') {
            rest = push_code_units(&rest[before.len()..], &mut plain)?;
            continue;
        }
        plain.push(match after.bytes().next() {
            Some(byte @ (b'"' | b'\'' | b'\\' | b'/')) => byte.into(),
            Some(b'b') => '\u{8}',
            Some(b'f') => '\u{c}',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            _ => return Err(JsonError::Escape),
        });
        rest = &after[1..];
    }
    Ok((plain + rest).into())
}

/// Decodes the run of `\uXXXX` escapes at the start of `text`, and returns the text after it. Some
/// characters take two escapes.
fn push_code_units<'a>(mut text: &'a str, plain: &mut String) -> Result<&'a str, JsonError> {
    const HEX_DIGITS: usize = 4;
    let mut units = Vec::new();
    while let Some(after) = text.strip_prefix("\\u") {
        let (digits, rest) = after.split_at_checked(HEX_DIGITS).ok_or(JsonError::Escape)?;
        units.push(u16::from_str_radix(digits, 16).map_err(|_| JsonError::Escape)?);
        text = rest;
    }
    plain.push_str(&String::from_utf16_lossy(&units));
    Ok(text)
}

/// The length of the number at the start of `bytes`, or `None` if it breaks JSON's grammar.
pub(super) fn number_length(bytes: &[u8]) -> Option<usize> {
    let after_digits = |start: usize| {
        let mut end = start;
        while let Some(b'0'..=b'9') = bytes.get(end) {
            end += 1;
        }
        (end > start).then_some(end)
    };
    let start = usize::from(bytes.first() == Some(&b'-'));
    let mut end = after_digits(start)?;
    if bytes[start] == b'0' && end > start + 1 {
        return None;
    }
    if let Some(b'.') = bytes.get(end) {
        end = after_digits(end + 1)?;
    }
    match bytes[end..] {
        [b'e' | b'E', b'+' | b'-', ..] => after_digits(end + 2),
        [b'e' | b'E', ..] => after_digits(end + 1),
        _ => Some(end),
    }
}

/// The length of the array or object at the start of `bytes`, judged only by its brackets. `depth`
/// counts the brackets that are open around it.
pub(super) fn bracketed_length(bytes: &[u8], depth: usize) -> Result<usize, JsonError> {
    let mut open = 0;
    let mut length = 0;
    while length < bytes.len() {
        match bytes[length] {
            b'"' | b'\'' => length += quoted(&bytes[length..]).length - 1,
            b'/' => length += comment_length(&bytes[length..]).map_or(0, |comment| comment - 1),
            b'[' | b'{' if depth + open == MAX_DEPTH => return Err(Limit::Depth.into()),
            b'[' | b'{' => open += 1,
            b']' | b'}' if open <= 1 => return Ok(length + 1),
            b']' | b'}' => open -= 1,
            _ => {}
        }
        length += 1;
    }
    Err(JsonError::EndsEarly)
}

/// The items at the start of the rest of a list whose ends are in a text.
#[derive(Default)]
pub(in crate::formats) struct WholeItems {
    pub length: usize,
    /// How many arrays and objects there are.
    pub count: usize,
    /// Whether the list's closing bracket has been reached, which `length` then includes.
    pub ends_list: bool,
}

/// Measures the items at the start of `text`, which is within a list. Like `bracketed_length`, this
/// judges only by the brackets.
pub(in crate::formats) fn whole_items(text: &str) -> Result<WholeItems, Limit> {
    let bytes = text.as_bytes();
    let mut items = WholeItems::default();
    let mut length = 0;
    while length < bytes.len() {
        length += match bytes[length] {
            b'"' | b'\'' => quoted(&bytes[length..]).length,
            b'/' => comment_length(&bytes[length..]).unwrap_or(1),
            b']' | b'}' => return Ok(WholeItems { length: length + 1, ends_list: true, ..items }),
            b'[' | b'{' => match bracketed_length(&bytes[length..], 1) {
                Ok(item_length) => {
                    items.length = length + item_length;
                    items.count += 1;
                    item_length
                }
                Err(JsonError::Limit(limit)) => return Err(limit),
                Err(_) => break,
            },
            _ => 1,
        };
    }
    Ok(items)
}
