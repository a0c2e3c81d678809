//! Finds the name of a datum or a coordinate system in a text, however it is spaced, and removes
//! it.

use std::ops::Range;

/// Words that only introduce the name of a system or a datum.
const INTRODUCTIONS: [&str; 9] =
    ["map datum", "datum", "crs", "srs", "coordinate system", "+init", "init", "in", "on"];

/// The byte offset of each word. Links are skipped, because the link parser interprets their
/// parameters.
pub(super) fn word_starts(text: &str) -> Vec<usize> {
    let mut starts = Vec::new();
    for piece in text.split([' ', '"']) {
        let is_link = piece.contains("://")
            || piece.contains('?') && piece.contains('=')
            || piece.starts_with("geo:");
        if is_link {
            continue;
        }
        let offset = piece.as_ptr().addr() - text.as_ptr().addr();
        for (index, _) in piece.match_indices(char::is_alphabetic) {
            // ISO 6709 runs its `CRS` into the name.
            let before = &piece[..index];
            if !before.ends_with(|c: char| c.is_ascii_alphanumeric()) || before.ends_with("CRS") {
                starts.push(offset + index);
            }
        }
    }
    starts
}

/// Finds `name` as a whole word, in any case, at one of the offsets in `starts`. A space in the
/// name matches a space, a dash, an underscore or nothing.
pub(super) fn find(text: &str, starts: &[usize], name: &str) -> Option<Range<usize>> {
    starts.iter().find_map(|&start| {
        let mut rest = &text.as_bytes()[start..];
        for letter in name.bytes() {
            match (letter, rest) {
                (b' ', [b' ' | b'-' | b'_', after @ ..]) => rest = after,
                (b' ', _) => {}
                (_, [first, after @ ..]) if first.eq_ignore_ascii_case(&letter) => rest = after,
                _ => return None,
            }
        }
        let runs_on = rest.first().is_some_and(u8::is_ascii_alphanumeric)
            || matches!(rest, [b'.', b'0'..=b'9', ..]);
        (!runs_on).then(|| start..text.len() - rest.len())
    })
}

/// The text without the name in this range, the word that introduces it, and any brackets around
/// them.
pub(super) fn without(text: &str, name: Range<usize>) -> String {
    let mut before = &text[..name.start];
    let mut after = &text[name.end..];
    // In JSON the name is inside a string, so the punctuation around it must stay.
    if text.starts_with('{') || text.starts_with("[{") {
        return [before, after].concat();
    }
    let head = before.trim_end_matches([' ', ':', '=']);
    let introduced = INTRODUCTIONS.iter().find_map(|word| {
        let (rest, end) = head.split_at_checked(head.len().checked_sub(word.len())?)?;
        (end.eq_ignore_ascii_case(word) && !rest.ends_with(char::is_alphabetic)).then_some(rest)
    });
    before = introduced.unwrap_or(before).trim_end();
    after = after.trim_start();
    if after.get(..5).is_some_and(|word| word.eq_ignore_ascii_case("datum")) {
        after = after[5..].trim_start();
    }
    if before.ends_with(['(', '[']) && after.starts_with([')', ']']) {
        before = &before[..before.len() - 1];
        after = &after[1..];
    }
    let marks = [' ', ',', ';', ':', '/', '@', '|'];
    let before = before.trim_end_matches(marks);
    let after = after.trim_start_matches(marks);
    let before = before.trim_end_matches(" -");
    let after = after.trim_start_matches("- ");
    format!("{before} {after}").trim().to_owned()
}
