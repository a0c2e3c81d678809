//! Distinguishes a place name from a failed attempt at coordinates.
//!
//! A name may be sent to an online geocoder, and coordinates must never be.

use super::error::NoPosition;
use super::{ReadError, labelled};

/// No address is longer than this. A longer text was pasted by mistake, and may be private.
const MAX_NAME_LENGTH: usize = 200;

/// For a text that no parser accepted, returns an error if it must not be treated as a name either.
pub(super) fn rejection(text: &str) -> Option<ReadError> {
    if let Some(error) = labelled::incomplete(text) {
        return Some(error);
    }
    let cause = if is_placeholders(text) {
        NoPosition::Placeholders
    } else if text.starts_with(['{', '[', '<']) || text.contains("://") {
        NoPosition::Markup
    } else if !text.contains(char::is_alphabetic) {
        NoPosition::NoLetters
    } else if has_coordinate_numbers(text) || has_angles(text) {
        NoPosition::UnreadableCoordinates
    } else if text.chars().count() > MAX_NAME_LENGTH {
        NoPosition::TooLongForName
    } else {
        return None;
    };
    Some(ReadError::new(cause))
}

/// Whether the text is only words, or is as short as the first half of a postcode (`E14`).
pub(super) fn is_word_or_district(text: &str) -> bool {
    let is_short = text.len() <= 4 && text.contains(char::is_alphabetic);
    text.chars().all(|c| c.is_alphabetic() || c == ' ')
        || is_short && text.chars().all(char::is_alphanumeric)
}

/// Whether the text is what a program prints for missing coordinates, such as `null, null`. "Nan"
/// alone is a town in Thailand.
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

/// Whether the text has numbers that look like coordinates. Addresses have numbers too, but hardly
/// ever two with decimals, or one with many decimals.
fn has_coordinate_numbers(text: &str) -> bool {
    let runs = |mark: char| {
        let runs = text.split(move |c: char| !c.is_ascii_digit() && c != mark);
        runs.map(move |run| run.trim_matches(mark))
    };
    let decimals =
        |mark: char| runs(mark).filter_map(move |run| Some(run.split_once(mark)?.1.len()));
    let first_field = text.split([',', ';']).next().unwrap_or(text);
    let has_two_decimal_numbers =
        decimals('.').count() >= 2 || decimals(',').filter(|&count| count >= 2).count() >= 2;
    let has_precise_number = decimals('.').any(|count| count >= 3);
    let has_two_long_numbers = runs('.').filter(|run| run.len() >= 6).count() >= 2;
    let starts_with_decimal_number =
        first_field.contains('.') && first_field.trim().parse::<f64>().is_ok();
    let has_two_decimal_angles = text.matches('°').count() >= 2 && decimals(',').count() >= 2;
    has_two_decimal_numbers
        || has_two_decimal_angles
        || has_precise_number
        || has_two_long_numbers
        || starts_with_decimal_number
}

/// Whether a number with a degree sign is followed by minutes or by N, S or W. The sign alone
/// proves nothing, because it may be an ordinal, as in "1º de Mayo" or "3º 2ª".
fn has_angles(text: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    let signs = text
        .match_indices('°')
        .filter(|&(offset, _)| text[..offset].trim_end().ends_with(is_digit));
    let mut after_signs = signs.map(|(offset, sign)| text[offset + sign.len()..].trim_start());
    let has_minutes = |after: &str| {
        after.starts_with(is_digit)
            && after.trim_start_matches(|c| is_digit(c) || c == '.').starts_with('\'')
    };
    let has_letter = |after: &str| matches!(after.split([' ', ',']).next(), Some("N" | "S" | "W"));
    after_signs.any(|after| has_minutes(after) || has_letter(after))
}
