//! Dates, units of time, and what is computed over time.

use chrono::{DateTime, Months, NaiveDate};

use crate::arrays::ArrayError;

pub(super) const MINUTE: u8 = 0;
pub(super) const SECOND: u8 = 13;

fn impossible() -> ArrayError {
    ArrayError::damaged("it has an impossible date")
}

/// Seconds since 1970, from the year and the octets from the month to the second.
pub(super) fn timestamp(year: i32, rest: &[u8]) -> Result<i64, ArrayError> {
    let part = |index| rest.get(index).copied().map_or(0, u32::from);
    let date = NaiveDate::from_ymd_opt(year, part(0), part(1));
    let time = date.and_then(|date| date.and_hms_opt(part(2), part(3), part(4)));
    Ok(time.ok_or_else(impossible)?.and_utc().timestamp())
}

/// The time that is `count` units of code table 4.4 later.
pub(super) fn later(time: i64, count: i64, unit: u8) -> Result<i64, ArrayError> {
    const HOUR_SECONDS: i64 = 3600;
    let after_months = |months: i64| {
        let size = Months::new(months.abs().try_into().ok()?);
        let date = DateTime::from_timestamp(time, 0)?;
        let date =
            if months < 0 { date.checked_sub_months(size) } else { date.checked_add_months(size) };
        Some(date?.timestamp())
    };
    let after_seconds =
        |seconds: i64| Some(DateTime::from_timestamp(time + seconds, 0)?.timestamp());
    let later = match unit {
        _ if count == 0 => Some(time),
        MINUTE => after_seconds(count * 60),
        1 => after_seconds(count * HOUR_SECONDS),
        2 => after_seconds(count * 24 * HOUR_SECONDS),
        3 => after_months(count),
        4 => after_months(count * 12),
        5 => after_months(count * 12 * 10),
        6 => after_months(count * 12 * 30),
        7 => after_months(count * 12 * 100),
        10 => after_seconds(count * 3 * HOUR_SECONDS),
        11 => after_seconds(count * 6 * HOUR_SECONDS),
        12 => after_seconds(count * 12 * HOUR_SECONDS),
        SECOND => after_seconds(count),
        _ => return Err(ArrayError::unsupported(format!("unit {unit} of time"))),
    };
    later.ok_or_else(impossible)
}

/// An entry of code table 4.10.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::arrays::grib) struct Statistic(pub(super) u8);

impl Statistic {
    pub const MEAN: Self = Self(0);
    pub const SUM: Self = Self(1);
    pub(super) const MAXIMUM: Self = Self(2);
    pub(super) const MINIMUM: Self = Self(3);
    pub(super) const DIFFERENCE: Self = Self(4);
    pub(super) const DEVIATION: Self = Self(6);
    pub(super) const COVARIANCE: Self = Self(7);

    /// The suffix of a name, the words in a long name, and CF's method if it has one.
    fn entry(self) -> Option<(&'static str, &'static str, Option<&'static str>)> {
        Some(match self.0 {
            0 => ("avg", "mean", Some("mean")),
            1 => ("acc", "accumulated", Some("sum")),
            2 => ("max", "maximum", Some("maximum")),
            3 => ("min", "minimum", Some("minimum")),
            4 => ("diff", "change", None),
            5 => ("rms", "root mean square", Some("root_mean_square")),
            6 => ("sd", "standard deviation", Some("standard_deviation")),
            7 => ("cov", "covariance", Some("variance")),
            8 => ("drop", "decrease", None),
            9 => ("ratio", "ratio", None),
            10 => ("anomaly", "standardized anomaly", None),
            11 => ("sum", "sum", Some("sum")),
            13 => ("median", "median", Some("median")),
            101 => ("mode", "mode", Some("mode")),
            _ => return None,
        })
    }

    pub fn suffix(self) -> String {
        self.entry().map_or_else(|| format!("stat{}", self.0), |entry| entry.0.into())
    }

    pub fn words(self) -> String {
        self.entry().map_or_else(|| format!("statistic {}", self.0), |entry| entry.1.into())
    }

    pub fn cell_method(self) -> Option<&'static str> {
        self.entry()?.2
    }

    pub fn keeps_units(self) -> bool {
        matches!(self.0, 0..=6 | 8 | 11 | 13 | 100 | 101)
    }
}
