//! Normalizes typed or pasted text, so that the parsers need to know only one spelling of each
//! symbol. Also holds small helpers for parsing numbers.

use super::ReadError;
use super::error::TextError;

const MAX_INPUT_BYTES: usize = 8 * 1024;

/// Puts the text on one line, with single spaces and with ASCII signs, digits and quote marks. Two
/// apostrophes after a digit become a seconds mark.
pub(super) fn normalize(text: &str) -> Result<String, ReadError> {
    if text.len() > MAX_INPUT_BYTES {
        return Err(ReadError::new(TextError::TooLong));
    }
    let mut normalized = String::with_capacity(text.len());
    for c in text.chars().filter_map(normalize_char) {
        match (c, normalized.as_bytes()) {
            (' ', [] | [.., b' ']) => {}
            ('\'', [.., b'0'..=b'9', b'\'']) => {
                normalized.pop();
                normalized.push('"');
            }
            // These characters are units only after a number. They also end words such as 经度.
            (_, [.., b'0'..=b'9'] | [.., b'0'..=b'9', b' ']) => normalized.push(unit_symbol(c)),
            _ => normalized.push(c),
        }
    }
    normalized.truncate(normalized.trim_end().len());
    Ok(normalized)
}

/// The symbol for a Chinese, Japanese or Korean unit of angle. Other characters stay as they are.
fn unit_symbol(c: char) -> char {
    match c {
        '度' | '도' => '°',
        '分' | '분' => '\'',
        '秒' | '초' => '"',
        _ => c,
    }
}

/// The usual equivalent of a character, or `None` for an invisible one that should be dropped.
fn normalize_char(c: char) -> Option<char> {
    let shifted = |from: char, to: char| char::from_u32(c as u32 - from as u32 + to as u32);
    match c {
        '!'..='~' => Some(c),
        // The soft hyphen, zero-width characters and marks of text direction.
        '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' => None,
        '\u{2060}'..='\u{2069}' | '\u{feff}' => None,
        '\u{2010}'..='\u{2015}' | '−' | '﹣' => Some('-'),
        'º' | '˚' | '⁰' | '∘' => Some('°'),
        '′' | '’' | '‘' | '´' | 'ʹ' | 'ʼ' => Some('\''),
        '″' | '”' | '“' | '„' | 'ʺ' | '˝' => Some('"'),
        '、' | '،' => Some(','),
        '؛' => Some(';'),
        '٫' | '․' => Some('.'),
        // Full-width ASCII, then the Arabic, Persian, Devanagari, Bengali and Thai digits.
        '！'..='～' => shifted('！', '!'),
        '٠'..='٩' => shifted('٠', '0'),
        '۰'..='۹' => shifted('۰', '0'),
        '०'..='९' => shifted('०', '0'),
        '০'..='৯' => shifted('০', '0'),
        '๐'..='๙' => shifted('๐', '0'),
        _ if c.is_whitespace() || c.is_control() => Some(' '),
        _ => Some(c),
    }
}

/// The text without the quotes and brackets around it, and without trailing punctuation.
pub(super) fn strip_wrapping(mut text: &str) -> &str {
    const PAIRS: [(char, char); 7] =
        [('"', '"'), ('\'', '\''), ('`', '`'), ('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')];
    loop {
        text = text.trim_start().trim_end_matches([' ', ',', ';', '.']);
        match PAIRS.iter().find_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close)) {
            Some(inner) => text = inner,
            None => return text,
        }
    }
}

/// Parses a finite number. Rust's own parser would also accept "inf" and "NaN".
pub(super) fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

/// Parses every part as a number, or returns `None` if any is not one.
pub(super) fn numbers<'a>(parts: impl Iterator<Item = &'a str>) -> Option<Vec<f64>> {
    parts.map(number).collect()
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit())
}
