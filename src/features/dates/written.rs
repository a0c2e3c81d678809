//! Takes a written date apart, and turns it into a `Time` once the order of its numbers is known.

use std::fmt;
use std::ops::RangeInclusive;

use super::clock::{Clock, Cursor, Digits};
use super::words::{is_weekday, month_named};
use crate::features::time::{Moment, Time, start_of_day};
use crate::features::wire::wire_enum;

/// A number outside these years is more likely to be part of a code.
const YEARS: RangeInclusive<i64> = 1000..=2199;
/// Databases use the end of this year for "never".
const LAST_YEAR: i64 = 9999;
/// As in POSIX, a year of two digits is one of the hundred years from this one on.
pub(super) const FIRST_SHORT_YEAR: i64 = 1969;
/// No date is longer than this, even with the full name of its zone.
const MAX_BYTES: usize = 100;

/// The order of the numbers in a date such as `04/03/21`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DateOrder {
    DayMonthYear,
    MonthDayYear,
    YearMonthDay,
}

wire_enum!(DateOrder, DateOrder::ALL);

impl DateOrder {
    pub const ALL: [Self; 3] = [Self::DayMonthYear, Self::MonthDayYear, Self::YearMonthDay];

    /// The value of `--date-order`.
    pub fn name(self) -> &'static str {
        match self {
            Self::DayMonthYear => "dmy",
            Self::MonthDayYear => "mdy",
            Self::YearMonthDay => "ymd",
        }
    }

    /// The part of the date that comes first.
    pub(super) fn leading(self) -> &'static str {
        match self {
            Self::DayMonthYear => "day",
            Self::MonthDayYear => "month",
            Self::YearMonthDay => "year",
        }
    }
}

impl fmt::Display for DateOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

#[derive(Clone, Copy)]
pub(super) enum Day {
    /// Three numbers in the order in which they are written, and the mark between them.
    Numbers([Digits; 3], char),
    /// A date whose words show what each number is.
    Named { year: Digits, month: i64, day: i64 },
}

/// A text that has the shape of a date. It may still be invalid in some orders, or in all.
#[derive(Clone, Copy)]
pub(super) struct Written {
    pub day: Day,
    pub clock: Option<Clock>,
}

/// Reads a date in any form. Without an `order`, it must have only one meaning.
pub(in crate::features) fn read_date(text: &str, order: Option<DateOrder>) -> Option<Time> {
    if let Some(time) = Time::parse(text) {
        return Some(time);
    }
    let written = Written::parse(text)?;
    if let Some(order) = order {
        return Some(Time::new(written.moment(order)?, text));
    }
    let mut moments = DateOrder::ALL.into_iter().filter_map(|order| written.moment(order));
    let first = moments.next()?;
    moments.all(|other| other == first).then(|| Time::new(first, text))
}

/// Whether the text is a date in at least one order.
pub(in crate::features) fn is_date(text: &str) -> bool {
    DateOrder::ALL.into_iter().any(|order| read_date(text, Some(order)).is_some())
}

impl Written {
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > MAX_BYTES {
            return None;
        }
        let mut text = Cursor(text.trim());
        // "Mar" may be a month or a Spanish weekday, so the text is first tried as it is.
        Self::read(text).or_else(|| {
            text.word(|word| is_weekday(word).then_some(()))?;
            text.skip(".,");
            Self::read(text)
        })
    }

    fn read(mut text: Cursor) -> Option<Self> {
        let forms = [numbers, east_asian, day_before_name, day_after_name];
        let Some(day) = forms.into_iter().find_map(|form| text.attempt(form)) else {
            return with_year_after_clock(text);
        };
        text.skip(",");
        if text.0.is_empty() {
            return Some(Self { day, clock: None });
        }
        text.skip_word("T at um à");
        text.skip(":-");
        let clock = Clock::read(&mut text)?;
        text.0.is_empty().then_some(Self { day, clock: Some(clock) })
    }

    /// The year, month and day. A year of four digits at the start overrides `order`.
    pub fn parts(&self, order: DateOrder) -> Option<[i64; 3]> {
        let [year, month, day] = match (self.day, order) {
            (Day::Named { year, month, day }, _) => return Some([full_year(year)?, month, day]),
            (Day::Numbers(numbers, _), _) if numbers[0].count == 4 => numbers,
            (Day::Numbers(numbers, _), DateOrder::YearMonthDay) => numbers,
            (Day::Numbers([day, month, year], _), DateOrder::DayMonthYear) => [year, month, day],
            (Day::Numbers([month, day, year], _), DateOrder::MonthDayYear) => [year, month, day],
        };
        (month.count <= 2 && day.count <= 2).then_some([full_year(year)?, month.value, day.value])
    }

    /// Returns `None` if the calendar has no such day.
    pub fn moment(&self, order: DateOrder) -> Option<Moment> {
        let [year, month, day] = self.parts(order)?;
        let Clock { seconds, nanoseconds, has_zone, .. } = self.clock.unwrap_or_default();
        Some(Moment { seconds: start_of_day(year, month, day)? + seconds, nanoseconds, has_zone })
    }

    pub fn has_short_year(&self) -> bool {
        match self.day {
            Day::Numbers(numbers, _) => numbers.iter().all(|number| number.count <= 2),
            Day::Named { year, .. } => year.count == 2,
        }
    }

    /// Whether the text is nothing but three numbers, as versions and many codes are too.
    pub fn is_bare(&self) -> bool {
        matches!(self.day, Day::Numbers(..)) && self.clock.is_none()
    }

    /// Whether the text is as likely to be a code or a version, as `10-11-12` and `2021.1.3` are.
    pub fn may_be_code(&self) -> bool {
        let is_version = matches!(
            self.day,
            Day::Numbers([year, month, day], '.') if year.count == 4 && month.count.min(day.count) == 1
        );
        self.is_bare() && (self.has_short_year() || is_version)
    }
}

fn full_year(year: Digits) -> Option<i64> {
    match year.count {
        2 => Some(FIRST_SHORT_YEAR + (year.value - FIRST_SHORT_YEAR).rem_euclid(100)),
        4 if YEARS.contains(&year.value) || year.value == LAST_YEAR => Some(year.value),
        _ => None,
    }
}

/// `25/07/2020`, `25. 7. 2020`, `2020/07/25`, or EXIF's `2020:07:25`.
fn numbers(text: &mut Cursor) -> Option<Day> {
    let first = text.digits()?;
    let mark = text.mark(if first.count == 4 { "/.-:" } else { "/.-" })?;
    text.skip("");
    let second = text.digits()?;
    text.mark(mark.encode_utf8(&mut [0; 4]))?;
    text.skip("");
    let third = text.digits()?;
    // Hungarian, Korean and Croatian dates end in a dot.
    if mark == '.' && (text.0 == "." || text.0.starts_with(". ")) {
        text.mark(".");
    }
    Some(Day::Numbers([first, second, third], mark))
}

/// `2020年7月25日` or `2020년 7월 25일`.
fn east_asian(text: &mut Cursor) -> Option<Day> {
    let mut before = |marks| {
        text.skip("");
        let number = text.digits()?;
        text.mark(marks).map(|_| number)
    };
    let year = before("年년")?;
    Some(Day::Named { year, month: before("月월")?.value, day: before("日일")?.value })
}

/// `25 July 2020`, `25-Jul-20`, `25JUL2020`, `25 de julio de 2020` or `2020-Jul-25`.
fn day_before_name(text: &mut Cursor) -> Option<Day> {
    let first = text.digits()?;
    text.skip_word("st nd rd th er");
    text.skip("./-");
    text.skip_word("of de");
    text.skip("");
    let month = text.word(month_named)?;
    text.skip("./-,");
    text.skip_word("de");
    text.skip("");
    let last = text.digits()?;
    let [year, day] = if first.count == 4 { [first, last] } else { [last, first] };
    Some(Day::Named { year, month, day: day.value })
}

/// The month and the day of `July 25th` or `Jul. 25`.
fn name_and_day(text: &mut Cursor) -> Option<[i64; 2]> {
    let month = text.word(month_named)?;
    text.skip("./-");
    let day = text.digits()?.value;
    text.skip_word("st nd rd th");
    text.skip("/-,");
    Some([month, day])
}

/// `July 25, 2020`.
fn day_after_name(text: &mut Cursor) -> Option<Day> {
    let [month, day] = name_and_day(text)?;
    let year = text.digits()?;
    // Two digits and a colon are an hour.
    let is_hour = year.count <= 2 && text.0.starts_with(':');
    (!is_hour).then_some(Day::Named { year, month, day })
}

/// `Jul 25 13:30:00 UTC 2020`, as Unix's `date` writes it after the weekday.
fn with_year_after_clock(mut text: Cursor) -> Option<Written> {
    let [month, day] = name_and_day(&mut text)?;
    let clock = Some(Clock::read(&mut text)?);
    text.skip("");
    let year = text.digits()?;
    text.0.is_empty().then_some(Written { day: Day::Named { year, month, day }, clock })
}
