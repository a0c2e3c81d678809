//! Rewrites rarer spellings of degrees into spellings that the grammar knows.

use crate::notation::normalize::is_digits;

/// Unusual separators between a latitude and a longitude.
const SEPARATORS: [&str; 6] = ["·", "•", "∙", "⋅", " & ", " and "];

/// The text in the usual spelling, or `None` if there is nothing to change.
pub fn respelled(text: &str) -> Option<String> {
    let mut changed = from_wiki_template(text).unwrap_or_else(|| text.to_owned());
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
