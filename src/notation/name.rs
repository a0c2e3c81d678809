//! The line between a name and a failed attempt at coordinates.
//!
//! A name may be sent to an online geocoder, and coordinates must never be.

use super::{ReadError, labelled};

/// Longer than any address. Such a text was pasted by mistake, and may be private.
const LONGEST_NAME: usize = 200;

/// Why a text that no reader took is still not a name.
pub(super) fn objection(text: &str) -> Option<ReadError> {
    if let Some(error) = labelled::incomplete(text) {
        return Some(error);
    }
    let cause = if is_placeholders(text) {
        "these are not numbers"
    } else if text.starts_with(['{', '[', '<']) || text.contains("://") {
        "found no position in this text"
    } else if !text.contains(char::is_alphabetic) {
        "neither a position nor a name"
    } else if has_coordinate_numbers(text) || has_angles(text) {
        "this looks like coordinates, but not like two that can be read"
    } else if text.chars().count() > LONGEST_NAME {
        "found no position in this text, and it is too long for a name"
    } else {
        return None;
    };
    Some(ReadError::with_example(cause))
}

/// Whether a grid code could as well be a word or the first half of a postcode.
pub(super) fn is_word_or_district(text: &str) -> bool {
    let is_short = text.len() <= 4 && text.contains(char::is_alphabetic);
    text.chars().all(|c| c.is_alphabetic() || c == ' ')
        || is_short && text.chars().all(char::is_alphanumeric)
}

/// What a program prints when it has no value. Nan alone is a town in Thailand.
fn is_placeholders(text: &str) -> bool {
    let is_placeholder = |word: &str| {
        ["nan", "inf", "infinity", "null", "nil", "none", "undefined", "na"]
            .iter()
            .any(|placeholder| word.eq_ignore_ascii_case(placeholder))
    };
    let is_wrapper = |word: &str| {
        ["point", "geo", "latlng", "lnglat"]
            .iter()
            .any(|wrapper| word.eq_ignore_ascii_case(wrapper))
            || labelled::axis_named(word).is_some()
    };
    let words = || text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let count = words().filter(|word| is_placeholder(word)).count();
    let has_digit = text.contains(|c: char| c.is_ascii_digit());
    let is_pair =
        count >= 2 || count == 1 && (text == "NaN" || has_digit && text.contains([',', '.']));
    is_pair && words().all(|word| is_placeholder(word) || is_wrapper(word))
}

/// Addresses have numbers too, but hardly two with decimals, and none with many.
fn has_coordinate_numbers(text: &str) -> bool {
    let runs = |mark: char| {
        let runs = text.split(move |c: char| !c.is_ascii_digit() && c != mark);
        runs.map(move |run| run.trim_matches(mark))
    };
    let decimals =
        |mark: char| runs(mark).filter_map(move |run| Some(run.split_once(mark)?.1.len()));
    let first_field = text.split([',', ';']).next().unwrap_or(text);
    decimals('.').count() >= 2
        || decimals('.').any(|count| count >= 3)
        || decimals(',').filter(|&count| count >= 2).count() >= 2
        || runs('.').filter(|run| run.len() >= 6).count() >= 2
        || first_field.contains('.') && first_field.trim().parse::<f64>().is_ok()
}

/// One degree sign after a number may be an ordinal, as in "1º de Mayo" or "3º 2ª".
fn has_angles(text: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let signs =
        text.match_indices('°').filter(|&(at, _)| text[..at].trim_end().ends_with(is_digit));
    let mut afters = signs.map(|(at, sign)| text[at + sign.len()..].trim_start());
    let has_minutes = |after: &str| {
        after.starts_with(is_digit)
            && after.trim_start_matches(|c| is_digit(c) || c == '.').starts_with('\'')
    };
    let has_letter = |after: &str| matches!(after.split([' ', ',']).next(), Some("N" | "S" | "W"));
    afters.any(|after| has_minutes(after) || has_letter(after))
}
