//! The name in a plain line of text.

use crate::formats::wkt;

/// The words before and after the position in a plain line.
pub(super) fn name_in(line: &str) -> String {
    let is_gap = |c: char| c.is_whitespace() || ",;|\"".contains(c);
    if wkt::begins(line) {
        return line.rsplit(')').next().unwrap_or_default().trim_matches(is_gap).into();
    }
    let is_word = |word: &&str| {
        let word = word.trim_end_matches(':');
        let is_label =
            ["lat", "lon", "lng", "mgrs", "utm", "point", "north", "south", "east", "west"];
        word.chars().all(|c| c.is_alphabetic() || "'’.-&".contains(c))
            && word.chars().count() > 1
            && !(line.contains(':')
                && is_label.iter().any(|label| word.eq_ignore_ascii_case(label)))
    };
    let words = || line.split(is_gap).filter(|word| !word.is_empty());
    let mut name: Vec<_> = words().take_while(is_word).collect();
    if name.is_empty() {
        name.extend(words().rev().take_while(is_word));
        name.reverse();
    }
    name.join(" ").trim_end_matches(':').into()
}
