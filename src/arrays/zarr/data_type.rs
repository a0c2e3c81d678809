//! [`DataType`]: what the elements of an array are, and its fill value.

use base64::prelude::{BASE64_STANDARD, Engine};
use chrono::{NaiveDate, NaiveDateTime};
use serde_json::Value;

use super::json;
use super::scalar::{Kind, Scalar};
use crate::arrays::array::Element;
use crate::arrays::attributes::{Attribute, Attributes};
use crate::arrays::codecs::swap_bytes;
use crate::arrays::error::ArrayError;
use crate::raster::NumberType;

/// NumPy's "not a time".
const NOT_A_TIME: i64 = i64::MIN;
const MAX_TEXT_BYTES: usize = 1 << 20;
const EPOCH_YEAR: i64 = 1970;
const MONTHS: &str = "months";
/// Each of NumPy's units of time, as a multiple of a unit of the CF conventions.
const TIME_UNITS: [(&str, i64, &str); 11] = [
    ("Y", 12, MONTHS),
    ("M", 1, MONTHS),
    ("W", 7, "days"),
    ("D", 1, "days"),
    ("h", 1, "hours"),
    ("m", 1, "minutes"),
    ("s", 1, "seconds"),
    ("ms", 1, "milliseconds"),
    ("us", 1, "microseconds"),
    ("μs", 1, "microseconds"),
    ("ns", 1, "nanoseconds"),
];

#[derive(Clone, Copy)]
pub(super) struct DataType {
    pub scalar: Scalar,
    pub time: Option<Time>,
}

/// A stored number counts steps of `factor` units, from 1970 if it is a date.
#[derive(Clone, Copy)]
pub(super) struct Time {
    is_date: bool,
    factor: i64,
    unit: &'static str,
}

impl DataType {
    fn new(kind: Kind, bytes: usize) -> Option<Self> {
        let scalar = Scalar::native(kind, bytes);
        let is_valid = match kind {
            Kind::Signed | Kind::Unsigned | Kind::Float => scalar.number_type().is_some(),
            _ => (1..=MAX_TEXT_BYTES).contains(&bytes) && bytes.is_multiple_of(scalar.word_bytes()),
        };
        is_valid.then_some(Self { scalar, time: None })
    }

    fn of_time(is_date: bool, steps: i64, unit: &str) -> Option<Self> {
        let &(_, factor, unit) = TIME_UNITS.iter().find(|(own, ..)| *own == unit)?;
        let time = Time { is_date, factor: factor.checked_mul(steps)?, unit };
        Some(Self { time: Some(time), ..Self::new(Kind::Signed, size_of::<i64>())? })
    }

    /// Reads a type as version 2 and its filters write it, such as `<f4` or `>M8[10s]`.
    pub fn from_numpy(text: &str) -> Option<Self> {
        let code = text.trim_start_matches(['<', '>', '|', '=']);
        let (letter, size) = code.split_at_checked(1)?;
        let mut data_type = match (letter, size.parse::<usize>()) {
            ("b", Ok(1)) => Self::new(Kind::Unsigned, 1),
            ("i", Ok(bytes)) => Self::new(Kind::Signed, bytes),
            ("u", Ok(bytes)) => Self::new(Kind::Unsigned, bytes),
            ("f", Ok(bytes)) => Self::new(Kind::Float, bytes),
            ("S", Ok(bytes)) => Self::new(Kind::Utf8, bytes),
            ("U", Ok(count)) => Self::new(Kind::Utf32, count.checked_mul(size_of::<char>())?),
            ("O", _) => Self::new(Kind::VariableText, 1),
            ("M" | "m", _) => {
                let step = size.strip_prefix("8[")?.strip_suffix(']')?;
                let (steps, unit) = step.split_at(step.find(char::is_alphabetic)?);
                let steps = if steps.is_empty() { 1 } else { steps.parse().ok()? };
                Self::of_time(letter == "M", steps, unit)
            }
            _ => Self::from_name(code, &Value::Null),
        }?;
        let foreign_order = if cfg!(target_endian = "little") { '>' } else { '<' };
        data_type.scalar.is_swapped = text.starts_with(foreign_order);
        Some(data_type)
    }

    /// Reads a type of version 3, such as `float32`.
    pub fn from_name(name: &str, configuration: &Value) -> Option<Self> {
        let length = || json::count(&configuration["length_bytes"]);
        match name {
            "bool" => Self::new(Kind::Unsigned, 1),
            "string" | "bytes" | "variable_length_bytes" => Self::new(Kind::VariableText, 1),
            "null_terminated_bytes" => Self::new(Kind::Utf8, length()?),
            "fixed_length_utf32" => Self::new(Kind::Utf32, length()?),
            "numpy.datetime64" | "numpy.timedelta64" => Self::of_time(
                name == "numpy.datetime64",
                configuration["scale_factor"].as_i64()?,
                configuration["unit"].as_str()?,
            ),
            _ => {
                let (kind, bits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
                let kinds =
                    [("int", Kind::Signed), ("uint", Kind::Unsigned), ("float", Kind::Float)];
                let (_, kind) = kinds.into_iter().find(|(own, _)| *own == kind)?;
                let bits = bits.parse::<usize>().ok().filter(|bits| bits.is_multiple_of(8))?;
                Self::new(kind, bits / 8)
            }
        }
    }

    pub fn element(self) -> Element {
        self.scalar.number_type().map_or(Element::Text, Element::Number)
    }

    /// One element with an array's `fill_value`, in native byte order. Without one, an element is zero.
    pub fn fill(self, value: &Value) -> Option<Vec<u8>> {
        let Scalar { kind, bytes, .. } = self.scalar;
        match (kind, value) {
            _ if self.time.is_some() && (value.is_null() || value == "NaT") => {
                Some(NOT_A_TIME.to_ne_bytes().into())
            }
            (_, Value::Null) => Some(vec![0; bytes]),
            (Kind::Utf8, Value::String(text)) => BASE64_STANDARD.decode(text).ok(),
            (Kind::Utf32, Value::String(text)) => {
                Some(text.chars().flat_map(|c| u32::from(c).to_ne_bytes()).collect())
            }
            (Kind::VariableText, Value::String(text)) => Some(text.clone().into()),
            // Older libraries give even a text the fill value 0.
            (Kind::Utf8 | Kind::Utf32 | Kind::VariableText, _) => Some(Vec::new()),
            (Kind::Float, _) => self.float_fill(value),
            (Kind::Signed | Kind::Unsigned, _) => self.integer_fill(value),
        }
    }

    fn float_fill(self, value: &Value) -> Option<Vec<u8>> {
        let Some(digits) = value.as_str().and_then(|text| text.strip_prefix("0x")) else {
            let number = json::number(value).or_else(|| value.as_str()?.parse().ok())?;
            return Some(self.scalar.bytes_of_floats(&[number]));
        };
        let bits = u64::from_str_radix(digits, 16).ok()?.to_be_bytes();
        let mut bytes = bits[bits.len() - self.scalar.bytes..].to_vec();
        if cfg!(target_endian = "little") {
            swap_bytes(&mut bytes, self.scalar.bytes);
        }
        (digits.len() == 2 * bytes.len()).then_some(bytes)
    }

    fn integer_fill(self, value: &Value) -> Option<Vec<u8>> {
        let number: i128 = match value {
            Value::Bool(is_set) => (*is_set).into(),
            Value::String(text) => text.parse().ok()?,
            _ => {
                let whole = value.as_f64().filter(|number| number.fract() == 0.0);
                value.as_number()?.as_i128().or(whole.map(|number| number as i128))?
            }
        };
        let count = 1_i128 << (8 * self.scalar.bytes);
        let lowest = if self.scalar.kind == Kind::Signed { -count / 2 } else { 0 };
        let fits = (lowest..lowest + count).contains(&number);
        fits.then(|| self.scalar.bytes_of_integers(&[number as i64]))
    }

    /// Turns stored elements in native byte order into those of [`Self::element`].
    pub fn convert(self, stored: Vec<u8>) -> Result<Vec<u8>, ArrayError> {
        match self.time {
            Some(time) => time.convert(stored),
            None if self.scalar.kind == Kind::Float
                && self.scalar.bytes == size_of::<half::f16>() =>
            {
                let widened = |&own| half::f16::from_ne_bytes(own).to_f32().to_ne_bytes();
                Ok(stored.as_chunks().0.iter().flat_map(widened).collect())
            }
            None => Ok(stored),
        }
    }
}

impl Time {
    /// Months differ in length, so the CF conventions cannot count dates in them.
    fn counts_calendar_months(self) -> bool {
        self.is_date && self.unit == MONTHS
    }

    /// Says in the terms of the CF conventions what the numbers mean.
    pub fn describe(self, attributes: &mut Attributes) {
        let unit = if self.counts_calendar_months() { "days" } else { self.unit };
        if self.is_date {
            attributes.set_text("units", format!("{unit} since {EPOCH_YEAR}-01-01"));
            attributes.set_text("calendar", "proleptic_gregorian");
        } else {
            attributes.set_text("units", unit);
        }
        attributes.set("_FillValue", Attribute::Numbers(NumberType::I64, vec![NOT_A_TIME as f64]));
    }

    fn convert(self, mut bytes: Vec<u8>) -> Result<Vec<u8>, ArrayError> {
        for element in bytes.as_chunks_mut().0 {
            let steps = i64::from_ne_bytes(*element);
            if steps != NOT_A_TIME {
                let count = self.in_units(steps);
                *element = count
                    .ok_or_else(|| ArrayError::damaged("a time is out of range"))?
                    .to_ne_bytes();
            }
        }
        Ok(bytes)
    }

    fn in_units(self, steps: i64) -> Option<i64> {
        let count = steps.checked_mul(self.factor)?;
        if !self.counts_calendar_months() {
            return Some(count);
        }
        let year = (EPOCH_YEAR + count.div_euclid(12)).try_into().ok()?;
        let date = NaiveDate::from_ymd_opt(year, count.rem_euclid(12) as u32 + 1, 1)?;
        Some((date - NaiveDateTime::default().date()).num_days())
    }
}
