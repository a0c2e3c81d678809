//! Parses one angle from tokens, and computes its value in degrees. The grammar is:
//!
//! ```text
//! angle = [hemisphere] [sign] part [[":"] part [[":"] part]] [hemisphere]
//! part  = number [unit]
//! ```

use super::hemisphere::Hemisphere;
use super::token::{Number, Token, Unit};
use crate::notation::ReadError;
use crate::notation::axis::Axis;
use crate::notation::error::DegreesError;

/// An angle as it was written, not yet checked.
#[derive(Clone, Copy, Debug)]
pub struct Angle {
    pub degrees: Number,
    pub minutes: Option<Number>,
    pub seconds: Option<Number>,
    pub hemisphere: Option<Hemisphere>,
    /// Whether a unit shows that this is an angle and not just any number.
    pub has_unit: bool,
    /// `Some(true)` after a minus sign, `Some(false)` after a plus sign, and `None` without a sign.
    negative: Option<bool>,
}

impl Angle {
    /// Parses the longest angle at the start of `tokens`, and returns it with the remaining tokens.
    pub fn leading(mut tokens: &[Token]) -> Option<(Self, &[Token])> {
        use Token::{Colon, Separator};
        let mut hemisphere = None;
        let mut negative = None;
        if let [Token::Hemisphere(named), Colon | Separator, rest @ ..]
        | [Token::Hemisphere(named), rest @ ..] = tokens
        {
            hemisphere = Some(*named);
            tokens = rest;
        }
        if let [Token::Sign { negative: sign }, rest @ ..] = tokens {
            negative = Some(*sign);
            tokens = rest;
        }
        let [Token::Number(degrees), rest @ ..] = tokens else { return None };
        let after_unit = rest.strip_prefix(&[Token::Unit(Unit::Degrees)]);
        let mut has_unit = after_unit.is_some();
        tokens = after_unit.unwrap_or(rest);

        // Minutes, then seconds. A number counts as one if it has that unit, follows a colon, or
        // follows a whole number.
        let mut parts = [None; 2];
        let mut previous = *degrees;
        for (part, unit) in parts.iter_mut().zip([Unit::Minutes, Unit::Seconds]) {
            let (number, rest) = match tokens {
                [Colon, Token::Number(n), Token::Unit(u), rest @ ..] if *u == unit => (n, rest),
                [Token::Number(n), Token::Unit(u), rest @ ..] if *u == unit => {
                    has_unit = true;
                    (n, rest)
                }
                // The number has another unit. In `48°30"` the minutes are left out.
                [Token::Number(_), Token::Unit(_), ..] => continue,
                [Colon, Token::Number(n), rest @ ..] => (n, rest),
                [Token::Number(n), rest @ ..] if previous.decimals == 0 => (n, rest),
                _ => break,
            };
            *part = Some(*number);
            previous = *number;
            tokens = rest;
        }

        // A hemisphere after the numbers. NMEA puts the letter in a field of its own: `4830.0,S,`.
        if let [Token::Hemisphere(named), ..]
        | [Separator, Token::Hemisphere(named)]
        | [Separator, Token::Hemisphere(named), Separator, ..] = tokens
            && hemisphere.is_none()
        {
            hemisphere = Some(*named);
            tokens = &tokens[1 + usize::from(tokens[0] == Separator)..];
        }
        let [minutes, seconds] = parts;
        Some((Self { degrees: *degrees, minutes, seconds, hemisphere, has_unit, negative }, tokens))
    }

    /// Parses tokens that are one angle and nothing more.
    pub fn exact(tokens: &[Token]) -> Option<Self> {
        match Self::leading(tokens)? {
            (angle, []) => Some(angle),
            _ => None,
        }
    }

    /// The axis that the hemisphere letter implies, if there is a letter.
    pub fn axis(&self) -> Option<Axis> {
        self.hemisphere.map(Hemisphere::axis)
    }

    /// Whether the angle is in decimal degrees, with no minutes or seconds.
    pub fn is_decimal(&self) -> bool {
        self.minutes.is_none() && self.seconds.is_none()
    }

    /// Whether the angle has both a minus sign and S or W, as in `-33.9S`.
    pub fn has_double_negative(&self) -> bool {
        self.negative == Some(true) && self.hemisphere.is_some_and(Hemisphere::is_negative)
    }

    /// The name of the angle's notation, for `Reading::read_as`.
    pub fn notation(&self) -> &'static str {
        match (self.minutes, self.seconds) {
            (_, Some(_)) => "degrees, minutes and seconds",
            (Some(_), None) => "degrees and minutes",
            (None, None) => "decimal degrees",
        }
    }

    /// Splits digits that were run together, `ddmm.m` or `ddmmss.s`, into their parts. An angle
    /// that has a unit, minutes or seconds is returned unchanged.
    pub fn unpacked(self) -> Self {
        if self.has_unit || !self.is_decimal() {
            return self;
        }
        let whole = |value: f64| Number { value: value.floor(), whole_digits: 2, decimals: 0 };
        let value = self.degrees.value;
        let last = Some(Number { value: value % 100.0, ..self.degrees });
        let (degrees, minutes, seconds) = match (self.degrees.whole_digits, self.axis()) {
            // Five digits are dddmm, except in a latitude, where they can only be dmmss.
            (3..=4, _) | (5, Some(Axis::Longitude) | None) => (whole(value / 100.0), last, None),
            (5..=7, _) => (whole(value / 1e4), Some(whole(value / 100.0 % 100.0)), last),
            _ => return self,
        };
        Self { degrees, minutes, seconds, ..self }
    }

    /// The angle in signed degrees. The minutes, seconds and sign are checked, but the range is
    /// not.
    pub fn value(&self) -> Result<f64, ReadError> {
        let mut magnitude = self.degrees.value;
        let mut previous_name = "degrees";
        let mut previous = self.degrees;
        for (name, part, per_degree) in
            [("minutes", self.minutes, 60.0), ("seconds", self.seconds, 3600.0)]
        {
            let Some(part) = part else { continue };
            if previous.value.fract() != 0.0 {
                return Err(ReadError::new(DegreesError::EarlyFraction {
                    part: previous_name,
                    next: name,
                }));
            }
            if part.value >= 60.0 {
                return Err(ReadError::new(DegreesError::SixtyOrMore {
                    part: name,
                    value: part.value,
                }));
            }
            magnitude += part.value / per_degree;
            previous_name = name;
            previous = part;
        }
        let by_letter = self.hemisphere.map(Hemisphere::is_negative);
        let negative = match (self.negative, by_letter) {
            (Some(true), Some(false)) => Err(DegreesError::MinusAgainstLetter),
            (Some(false), Some(true)) => Err(DegreesError::PlusAgainstLetter),
            (by_sign, _) => Ok(by_sign.or(by_letter).unwrap_or(false)),
        }
        .map_err(ReadError::new)?;
        Ok(if negative && magnitude != 0.0 { -magnitude } else { magnitude })
    }
}
