//! Rewrites rarer spellings of degrees into spellings that the grammar knows.

use crate::notation::normalize::is_digits;

/// Each hemisphere letter with the phrases that mean it in various languages. The dots in a phrase,
/// and spaces after them, are optional.
#[rustfmt::skip]
const PHRASES: [(&str, &[&str]); 4] = [
    (" N ", &["северной широты", "с.ш.", "пн.ш.", "s.š.", "n.br.", "nördlicher breite", "north latitude"]),
    (" S ", &["южной широты", "ю.ш.", "пд.ш.", "j.š.", "s.br.", "südlicher breite", "south latitude"]),
    (" E ", &["восточной долготы", "в.д.", "сх.д.", "v.d.", "ö.l.", "östlicher länge", "east longitude"]),
    (" W ", &["западной долготы", "з.д.", "зх.д.", "z.d.", "w.l.", "westlicher länge", "west longitude"]),
];
/// Unusual separators between a latitude and a longitude.
const SEPARATORS: [&str; 6] = ["·", "•", "∙", "⋅", " & ", " and "];

/// The text in the usual spelling, or `None` if there is nothing to change.
pub fn respelled(text: &str) -> Option<String> {
    let mut changed = from_wiki_template(text).unwrap_or_else(|| text.to_owned());
    changed = with_hemisphere_letters(&changed);
    for separator in SEPARATORS {
        // British typesetters raise the decimal point, as in `51·5 0·12`.
        let is_decimal_point =
            separator == "·" && changed.matches(separator).count() == 2 && !changed.contains('.');
        changed = changed.replace(separator, if is_decimal_point { "." } else { " ; " });
    }
    changed = without_dotted_parts(&with_decimals_joined(&changed));
    (changed != text).then(|| changed.trim_matches([' ', ',']).to_owned())
}

/// Extracts the coordinates from Wikipedia's `{{coord|64|08|48|N|21|56|24|W|display=title}}`.
/// Positions on other globes, such as the Moon, are ignored.
fn from_wiki_template(text: &str) -> Option<String> {
    let lower = text.to_ascii_lowercase();
    let (_, template) = lower.split_once("{{")?;
    let (name, arguments) = template.split("}}").next()?.split_once('|')?;
    let is_on_other_globe = arguments.contains("globe:") && !arguments.contains("globe:earth");
    let values = arguments.split('|').filter(|argument| !argument.contains([':', '=']));
    (name.trim() == "coord" && !is_on_other_globe).then(|| values.collect::<Vec<_>>().join(" "))
}

/// Replaces each of the `PHRASES` with its hemisphere letter.
fn with_hemisphere_letters(text: &str) -> String {
    let mut changed = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let starts_word = first.is_alphabetic() && !changed.ends_with(char::is_alphabetic);
        let found = if starts_word { leading_phrase(rest) } else { None };
        if let Some((letter, after)) = found {
            changed.push_str(letter);
            rest = after;
        } else {
            changed.push(first);
            rest = &rest[first.len_utf8()..];
        }
    }
    changed
}

/// If the text starts with one of the `PHRASES`, returns its letter and the text after it.
fn leading_phrase(text: &str) -> Option<(&'static str, &str)> {
    PHRASES.iter().find_map(|&(letter, phrases)| {
        let after = phrases.iter().find_map(|phrase| after_phrase(text, phrase))?;
        Some((letter, after))
    })
}

/// The text after `phrase`, if the text starts with that phrase in any case.
fn after_phrase<'a>(mut text: &'a str, phrase: &str) -> Option<&'a str> {
    for (index, wanted) in phrase.char_indices() {
        text = match wanted {
            '.' if index + 1 == phrase.len() => text.strip_prefix('.').unwrap_or(text),
            '.' => text.trim_start_matches(['.', ' ']),
            _ => text.strip_prefix(|c: char| c.to_lowercase().eq([wanted]))?,
        };
    }
    (!text.starts_with(char::is_alphabetic)).then_some(text)
}

/// Removes the space that phone keyboards put after a decimal point, as in `44. 426812`.
fn with_decimals_joined(text: &str) -> String {
    let mut joined = String::with_capacity(text.len());
    for (index, piece) in text.split(". ").enumerate() {
        let is_digit = |c: char| c.is_ascii_digit();
        let after_digits = piece.trim_start_matches(is_digit);
        let before_digits = joined.trim_end_matches(is_digit);
        // Join a whole number to two or more digits, unless either has a point of its own.
        let is_split = joined.ends_with(is_digit)
            && !before_digits.ends_with('.')
            && piece.len() - after_digits.len() >= 2
            && !after_digits.starts_with('.');
        if index > 0 {
            joined.push_str(if is_split { "." } else { ". " });
        }
        joined.push_str(piece);
    }
    joined
}

/// Rewrites angles whose parts are separated by dots: `29.51.31S` is degrees, minutes and seconds,
/// and `N51.30.123` has thousandths of a minute. Without a hemisphere letter beside them, such
/// numbers are versions, dates or typos, and are left alone.
fn without_dotted_parts(text: &str) -> String {
    let mut changed = String::with_capacity(text.len());
    let mut rest = text;
    let is_numeric = |c: char| c.is_ascii_digit() || c == '.';
    let is_hemisphere = |c: char| "NSEWnsew".contains(c);
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        changed.push_str(&rest[..start]);
        rest = &rest[start..];
        let (run, after) = rest.split_at(rest.find(|c| !is_numeric(c)).unwrap_or(rest.len()));
        let parts: Vec<_> = run.split('.').collect();
        let is_lettered = changed.trim_end().ends_with(is_hemisphere)
            || after.trim_start().starts_with(is_hemisphere);
        let is_angle = is_lettered && parts.iter().all(|part| is_digits(part));
        changed.push_str(&match parts[..] {
            [degrees, minutes, last] if is_angle && minutes.len() <= 2 && last.len() == 3 => {
                format!("{degrees}°{minutes}.{last}'")
            }
            [degrees, minutes, seconds, ref fraction @ ..]
                if is_angle && minutes.len() <= 2 && seconds.len() <= 2 && fraction.len() <= 1 =>
            {
                format!("{degrees}°{minutes}'{seconds}.{}\"", fraction.first().unwrap_or(&"0"))
            }
            _ => run.to_owned(),
        });
        rest = after;
    }
    changed + rest
}
