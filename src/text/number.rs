//! Formats numbers for display, and parses map scales.

/// Formats `value` with exactly `decimals` decimal places. A negative value that rounds to zero
/// loses its minus sign.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    match text.strip_prefix('-') {
        Some(digits) if digits.bytes().all(|b| matches!(b, b'0' | b'.')) => digits.to_owned(),
        _ => text,
    }
}

/// Formats `value` with at most `decimals` decimal places, dropping trailing zeros.
pub(crate) fn trimmed(value: f64, decimals: usize) -> String {
    let text = fixed(value, decimals);
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').to_owned() }
}

/// Formats `value` with about `digits` significant digits. Digits before the decimal point are
/// always kept, so 12345.6 with 3 digits gives "12346".
pub(crate) fn significant(value: f64, digits: i32) -> String {
    let magnitude = if value == 0.0 { 0 } else { value.abs().log10().floor() as i32 };
    trimmed(value, (digits - 1 - magnitude).clamp(0, 15) as usize)
}

/// Formats `value` as a whole number with commas between the thousands, as in "5,207".
pub(crate) fn grouped(value: f64) -> String {
    let mut text = fixed(value, 0);
    let first_digit = usize::from(text.starts_with('-'));
    for index in (first_digit + 1..text.len().saturating_sub(2)).rev().step_by(3) {
        text.insert(index, ',');
    }
    text
}

/// The number of decimal places worth showing for a value that is known to within `step`. A step of
/// 0.02 gives 2.
pub(crate) fn decimals_for(step: f64) -> usize {
    (-step.log10()).ceil().clamp(0.0, 12.0) as usize
}

/// The largest of 1, 2 or 5 times a power of ten that does not exceed `limit`.
pub(crate) fn round_below(limit: f64) -> f64 {
    let power = 10f64.powf(limit.log10().floor());
    [5.0, 2.0].into_iter().map(|first| first * power).find(|&v| v <= limit).unwrap_or(power)
}

/// Formats a length in cm, m or km, whichever suits it, with about `digits` significant digits.
pub(crate) fn metric(metres: f64, digits: i32) -> String {
    // The limits lie just under 1 m and 1 km, to avoid rounding up to "100 cm" or "1000 m".
    let (value, unit) = match metres {
        ..0.995 => (metres * 100.0, "cm"),
        ..999.5 => (metres, "m"),
        _ => (metres / 1000.0, "km"),
    };
    format!("{} {unit}", significant(value, digits))
}

/// Parses a map scale written as `25000`, `1:25,000`, `1/25 000` or `25k`, and returns its
/// denominator.
pub(crate) fn parse_scale(text: &str) -> Option<f64> {
    let text = text.replace([',', ' ', '_', '\''], "").to_lowercase();
    let text = text.strip_prefix("1:").or(text.strip_prefix("1/")).unwrap_or(&text);
    let factor = if text.ends_with('k') {
        1e3
    } else if text.ends_with('m') {
        1e6
    } else {
        1.0
    };
    let number: f64 = text.strip_suffix(['k', 'm']).unwrap_or(text).parse().ok()?;
    Some(number * factor)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_grouped_and_given_units() {
        assert_eq!(fixed(-0.0001, 2), "0.00");
        assert_eq!(trimmed(100.0, 2), "100");
        assert_eq!(significant(0.000123456, 3), "0.000123");
        assert_eq!(
            [grouped(999.0), grouped(5206.6), grouped(-123_456_789.0)],
            ["999", "5,207", "-123,456,789"]
        );
        assert_eq!([round_below(499.0), round_below(0.06), round_below(1.0)], [200.0, 0.05, 1.0]);
        assert_eq!(
            [metric(0.25, 2), metric(14.7, 2), metric(2000.0, 2)],
            ["25 cm", "15 m", "2 km"]
        );
    }
}
