//! Dates and times as ISO 8601 writes them.

use std::fmt;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

const DAY_SECONDS: i64 = 86_400;

/// A date, or a date and a time of day. It is displayed as it was written.
///
/// ```
/// use std::time::{Duration, UNIX_EPOCH};
/// use mapglass::features::Time;
///
/// let time = Time::parse("2001-09-09T03:46:40+02:00").unwrap();
/// assert_eq!(time.to_system_time(), Some(UNIX_EPOCH + Duration::from_secs(1_000_000_000)));
/// assert_eq!(Time::parse("2001-09-09").unwrap().to_system_time(), None);
/// ```
#[derive(Clone, Debug)]
pub struct Time {
    moment: Moment,
    written: Box<str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Moment {
    /// From the start of 1970: in UTC if it has a zone, and otherwise on its own clock.
    seconds: i64,
    nanoseconds: u32,
    has_zone: bool,
}

impl Time {
    /// Reads `2024-05-01`, then optionally `T` or a space, `12:30` with or without seconds,
    /// and `Z` or an offset.
    pub fn parse(text: &str) -> Option<Self> {
        Some(Self { moment: moment(text)?, written: text.into() })
    }

    /// None if it states no zone, since it then names no one instant.
    pub fn to_system_time(&self) -> Option<SystemTime> {
        let Moment { seconds, nanoseconds, has_zone } = self.moment;
        let span = Duration::from_secs(seconds.unsigned_abs());
        let second =
            if seconds < 0 { UNIX_EPOCH.checked_sub(span) } else { UNIX_EPOCH.checked_add(span) };
        second.filter(|_| has_zone)?.checked_add(Duration::new(0, nanoseconds))
    }

    /// From the start of 1970. Without a zone it counts as UTC.
    pub(crate) fn seconds(&self) -> f64 {
        self.moment.seconds as f64 + f64::from(self.moment.nanoseconds) / 1e9
    }

    /// Whether `parse` would take it, without allocating.
    pub(super) fn is_in(text: &str) -> bool {
        moment(text).is_some()
    }

    /// In UTC. None outside the years 0 to 9999.
    pub(super) fn of(time: SystemTime) -> Option<Self> {
        let nanoseconds = match time.duration_since(UNIX_EPOCH) {
            Ok(after) => after.as_nanos() as i128,
            Err(before) => -(before.duration().as_nanos() as i128),
        };
        let seconds = i64::try_from(nanoseconds.div_euclid(1_000_000_000)).ok()?;
        let days = seconds.div_euclid(DAY_SECONDS);
        let clock = seconds.rem_euclid(DAY_SECONDS);
        let about = 1970 + days * 400 / 146_097;
        let year = (about - 2..=about + 1).rfind(|&year| first_day(year, 1) <= days)?;
        let month = (1..=12).rfind(|&month| first_day(year, month) <= days)?;
        let day = days - first_day(year, month) + 1;
        let hour = clock / 3600;
        let minute = clock / 60 % 60;
        let second = clock % 60;
        let fraction = format!(".{:09}", nanoseconds.rem_euclid(1_000_000_000));
        let fraction = fraction.trim_end_matches(['0', '.']);
        Self::parse(&format!(
            "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{fraction}Z"
        ))
    }
}

/// By the moment, however it was written.
impl PartialEq for Time {
    fn eq(&self, other: &Self) -> bool {
        self.moment == other.moment
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.written.fmt(f)
    }
}

/// Days from 1970 to the start of a month. Month 13 is the next January.
fn first_day(year: i64, month: i64) -> i64 {
    // Years that start in March have their leap day last.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + (153 * month + 2) / 5 - 719_468
}

fn moment(text: &str) -> Option<Moment> {
    let mut text = Scanner(text);
    let year = text.digits(4, 9999)?;
    let month = text.skip("-")?.digits(2, 12).filter(|&month| month > 0)?;
    let month_length = first_day(year, month + 1) - first_day(year, month);
    let day = text.skip("-")?.digits(2, month_length).filter(|&day| day > 0)?;
    let seconds = (first_day(year, month) + day - 1) * DAY_SECONDS;
    let mut moment = Moment { seconds, nanoseconds: 0, has_zone: false };
    if text.skip("Tt ").is_some() {
        moment.seconds += text.digits(2, 23)? * 3600 + text.skip(":")?.digits(2, 59)? * 60;
        if text.skip(":").is_some() {
            moment.seconds += text.digits(2, 60)?;
            if text.skip(".").is_some() {
                moment.nanoseconds = text.nanoseconds()?;
            }
        }
        if !text.0.is_empty() {
            moment.seconds -= text.offset_seconds()?;
            moment.has_zone = true;
        }
    }
    text.0.is_empty().then_some(moment)
}

/// The text that is left to read.
struct Scanner<'a>(&'a str);

impl Scanner<'_> {
    /// One of `marks`.
    fn skip(&mut self, marks: &str) -> Option<&mut Self> {
        self.0 = self.0.strip_prefix(|mark| marks.contains(mark))?;
        Some(self)
    }

    fn digits(&mut self, count: usize, most: i64) -> Option<i64> {
        let (digits, rest) = self.0.split_at_checked(count)?;
        self.0 = rest;
        let are_digits = digits.bytes().all(|byte| byte.is_ascii_digit());
        digits.parse().ok().filter(|&number| are_digits && number <= most)
    }

    fn nanoseconds(&mut self) -> Option<u32> {
        let count = self.0.bytes().take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.0.split_at(count);
        self.0 = rest;
        let kept = count.min(9);
        Some(digits[..kept].parse::<u32>().ok()? * 10_u32.pow(9 - kept as u32))
    }

    fn offset_seconds(&mut self) -> Option<i64> {
        if self.skip("Zz").is_some() {
            return Some(0);
        }
        let sign = if self.0.starts_with('-') { -1 } else { 1 };
        let mut seconds = self.skip("+-")?.digits(2, 23)? * 3600;
        if !self.0.is_empty() {
            self.skip(":");
            seconds += self.digits(2, 59)? * 60;
        }
        Some(sign * seconds)
    }
}
