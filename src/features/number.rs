//! `Number`, which keeps every digit of a 64-bit integer and remembers how a file wrote it.

use std::fmt;

/// A numeric attribute value: an exact 64-bit integer or a finite float. A number that was read
/// from a file is displayed as the file wrote it.
///
/// ```
/// use mapglass::features::Value;
/// let Value::Number(number) = Value::from(9_007_199_254_740_993_i64) else { panic!() };
/// assert_eq!(number.as_i64(), Some(9_007_199_254_740_993));
/// ```
#[derive(Clone, Debug)]
pub struct Number {
    pub(super) repr: Repr,
    /// The original text, such as `1.50` or `1,5`, if the number was read from a file.
    written: Option<Box<str>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Repr {
    Signed(i64),
    Unsigned(u64),
    Float(f64),
}

impl Number {
    /// Returns the nearest `f64`. Integers beyond 2⁵³ may lose digits.
    pub fn as_f64(&self) -> f64 {
        match self.repr {
            Repr::Signed(number) => number as f64,
            Repr::Unsigned(number) => number as f64,
            Repr::Float(number) => number,
        }
    }

    /// Returns the number as an `i64`, if it is a whole number in that range.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_integer()?.try_into().ok()
    }

    /// Returns the number as a `u64`, if it is a whole number in that range.
    pub fn as_u64(&self) -> Option<u64> {
        self.as_integer()?.try_into().ok()
    }

    fn as_integer(&self) -> Option<i128> {
        match self.repr {
            Repr::Signed(number) => Some(number.into()),
            Repr::Unsigned(number) => Some(number.into()),
            Repr::Float(number) => {
                // Floats beyond 1e20 are larger than any 64-bit integer.
                (number.fract() == 0.0 && number.abs() < 1e20).then_some(number as i128)
            }
        }
    }

    pub(super) fn signed(number: i64) -> Self {
        Self { repr: Repr::Signed(number), written: None }
    }

    pub(super) fn unsigned(number: u64) -> Self {
        Self { repr: Repr::Unsigned(number), written: None }
    }

    pub(super) fn float(number: f64) -> Option<Self> {
        number.is_finite().then_some(Self { repr: Repr::Float(number), written: None })
    }

    /// The text that the number was read from, if any.
    pub(super) fn written(&self) -> Option<&str> {
        self.written.as_deref()
    }

    /// The number as JSON writes it. A float keeps its decimal point, and a number from a file keeps
    /// its digits if JSON allows them.
    pub(crate) fn to_json(&self) -> String {
        let is_plain = |text: &&str| match (text.parse::<f64>(), self.repr) {
            // `1.500` may have been read as fifteen hundred.
            (Ok(number), Repr::Float(own)) => number == own && is_json_number(text),
            _ => false,
        };
        match self.written().filter(is_plain) {
            Some(text) => text.into(),
            None => Self { repr: self.repr, written: None }.to_string(),
        }
    }

    pub(super) fn written_as(self, text: &str) -> Self {
        Self { written: Some(text.into()), ..self }
    }

    /// Parses a number. Returns `None` for codes that only look like numbers: `007`, `+4930123`, or
    /// an integer with too many digits to keep exactly.
    pub(super) fn read(text: &str, has_decimal_comma: bool) -> Option<Self> {
        Some(Self { repr: parse(text, has_decimal_comma)?, written: Some(text.into()) })
    }

    /// Parses a number with thousands separators: `1,234.50` if `mark` is a comma, or `1.234,50` if
    /// it is a point. Apostrophes and no-break spaces are accepted as separators too, and so are
    /// plain spaces if the decimal mark is a comma.
    pub(super) fn read_grouped(text: &str, mark: char) -> Option<Self> {
        let has_decimal_comma = mark == '.';
        let is_separator = |c: char| {
            c == mark || "'’\u{a0}\u{202f}".contains(c) || (c == ' ' && has_decimal_comma)
        };
        let decimal_mark = if has_decimal_comma { ',' } else { '.' };
        let (integer, fraction) = text.split_once(decimal_mark).unwrap_or((text, ""));
        let mut groups = integer.strip_prefix('-').unwrap_or(integer).split(is_separator);
        // The first group has one to three digits and no leading zero. All the others have three.
        let is_grouped = integer.contains(is_separator)
            && matches!(groups.next()?.as_bytes(), [b'1'..=b'9', rest @ ..] if rest.len() < 3)
            && groups.all(|group| group.len() == 3)
            && !fraction.contains(is_separator);
        if !is_grouped {
            return None;
        }
        let plain = text.replace(is_separator, "");
        Some(Self { repr: parse(&plain, has_decimal_comma)?, written: Some(text.into()) })
    }

    /// Parses a spreadsheet's `12.5%`, which stands for 0.125.
    pub(super) fn read_percentage(text: &str) -> Option<Self> {
        let hundredths = text.strip_suffix('%')?;
        Some(Self { repr: parse(&format!("{hundredths}e-2"), false)?, written: Some(text.into()) })
    }

    /// Whether `read` would accept the text. Unlike `read`, this does not copy it.
    pub(super) fn can_read(text: &str, has_decimal_comma: bool) -> bool {
        parse(text, has_decimal_comma).is_some()
    }
}

/// Whether JSON allows a number to be written so.
pub(crate) fn is_json_number(text: &str) -> bool {
    text.starts_with(|c: char| c == '-' || c.is_ascii_digit())
        && serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
}

fn parse(text: &str, has_decimal_comma: bool) -> Option<Repr> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text).as_bytes();
    let starts_like_number = matches!(digits, [b'0'..=b'9' | b'.', ..]);
    let has_leading_zero = matches!(digits, [b'0', b'0'..=b'9', ..]);
    if !starts_like_number || has_leading_zero {
        return None;
    }
    if digits.iter().all(u8::is_ascii_digit) {
        // An integer with a plus sign is more likely to be a telephone number.
        if text.starts_with('+') {
            return None;
        }
        let signed = text.parse().map(Repr::Signed);
        return signed.or_else(|_| text.parse().map(Repr::Unsigned)).ok();
    }
    let has_comma = has_decimal_comma && digits.contains(&b',');
    let parsed = if has_comma { text.replacen(',', ".", 1).parse() } else { text.parse() };
    let number: f64 = parsed.ok()?;
    number.is_finite().then_some(Repr::Float(number))
}

/// Numbers are compared by value, so `1`, `1.0` and `1.00` are equal.
impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        match (self.as_integer(), other.as_integer()) {
            (None, None) => self.as_f64() == other.as_f64(),
            (left, right) => left == right,
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.written, self.repr) {
            (Some(written), _) if f.precision().is_none() => written.fmt(f),
            (_, Repr::Signed(number)) => number.fmt(f),
            (_, Repr::Unsigned(number)) => number.fmt(f),
            // Unlike Display, this gives very large and very small numbers an exponent.
            (_, Repr::Float(number)) => fmt::Debug::fmt(&number, f),
        }
    }
}
