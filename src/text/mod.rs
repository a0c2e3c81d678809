//! Helpers for text: removing control characters from untrusted input, fitting text into terminal
//! cells, and formatting numbers and units. Every other module may use this one.

#[cfg(feature = "cli")]
pub(crate) mod ascii;
#[cfg(feature = "cli")]
pub(crate) mod bidi;
#[cfg(feature = "widget")]
pub(crate) mod fold;
pub(crate) mod number;
#[cfg(feature = "widget")]
mod os_error;
#[cfg(feature = "widget")]
mod shell;
pub(crate) mod units;

use std::borrow::Cow;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

#[cfg(feature = "widget")]
pub(crate) use self::os_error::os_error;
#[cfg(feature = "widget")]
pub(crate) use self::shell::shell_quoted;

/// A map feature as the inspector lists it. All its strings have passed through [`clean`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Description {
    pub name: String,
    /// The layer or file that the feature comes from.
    pub source: String,
    pub attributes: Vec<(String, String)>,
}

/// Whether the text contains a right-to-left script such as Hebrew or Arabic.
pub(crate) fn is_right_to_left(text: &str) -> bool {
    text.contains(
        |c| matches!(c, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}'),
    )
}

/// Parses a colour written as `#rrggbb` or `#rgb`. The `#` is optional.
pub(crate) fn parse_color(text: &str) -> Option<[u8; 3]> {
    let digits: Vec<_> = text
        .trim()
        .trim_start_matches('#')
        .chars()
        .map(|c| c.to_digit(16))
        .collect::<Option<_>>()?;
    match digits[..] {
        // In the short form each digit is doubled: 0xf stands for 0xff.
        [r, g, b] => Some([r, g, b].map(|digit| (digit * 0x11) as u8)),
        [_, _, _, _, _, _] => Some([0, 2, 4].map(|i| (digits[i] * 16 + digits[i + 1]) as u8)),
        _ => None,
    }
}

/// Extracts the path from a `file://` URL. Returns `None` for any other text.
pub(crate) fn path_from_file_url(url: &str) -> Option<String> {
    let path = url.strip_prefix("file://")?;
    let path = path.strip_prefix("localhost").filter(|rest| rest.starts_with('/')).unwrap_or(path);
    // On Windows, `/C:/maps` is `C:/maps`.
    let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
    let path = if has_drive { path.strip_prefix('/').unwrap_or(path) } else { path };
    Some(percent_encoding::percent_decode_str(path).decode_utf8_lossy().into_owned())
}

/// Whether `c` is a bidirectional control, a line separator or a byte order mark. These would
/// reorder or break a row of terminal cells.
fn disrupts_layout(c: char) -> bool {
    matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// Makes untrusted text safe to print on one line. Control characters are removed, and each run of
/// whitespace becomes one space.
pub(crate) fn clean(text: &str) -> String {
    cleaned(text).into_owned()
}

/// Like [`clean`], but borrows text that is clean already.
pub(crate) fn cleaned(text: &str) -> Cow<'_, str> {
    if is_clean(text) {
        return Cow::Borrowed(text);
    }
    let words = text.split_whitespace().map(|word| {
        word.chars().filter(|&c| !c.is_control() && !disrupts_layout(c)).collect::<String>()
    });
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").into()
}

fn is_clean(text: &str) -> bool {
    let mut previous = ' ';
    let is_kept = |c: char| match (std::mem::replace(&mut previous, c), c) {
        (' ', ' ') => false,
        (_, ' '..='~') => true,
        _ => !c.is_whitespace() && !c.is_control() && !disrupts_layout(c),
    };
    text.chars().all(is_kept) && !text.ends_with(' ')
}

/// Makes untrusted text safe to print while keeping its newlines and tabs. Every other control
/// character becomes U+FFFD, the replacement character.
pub(crate) fn clean_multiline(text: &str) -> String {
    let is_harmful = |c: char| c.is_control() && !matches!(c, '\n' | '\t') || disrupts_layout(c);
    text.replace("\r\n", "\n").replace('\r', "\n").replace(is_harmful, "\u{fffd}")
}

/// Escapes the harmful characters that JSON allows in its strings, so that a program reads the same
/// values and a terminal obeys none of them.
pub(crate) fn escaped_json(json: String) -> String {
    let is_harmful = |c: char| c.is_control() && c > ' ' || disrupts_layout(c);
    if !json.contains(is_harmful) {
        return json;
    }
    let escaped =
        |c: char| if is_harmful(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    json.chars().map(escaped).collect()
}

/// Writes binary data as GDAL does in text formats, with two capital digits for each byte.
pub(crate) fn hexadecimal(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 16] = b"0123456789ABCDEF";
    let halves = bytes.iter().flat_map(|byte| [byte >> 4, byte & 0xf]);
    halves.map(|half| char::from(DIGITS[usize::from(half)])).collect()
}

/// Truncates `text` to at most `width` terminal cells. Text that was cut ends in "…".
pub(crate) fn shortened(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    // One cell is reserved for the ellipsis.
    let mut used = 1;
    let kept = text.graphemes(true).take_while(|grapheme| {
        used += grapheme.width();
        used <= width
    });
    let mut result: String = kept.collect();
    if width > 0 {
        result.push('…');
    }
    result
}

/// Wraps `text` into lines of at most `width` cells, breaking at spaces where possible. The result
/// always has at least one line.
pub(crate) fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.split('\n') {
        let mut line = String::new();
        for grapheme in paragraph.graphemes(true) {
            line.push_str(grapheme);
            // A line must have room for one double-width character.
            if line.width() > width.max(2) {
                let break_index = line.rfind(' ').unwrap_or(line.len() - grapheme.len());
                let rest = line.split_off(break_index);
                lines.push(std::mem::replace(&mut line, rest.trim_start().into()));
            }
        }
        lines.push(line);
    }
    lines
}

/// Formats rows as a plain-text table with left-aligned columns, two spaces apart.
pub(crate) fn table<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0));
    let line = |row: &[String; N]| {
        let padded = row
            .iter()
            .zip(widths)
            .map(|(text, width)| format!("{text}{}", " ".repeat(width - text.width() + 2)));
        format!("{}\n", padded.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clean_removes_control_characters() {
        assert_eq!(clean("a\x1b]52;c;x\x07\n b\u{9b}2J\u{202e}c"), "a]52;c;x b2Jc");
    }

    #[test]
    fn a_wide_character_is_never_halved() {
        assert_eq!(shortened("東京都", 6), "東京都");
        assert_eq!(shortened("東京都", 4), "東…");
        assert_eq!(shortened("東京都", 0), "");
    }
}
