//! Turns numbers in a unit such as `days since 1850-01-01` into dates.

use crate::arrays::Attributes;
use crate::raster::{Calendar, Date, MILLIS_PER_DAY};
use crate::text::{clean, shortened};

/// CDO's way to write a date as one number, such as 20010301.5.
const PACKED_DATES: &str = "day as %Y%m%d.%f";
const MAX_CALENDAR_WIDTH: usize = 30;

#[derive(Debug, thiserror::Error)]
pub(super) enum NoDates {
    #[error("its calendar \"{0}\" is unknown")]
    Calendar(String),
    #[error("its unit \"{0}\" cannot be read")]
    Unit(String),
}

enum Unit {
    /// This many milliseconds, as a numerator and a denominator.
    Fixed(i128, i128),
    Months(f64),
    PackedDates,
}

pub(super) struct TimeUnit {
    unit: Unit,
    start: Date,
    offset_millis: i64,
    calendar: Calendar,
    pub calendar_name: String,
    /// Whether the years before 1 are counted without a year 0.
    skips_year_zero: bool,
}

pub(super) fn has_dates(attributes: &Attributes) -> bool {
    attributes
        .text("units")
        .is_some_and(|unit| unit.to_lowercase().contains(" since ") || unit == PACKED_DATES)
}

fn calendar_of(attributes: &Attributes, name: &str) -> Option<Calendar> {
    let lengths = attributes.numbers("month_lengths");
    if lengths.is_empty() {
        return Calendar::named(name);
    }
    let lengths =
        lengths.into_iter().map(|days| (1.0..99.0).contains(&days).then_some(days as u16));
    let leap_month = attributes.number("leap_month").unwrap_or(2.0) as u16;
    let calendar = Calendar::Regular {
        months: lengths.collect::<Option<Vec<_>>>()?.try_into().ok()?,
        leap_year: attributes.number("leap_year").map(|year| year as i32),
        leap_month,
    };
    (1..=12).contains(&leap_month).then_some(calendar)
}

fn unit_named(name: &str) -> Option<Unit> {
    let day = MILLIS_PER_DAY.into();
    let singular =
        if ["s", "ms", "us", "ns"].contains(&name) { name } else { name.trim_end_matches('s') };
    Some(match singular {
        "nanosecond" | "ns" => Unit::Fixed(1, 1_000_000),
        "microsecond" | "microsec" | "us" => Unit::Fixed(1, 1000),
        "millisecond" | "millisec" | "msec" | "ms" => Unit::Fixed(1, 1),
        "second" | "sec" | "s" => Unit::Fixed(1000, 1),
        "minute" | "min" => Unit::Fixed(60_000, 1),
        "hour" | "hr" | "h" => Unit::Fixed(3_600_000, 1),
        "day" | "d" => Unit::Fixed(day, 1),
        "week" => Unit::Fixed(7 * day, 1),
        "common_year" => Unit::Fixed(365 * day, 1),
        "month" | "mon" => Unit::Months(1.0),
        "year" | "yr" => Unit::Months(12.0),
        _ => return None,
    })
}

impl TimeUnit {
    pub fn of(attributes: &Attributes) -> Result<Self, NoDates> {
        let name =
            attributes.text("calendar").or(attributes.text("calendar_type")).unwrap_or("standard");
        let calendar_name = shortened(&clean(name), MAX_CALENDAR_WIDTH);
        let calendar = calendar_of(attributes, name)
            .ok_or_else(|| NoDates::Calendar(calendar_name.clone()))?;
        let text = attributes.text("units").unwrap_or_default();
        let read = || {
            if text == PACKED_DATES {
                return Some((Unit::PackedDates, Date::parse("1")?));
            }
            let text = text.to_uppercase();
            let (unit, start) = text.split_once(" SINCE ")?;
            Some((unit_named(&unit.trim().to_lowercase())?, Date::parse(start)?))
        };
        let (unit, written) = read().ok_or_else(|| NoDates::Unit(shortened(&clean(text), 60)))?;
        let mut start = *written.period.start();
        // A climatology is often dated in the year 0, even in a calendar that has none.
        let skips_year_zero = calendar.lacks_year_zero() && start.year != 0;
        start.year += i32::from(skips_year_zero && start.year < 0);
        Ok(Self {
            unit,
            start,
            offset_millis: written.offset_millis,
            calendar,
            calendar_name,
            skips_year_zero,
        })
    }

    /// CF defines a month as a twelfth of a mean year, but those who write months mean those of the calendar.
    pub fn counts_months(&self) -> bool {
        matches!(self.unit, Unit::Months(_)) && self.calendar_name != "360_day"
    }

    pub fn date_of(&self, number: f64) -> Option<Date> {
        if !number.is_finite() || number.abs() > 1e20 {
            return None;
        }
        let day = MILLIS_PER_DAY as f64;
        let (start, millis) = match self.unit {
            // The whole part is multiplied exactly, since its product may have too many digits for an f64.
            Unit::Fixed(numerator, 1) => {
                let fraction = (number.fract() * numerator as f64).round() as i128;
                (self.start, number.trunc() as i128 * numerator + fraction)
            }
            Unit::Fixed(_, denominator) => {
                (self.start, (number / denominator as f64).round() as i128)
            }
            Unit::Months(factor) => {
                let months = number * factor;
                let [from, to] = [0, 1].map(|later| {
                    self.calendar
                        .months_after(self.start, (months.floor() as i64).saturating_add(later))
                });
                let days = self.calendar.days_of(to?) - self.calendar.days_of(from?);
                (from?, (months.rem_euclid(1.0) * days * day).round() as i128)
            }
            Unit::PackedDates => {
                let written = Date::parse(&format!("{:08}", number.trunc() as u64))?;
                // Such a number has no digits to spare for fractions of a second.
                (*written.period.start(), (number.fract() * day / 1e3).round() as i128 * 1000)
            }
        };
        let mut date = self.calendar.after(start, millis - i128::from(self.offset_millis))?;
        date.year -= i32::from(self.skips_year_zero && date.year <= 0);
        Some(date)
    }
}
