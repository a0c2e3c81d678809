//! The calendars of the CF conventions, which count days in different ways.

use super::date::Date;

pub(crate) const MILLIS_PER_DAY: i64 = 86_400_000;
const COMMON_MONTHS: [u16; 12] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const FEBRUARY: u16 = 2;
/// The standard calendar goes from 4 October 1582, in the Julian calendar, to this day.
const FIRST_GREGORIAN_DAY: Date = Date { year: 1582, month: 10, day: 15, millis: 0 };
/// The Julian calendar's first day of the year 0 comes this many days before the Gregorian one's.
const JULIAN_LEAD: i64 = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Calendar {
    /// Julian until October 1582, and Gregorian since.
    Standard,
    Gregorian,
    /// If there is a leap year, then every fourth year from it has one more day in the leap month.
    Regular {
        months: [u16; 12],
        leap_year: Option<i32>,
        leap_month: u16,
    },
}

impl Calendar {
    pub const JULIAN: Self =
        Self::Regular { months: COMMON_MONTHS, leap_year: Some(0), leap_month: FEBRUARY };

    pub fn named(name: &str) -> Option<Self> {
        let without_leaps =
            |months| Self::Regular { months, leap_year: None, leap_month: FEBRUARY };
        let mut leap_months = COMMON_MONTHS;
        leap_months[1] += 1;
        Some(match name.to_lowercase().as_str() {
            "standard" | "gregorian" => Self::Standard,
            "proleptic_gregorian" | "utc" | "tai" => Self::Gregorian,
            "julian" => Self::JULIAN,
            "noleap" | "no_leap" | "365_day" => without_leaps(COMMON_MONTHS),
            "all_leap" | "366_day" => without_leaps(leap_months),
            "360_day" => without_leaps([30; 12]),
            _ => return None,
        })
    }

    /// Whether the year before 1 is -1, as it is in history books.
    pub fn lacks_year_zero(self) -> bool {
        self == Self::Standard || self == Self::JULIAN
    }

    /// The number of leap days from the start of the year 0 to the start of this year.
    fn leap_days_before(self, year: i64) -> i64 {
        let multiples_below = |of: i64, end: i64| (end + of - 1).div_euclid(of);
        match self {
            Self::Regular { leap_year: None, .. } => 0,
            Self::Regular { leap_year: Some(leap), .. } => {
                multiples_below(4, year - i64::from(leap.rem_euclid(4)))
            }
            Self::Standard | Self::Gregorian => {
                multiples_below(4, year) - multiples_below(100, year) + multiples_below(400, year)
            }
        }
    }

    fn common_months(self) -> [u16; 12] {
        if let Self::Regular { months, .. } = self { months } else { COMMON_MONTHS }
    }

    fn months_of(self, year: i64) -> [i64; 12] {
        let mut months = self.common_months().map(i64::from);
        let leap_month =
            if let Self::Regular { leap_month, .. } = self { leap_month } else { FEBRUARY };
        months[usize::from(leap_month) - 1] +=
            self.leap_days_before(year + 1) - self.leap_days_before(year);
        months
    }

    fn days_before(self, year: i64) -> i64 {
        let common_year: i64 = self.common_months().into_iter().map(i64::from).sum();
        year * common_year + self.leap_days_before(year)
    }

    /// The days since the start of the year 0. A day beyond the end of its month counts on into the next.
    fn day_number(self, date: Date) -> i64 {
        if self == Self::Standard && date < FIRST_GREGORIAN_DAY {
            return Self::JULIAN.day_number(date) - JULIAN_LEAD;
        }
        let year = date.year.into();
        let months: i64 = self.months_of(year)[..usize::from(date.month) - 1].iter().sum();
        self.days_before(year) + months + i64::from(date.day) - 1
    }

    /// The time since the start of the year 0, in days.
    pub fn days_of(self, date: Date) -> f64 {
        self.day_number(date) as f64 + date.millis as f64 / MILLIS_PER_DAY as f64
    }

    /// The date that comes this many milliseconds after another, unless its year is absurd.
    pub fn after(self, start: Date, millis: i128) -> Option<Date> {
        let millis = millis.checked_add(start.millis.into())?;
        let days = i32::try_from(millis.div_euclid(MILLIS_PER_DAY.into())).ok()?;
        let day = self.date_of(self.day_number(start) + i64::from(days))?;
        Some(Date { millis: millis.rem_euclid(MILLIS_PER_DAY.into()) as i64, ..day })
    }

    fn date_of(self, day_number: i64) -> Option<Date> {
        /// All calendars repeat after this many years.
        const CYCLE: i64 = 400;
        if self == Self::Standard && day_number < self.day_number(FIRST_GREGORIAN_DAY) {
            return Self::JULIAN.date_of(day_number + JULIAN_LEAD);
        }
        let estimate = (day_number * CYCLE).div_euclid(self.days_before(CYCLE));
        let year =
            (estimate - 2..=estimate + 2).rfind(|&year| self.days_before(year) <= day_number)?;
        let mut day = day_number - self.days_before(year);
        for (month, length) in (1..).zip(self.months_of(year)) {
            if day < length {
                return Some(Date {
                    year: year.try_into().ok()?,
                    month,
                    day: day as u16 + 1,
                    millis: 0,
                });
            }
            day -= length;
        }
        None
    }

    /// The same day and time in a later month. In a month that is too short, it is the last day.
    pub fn months_after(self, start: Date, months: i64) -> Option<Date> {
        let count = months.checked_add(i64::from(start.year) * 12 + i64::from(start.month) - 1)?;
        let year = i32::try_from(count.div_euclid(12)).ok()?;
        let month = count.rem_euclid(12) as usize;
        let day = start.day.min(self.months_of(year.into())[month] as u16);
        Some(Date { year, month: month as u16 + 1, day, ..start })
    }
}
