//! Text that is safe and tidy to show. Every module may use this one.

#[cfg(feature = "widget")]
pub(crate) mod fold;
pub(crate) mod number;
pub(crate) mod units;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// A thing on the map, as the inspector lists it. All of it is clean text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Description {
    pub name: String,
    /// The layer or file that it comes from.
    pub source: String,
    pub attributes: Vec<(String, String)>,
}

/// Hebrew, Arabic and their neighbours, which most terminals write backwards.
pub(crate) fn is_right_to_left(text: &str) -> bool {
    text.contains(
        |c| matches!(c, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}'),
    )
}

/// `#rrggbb` or `#rgb`; the `#` is optional.
pub(crate) fn read_color(text: &str) -> Option<[u8; 3]> {
    let digits: Vec<_> = text
        .trim()
        .trim_start_matches('#')
        .chars()
        .map(|c| c.to_digit(16))
        .collect::<Option<_>>()?;
    match digits[..] {
        [r, g, b] => Some([r, g, b].map(|digit| (digit * 17) as u8)),
        [_, _, _, _, _, _] => Some([0, 2, 4].map(|at| (digits[at] * 16 + digits[at + 1]) as u8)),
        _ => None,
    }
}

/// The path in a `file://` URL.
pub(crate) fn path_of_url(url: &str) -> Option<String> {
    let path = url.strip_prefix("file://")?;
    let path = path.strip_prefix("localhost").filter(|rest| rest.starts_with('/')).unwrap_or(path);
    // On Windows, `/C:/maps` is `C:/maps`.
    let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
    let path = path.strip_prefix('/').filter(|_| has_drive).unwrap_or(path);
    Some(percent_encoding::percent_decode_str(path).decode_utf8_lossy().into_owned())
}

/// Direction overrides and line separators, which reorder or break a row of cells.
fn moves_text(c: char) -> bool {
    matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// Foreign text as one line with no control character in it.
pub(crate) fn clean(text: &str) -> String {
    let words = text.split_whitespace().map(|word| {
        word.chars().filter(|&c| !c.is_control() && !moves_text(c)).collect::<String>()
    });
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Foreign text with its rows and tabs, and a visible mark for each other control character.
pub(crate) fn defused(text: &str) -> String {
    let is_harmful = |c: char| c.is_control() && !matches!(c, '\n' | '\t') || moves_text(c);
    text.replace("\r\n", "\n").replace('\r', "\n").replace(is_harmful, "\u{fffd}")
}

/// A word as a shell takes it.
pub(crate) fn shell_quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_.,/:+=".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.into();
    }
    format!("'{}'", clean(word).replace('\'', r"'\''"))
}

/// The start of `text` within `width` cells, with "…" where it was cut.
pub(crate) fn shortened(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let mut used = 1;
    let kept = text.graphemes(true).take_while(|grapheme| {
        used += grapheme.width();
        used <= width
    });
    kept.chain((width > 0).then_some("…")).collect()
}

/// Lines of at most `width` cells, broken at spaces where there are any. Never none.
pub(crate) fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.split('\n') {
        let mut line = String::new();
        for grapheme in paragraph.graphemes(true) {
            line.push_str(grapheme);
            if line.width() > width.max(2) {
                let rest = line.split_off(line.rfind(' ').unwrap_or(line.len() - grapheme.len()));
                lines.push(std::mem::replace(&mut line, rest.trim_start().into()));
            }
        }
        lines.push(line);
    }
    lines
}

/// Rows with their columns lined up.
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
    fn control_characters_never_pass() {
        assert_eq!(clean("a\x1b]52;c;x\x07\n b\u{9b}2J\u{202e}c"), "a]52;c;x b2Jc");
    }

    #[test]
    fn a_wide_character_is_never_halved() {
        assert_eq!(shortened("東京都", 6), "東京都");
        assert_eq!(shortened("東京都", 4), "東…");
        assert_eq!(shortened("東京都", 0), "");
    }
}
