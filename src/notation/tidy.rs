//! One spelling for each mark, so that the readers need to know only that one.

use super::ReadError;

const LONGEST_INPUT: usize = 8 * 1024;

/// The text on one line, with plain signs, digits and quote marks.
pub(super) fn tidy(text: &str) -> Result<String, ReadError> {
    if text.len() > LONGEST_INPUT {
        return Err(ReadError::new("the text is longer than 8 KB; paste only the position"));
    }
    let mut tidied = String::with_capacity(text.len());
    for c in text.chars().filter_map(plain) {
        match (c, tidied.as_bytes()) {
            (' ', [] | [.., b' ']) => {}
            ('\'', [.., b'0'..=b'9', b'\'']) => {
                tidied.pop();
                tidied.push('"');
            }
            _ => tidied.push(c),
        }
    }
    tidied.truncate(tidied.trim_end().len());
    Ok(tidied)
}

fn plain(c: char) -> Option<char> {
    let shifted = |from: char, to: char| char::from_u32(c as u32 - from as u32 + to as u32);
    match c {
        '!'..='~' => Some(c),
        '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' => None,
        '\u{2060}'..='\u{2069}' | '\u{feff}' => None,
        '\u{2010}'..='\u{2015}' | '−' | '﹣' => Some('-'),
        'º' | '˚' | '⁰' | '∘' | '度' | '도' => Some('°'),
        '′' | '’' | '‘' | '´' | 'ʹ' | 'ʼ' | '分' | '분' => Some('\''),
        '″' | '”' | '“' | '„' | 'ʺ' | '˝' | '秒' | '초' => Some('"'),
        '、' | '،' => Some(','),
        '٫' => Some('.'),
        '！'..='～' => shifted('！', '!'),
        '٠'..='٩' => shifted('٠', '0'),
        '۰'..='۹' => shifted('۰', '0'),
        _ if c.is_whitespace() || c.is_control() => Some(' '),
        _ => Some(c),
    }
}

/// Without the quotes and brackets round it, or the punctuation of a sentence or list after it.
pub(super) fn unwrapped(mut text: &str) -> &str {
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

/// A finite number, where Rust would also read "inf" and "NaN".
pub(super) fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.is_finite())
}

/// All of the parts as numbers, or nothing.
pub(super) fn numbers<'a>(parts: impl Iterator<Item = &'a str>) -> Option<Vec<f64>> {
    parts.map(number).collect()
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit())
}
