//! Makes cells of Parquet's dates, timestamps, times of day and intervals.

use std::fmt::Write;

use crate::features::{Cell, Time, date_after_epoch};

const NANOS_PER_SECOND: i64 = 1_000_000_000;
const NANOS_PER_MILLI: i64 = 1_000_000;
const SECONDS_PER_DAY: i64 = 86_400;
/// The Julian day number of 1 January 1970.
const EPOCH_JULIAN_DAY: i64 = 2_440_588;

/// `days` count from the start of 1970.
pub(super) fn date(days: i64, text: &mut String) -> Cell<'_> {
    match Time::from_unix_days(days) {
        Some(time) => Cell::Time(time),
        None if days.unsigned_abs() >= i32::MAX as u64 => infinity(days),
        None => distant_date(days, text),
    }
}

pub(super) fn timestamp(
    count: i64,
    nanos_per_unit: i64,
    is_utc: bool,
    text: &mut String,
) -> Cell<'_> {
    if count.unsigned_abs() >= i64::MAX as u64 {
        return infinity(count);
    }
    let units_per_second = NANOS_PER_SECOND / nanos_per_unit;
    let nanoseconds = count.rem_euclid(units_per_second) * nanos_per_unit;
    moment(count.div_euclid(units_per_second), nanoseconds, is_utc, text)
}

/// The old form of a timestamp: the nanoseconds of the day in two words, and a Julian day number.
pub(super) fn int96<'a>(words: &[u32], text: &'a mut String) -> Cell<'a> {
    let &[low, high, day] = words else { return Cell::Null };
    let nanoseconds = (u64::from(high) << u32::BITS | u64::from(low)).cast_signed();
    let days = i64::from(day.cast_signed()) - EPOCH_JULIAN_DAY;
    let seconds = days * SECONDS_PER_DAY + nanoseconds.div_euclid(NANOS_PER_SECOND);
    moment(seconds, nanoseconds.rem_euclid(NANOS_PER_SECOND), false, text)
}

pub(super) fn time_of_day(nanoseconds: i64, is_utc: bool, text: &mut String) -> Cell<'_> {
    let seconds = nanoseconds.div_euclid(NANOS_PER_SECOND);
    _ = write!(text, "{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    push_fraction(nanoseconds.rem_euclid(NANOS_PER_SECOND), text);
    if is_utc {
        text.push('Z');
    }
    Cell::Text(text)
}

/// Writes months, days and milliseconds as a duration of ISO 8601, such as `P1M2DT3.5S`.
pub(super) fn interval<'a>(bytes: &[u8], text: &'a mut String) -> Cell<'a> {
    let &[months, days, millis] = bytes.as_chunks().0 else { return Cell::Null };
    let [months, days, millis] = [months, days, millis].map(u32::from_le_bytes);
    let nanoseconds = i64::from(millis) * NANOS_PER_MILLI;
    _ = write!(text, "P{months}M{days}DT{}", nanoseconds / NANOS_PER_SECOND);
    push_fraction(nanoseconds % NANOS_PER_SECOND, text);
    text.push('S');
    Cell::Text(text)
}

fn moment(seconds: i64, nanoseconds: i64, is_utc: bool, text: &mut String) -> Cell<'_> {
    match Time::from_unix(seconds, nanoseconds as u32, is_utc) {
        Some(time) => Cell::Time(time),
        None => distant_date(seconds.div_euclid(SECONDS_PER_DAY), text),
    }
}

/// A `Time` has a year of four digits, so the day of any other is shown as text.
fn distant_date(days: i64, text: &mut String) -> Cell<'_> {
    let Some([year, month, day]) = date_after_epoch(days) else { return Cell::Null };
    _ = write!(text, "{year:+05}-{month:02}-{day:02}");
    Cell::Text(text)
}

/// DuckDB and PostgreSQL store an open end as the greatest number.
fn infinity(count: i64) -> Cell<'static> {
    Cell::Text(if count < 0 { "-infinity" } else { "infinity" })
}

fn push_fraction(nanoseconds: i64, text: &mut String) {
    if nanoseconds > 0 {
        _ = write!(text, ".{nanoseconds:09}");
        text.truncate(text.trim_end_matches('0').len());
    }
}
