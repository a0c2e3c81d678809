//! Extracts the name from a plain line of text that holds a position.

use crate::formats::wkt;

/// Returns the words before the position, or the words after it if there are none before. For
/// example, both `Le Mans: 48.0 0.2` and `48.0 N 0.2 E Le Mans` give "Le Mans".
pub(super) fn name_in(line: &str) -> String {
    let is_separator = |c: char| c.is_whitespace() || ",;|\"".contains(c);
    if wkt::begins(line) {
        return line.rsplit(')').next().unwrap_or_default().trim_matches(is_separator).into();
    }
    let is_name_word = |word: &&str| {
        let word = word.trim_end_matches(':');
        let labels =
            ["lat", "lon", "lng", "mgrs", "utm", "point", "north", "south", "east", "west"];
        word.chars().all(|c| c.is_alphabetic() || "'’.-&".contains(c))
            && word.chars().count() > 1
            && !(line.contains(':') && labels.iter().any(|label| word.eq_ignore_ascii_case(label)))
    };
    let words = || line.split(is_separator).filter(|word| !word.is_empty());
    let mut name: Vec<_> = words().take_while(is_name_word).collect();
    if name.is_empty() {
        name.extend(words().rev().take_while(is_name_word));
        name.reverse();
    }
    name.join(" ").trim_end_matches(':').into()
}
