//! Numbers that keep every digit of an integer, and the way that a file wrote them.

use std::fmt;

/// An exact integer of 64 bits, or a finite float. It is displayed as its file wrote it.
///
/// ```
/// use mapglass::features::Value;
/// let Value::Number(number) = Value::from(9_007_199_254_740_993_i64) else { panic!() };
/// assert_eq!(number.as_i64(), Some(9_007_199_254_740_993));
/// ```
#[derive(Clone, Debug)]
pub struct Number {
    amount: Amount,
    /// Such as `1.50` or `1,5`.
    written: Option<Box<str>>,
}

#[derive(Clone, Copy, Debug)]
enum Amount {
    Signed(i64),
    Unsigned(u64),
    Float(f64),
}

impl Number {
    /// The nearest float.
    pub fn as_f64(&self) -> f64 {
        match self.amount {
            Amount::Signed(number) => number as f64,
            Amount::Unsigned(number) => number as f64,
            Amount::Float(number) => number,
        }
    }

    /// The number, if it is whole and fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.whole()?.try_into().ok()
    }

    /// The number, if it is whole and fits.
    pub fn as_u64(&self) -> Option<u64> {
        self.whole()?.try_into().ok()
    }

    fn whole(&self) -> Option<i128> {
        match self.amount {
            Amount::Signed(number) => Some(number.into()),
            Amount::Unsigned(number) => Some(number.into()),
            Amount::Float(number) => {
                (number.fract() == 0.0 && number.abs() < 1e20).then_some(number as i128)
            }
        }
    }

    pub(super) fn signed(number: i64) -> Self {
        Self { amount: Amount::Signed(number), written: None }
    }

    pub(super) fn unsigned(number: u64) -> Self {
        Self { amount: Amount::Unsigned(number), written: None }
    }

    pub(super) fn float(number: f64) -> Option<Self> {
        number.is_finite().then_some(Self { amount: Amount::Float(number), written: None })
    }

    /// None for what only looks like a number: `007`, `+4930123`, or too many digits to keep.
    pub(super) fn read(text: &str, has_decimal_comma: bool) -> Option<Self> {
        Some(Self { amount: amount(text, has_decimal_comma)?, written: Some(text.into()) })
    }

    /// Such as `1,234.50`, where `mark` is a comma, or `1.234,50`, where it is a point. Apostrophes
    /// and no-break spaces part thousands too, and so do spaces beside a decimal comma.
    pub(super) fn read_grouped(text: &str, mark: char) -> Option<Self> {
        let has_decimal_comma = mark == '.';
        let parts_thousands = |c: char| {
            c == mark || "'’\u{a0}\u{202f}".contains(c) || (c == ' ' && has_decimal_comma)
        };
        let decimal_mark = if has_decimal_comma { ',' } else { '.' };
        let (whole, fraction) = text.split_once(decimal_mark).unwrap_or((text, ""));
        let mut groups = whole.strip_prefix('-').unwrap_or(whole).split(parts_thousands);
        let is_grouped = whole.contains(parts_thousands)
            && matches!(groups.next()?.as_bytes(), [b'1'..=b'9', rest @ ..] if rest.len() < 3)
            && groups.all(|group| group.len() == 3)
            && !fraction.contains(parts_thousands);
        let plain = is_grouped.then(|| text.replace(parts_thousands, ""))?;
        Some(Self { amount: amount(&plain, has_decimal_comma)?, written: Some(text.into()) })
    }

    /// Whether `read` would take it, without allocating.
    pub(super) fn is_in(text: &str, has_decimal_comma: bool) -> bool {
        amount(text, has_decimal_comma).is_some()
    }
}

fn amount(text: &str, has_decimal_comma: bool) -> Option<Amount> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text).as_bytes();
    if !matches!(digits, [b'0'..=b'9' | b'.', ..]) || matches!(digits, [b'0', b'0'..=b'9', ..]) {
        return None;
    }
    if digits.iter().all(u8::is_ascii_digit) {
        if text.starts_with('+') {
            return None;
        }
        let signed = text.parse().map(Amount::Signed);
        return signed.or_else(|_| text.parse().map(Amount::Unsigned)).ok();
    }
    let has_comma = has_decimal_comma && digits.contains(&b',');
    let number: f64 =
        if has_comma { text.replacen(',', ".", 1).parse() } else { text.parse() }.ok()?;
    number.is_finite().then_some(Amount::Float(number))
}

/// By amount: `1`, `1.0` and `1.00` are equal.
impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        match (self.whole(), other.whole()) {
            (None, None) => self.as_f64() == other.as_f64(),
            (own, others) => own == others,
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.written, self.amount) {
            (Some(written), _) if f.precision().is_none() => written.fmt(f),
            (_, Amount::Signed(number)) => number.fmt(f),
            (_, Amount::Unsigned(number)) => number.fmt(f),
            // Unlike Display, this gives very large and very small numbers an exponent.
            (_, Amount::Float(number)) => fmt::Debug::fmt(&number, f),
        }
    }
}
