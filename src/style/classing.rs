//! The user's choice of how values are sorted into classes.

use std::fmt;
use std::str::FromStr;

use chrono::{DateTime, NaiveDate, NaiveTime};

use super::error::{InvalidValue, MAX_CLASSES};

const DEFAULT_CLASSES: usize = 5;
/// A date as a break stands for the last moment of that day, so that "≤ 2024-05-01" holds all of it.
const LAST_SECOND_OF_DAY: f64 = 86_399.999_999;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    /// The classes are equally wide.
    Equal,
    /// The classes hold equally many values.
    Quantile,
    /// Fisher and Jenks's classes, within which the values vary as little as possible.
    Natural,
    /// The logarithms of the classes are equally wide.
    Log,
    /// Each number is a category, as a code is.
    Unique,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ClassCount(u8);

/// The greatest value of each class but the last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Breaks {
    /// Dates are in seconds since 1970. An array lets a style be copied.
    limits: [f64; MAX_CLASSES - 1],
    len: usize,
    pub are_dates: bool,
}

/// If there are `breaks`, the other two fields are `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Classing {
    pub method: Option<Method>,
    pub count: Option<ClassCount>,
    pub breaks: Option<Breaks>,
}

impl Classing {
    /// The number of classes, if the user has chosen it.
    pub fn chosen_count(&self) -> Option<usize> {
        self.breaks.map(|breaks| breaks.len + 1).or(self.count.map(|count| count.0.into()))
    }

    /// The number of classes for numbers.
    pub fn class_count(&self) -> usize {
        self.chosen_count().unwrap_or(DEFAULT_CLASSES)
    }

    /// The same method with at most `max` classes. Breaks that make more are dropped.
    pub fn at_most(self, max: usize) -> Self {
        if self.class_count() <= max {
            return self;
        }
        Self { method: self.method, count: Some(ClassCount(max as u8)), breaks: None }
    }
}

impl Method {
    pub const ALL: [Self; 5] =
        [Self::Equal, Self::Quantile, Self::Natural, Self::Log, Self::Unique];

    pub fn name(self) -> &'static str {
        ["equal", "quantile", "natural", "log", "unique"][self as usize]
    }
}

impl FromStr for Method {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        // Other programs have other names for the same methods.
        match text.to_lowercase().replace([' ', '_', '-'], "").as_str() {
            "equal" | "equalinterval" => Ok(Self::Equal),
            "quantile" | "quantiles" => Ok(Self::Quantile),
            "natural" | "naturalbreaks" | "jenks" | "fisherjenks" => Ok(Self::Natural),
            "log" | "logarithmic" => Ok(Self::Log),
            "unique" | "categorical" => Ok(Self::Unique),
            _ => Err(InvalidValue::Method),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl ClassCount {
    pub fn all() -> impl Iterator<Item = Self> {
        (2..=MAX_CLASSES as u8).map(Self)
    }
}

impl FromStr for ClassCount {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let count = text.trim().parse().ok();
        Self::all().find(|known| Some(known.0) == count).ok_or(InvalidValue::ClassCount)
    }
}

impl fmt::Display for ClassCount {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Breaks {
    pub(super) fn limits(&self) -> &[f64] {
        &self.limits[..self.len]
    }

    /// Each break as the user would write it.
    pub(super) fn texts(&self) -> Vec<String> {
        let text_of = |&limit: &f64| match DateTime::from_timestamp(limit.floor() as i64, 0) {
            Some(time) if self.are_dates => time.date_naive().to_string(),
            _ => limit.to_string(),
        };
        self.limits().iter().map(text_of).collect()
    }
}

impl FromStr for Breaks {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let words = || text.split(',').map(str::trim);
        let number = |word: &str| word.parse::<f64>().ok().filter(|number| number.is_finite());
        let date = |word: &str| {
            let midnight = word.parse::<NaiveDate>().ok()?.and_time(NaiveTime::MIN);
            Some(midnight.and_utc().timestamp() as f64 + LAST_SECOND_OF_DAY)
        };
        let numbers: Option<Vec<_>> = words().map(number).collect();
        let are_dates = numbers.is_none();
        let given = numbers.or_else(|| words().map(date).collect()).ok_or(InvalidValue::Breaks)?;
        if given.len() >= MAX_CLASSES || !given.is_sorted_by(|a, b| a < b) {
            return Err(InvalidValue::Breaks);
        }
        let mut limits = [0.0; MAX_CLASSES - 1];
        limits[..given.len()].copy_from_slice(&given);
        Ok(Self { limits, len: given.len(), are_dates })
    }
}

impl fmt::Display for Breaks {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.texts().join(","))
    }
}
