//! [`Date`]: a date and a time of day in any calendar, and its text.

use std::ops::RangeInclusive;

/// Dates are compared field by field, so those of different calendars can be compared too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Date {
    pub year: i32,
    /// The month and the day count from 1.
    pub month: u16,
    pub day: u16,
    /// The milliseconds since midnight.
    pub millis: i64,
}

/// The milliseconds in a day, an hour, a minute, a second and a millisecond.
const UNITS: [i64; 5] = [86_400_000, 3_600_000, 60_000, 1000, 1];
const MAX_DAY: u16 = 99;

/// A date as it was written, which may leave out its later fields.
pub(crate) struct Written {
    /// From the first moment that the text can mean to the last. The last need not be a real date.
    pub period: RangeInclusive<Date>,
    /// How far the stated time zone is ahead of UTC.
    pub offset_millis: i64,
}

impl Date {
    /// Reads a date such as `2001`, `2001-3-1`, `20010301`, `2001-03-01T12:30Z` or `2001-03-01_12:30:0.5 -6:00`.
    pub fn parse(text: &str) -> Option<Written> {
        let text = text.trim();
        let text =
            ["Z", "UTC", "GMT", "utc"].iter().fold(text, |text, zone| text.trim_end_matches(zone));
        let (day_text, rest) = text.split_once(['T', ' ', '_']).unwrap_or((text, ""));
        let (sign, digits) = day_text.strip_prefix('-').map_or((1, day_text), |rest| (-1, rest));
        let is_packed = digits.len() == 8 && digits.bytes().all(|byte| byte.is_ascii_digit());
        let fields: Vec<_> = if is_packed {
            vec![&digits[..4], &digits[4..6], &digits[6..]]
        } else {
            digits.split(['-', '/']).collect()
        };
        let year = sign * i32::try_from(fields[0].parse::<u32>().ok()?).ok()?;
        let field = |index: usize, max: u16| match fields.get(index) {
            Some(text) => {
                text.parse().ok().filter(|own| (1..=max).contains(own)).map(|own| [own; 2])
            }
            None => Some([1, max]),
        };
        let months = field(1, 12)?;
        let days = field(2, MAX_DAY)?;
        let rest = rest.trim();
        let (time_text, zone) = rest.split_at(rest.find(['+', '-', ' ']).unwrap_or(rest.len()));
        let (millis, span) = time_of_day(time_text)?;
        let first = Self { year, month: months[0], day: days[0], millis };
        let last = Self { year, month: months[1], day: days[1], millis: millis + span - 1 };
        let offset_millis = zone_offset(zone.trim())?;
        (fields.len() <= 3).then_some(Written { period: first..=last, offset_millis })
    }

    /// The largest unit of time, in milliseconds, of which all these times of day are multiples.
    pub(super) fn precision_of(dates: &[Self]) -> i64 {
        let fits = |unit: &i64| dates.iter().all(|date| date.millis % unit == 0);
        UNITS.into_iter().find(fits).unwrap_or(1)
    }

    /// The date in ISO 8601, with the time of day down to `precision` milliseconds.
    pub(super) fn text(self, precision: i64, separator: char) -> String {
        let Self { year, month, day, millis } = self;
        let sign = if year < 0 { "-" } else { "" };
        let mut text = format!("{sign}{:04}-{month:02}-{day:02}", year.unsigned_abs());
        let [day_unit, hour, minute, second, _] = UNITS;
        if precision < day_unit {
            text += &format!("{separator}{:02}:{:02}", millis / hour, millis % hour / minute);
        }
        if precision < minute {
            text += &format!(":{:02}", millis % minute / second);
        }
        if precision < second {
            text += &format!(".{:03}", millis % second);
        }
        text
    }

    /// The date in ISO 8601, to the second or finer.
    pub fn iso_text(self) -> String {
        self.text(Self::precision_of(&[self]).min(1000), 'T')
    }
}

/// The milliseconds since midnight, and how many the last field that is written spans.
fn time_of_day(text: &str) -> Option<(i64, i64)> {
    if text.is_empty() {
        return Some((0, UNITS[0]));
    }
    let mut millis = 0.0;
    let mut span = 1;
    for (index, field) in text.split(':').enumerate() {
        let number = field.parse::<f64>().ok().filter(|number| (0.0..=60.0).contains(number))?;
        span = *UNITS[1..4].get(index)?;
        millis += number * span as f64;
    }
    let span = if text.contains('.') { 1 } else { span };
    (millis <= UNITS[0] as f64).then_some((millis.round() as i64, span))
}

/// Reads `+05:30`, `-0600`, `-6` or nothing.
fn zone_offset(text: &str) -> Option<i64> {
    if text.is_empty() {
        return Some(0);
    }
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let digits = text.trim_start_matches(['+', '-']);
    let (hours, minutes) = match digits.split_once(':') {
        Some(both) => both,
        None if digits.len() > 2 => digits.split_at_checked(digits.len() - 2)?,
        None => (digits, "0"),
    };
    let [hours, minutes] = [hours, minutes].map(|field| field.parse::<u8>().ok().map(i64::from));
    Some(sign * (hours? * UNITS[1] + minutes? * UNITS[2]))
}
