//! Parses and formats ISO 8601 dates and times, in the proleptic Gregorian calendar.

use std::fmt::{self, Write};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// ISO 8601 writes a year with four digits.
const MAX_YEAR: i64 = 9999;
const SECONDS_PER_DAY: i64 = 86_400;
const NANOS_PER_SECOND: i128 = 1_000_000_000;
/// The Gregorian calendar repeats every 400 years.
const DAYS_PER_400_YEARS: i64 = 146_097;
/// The number of days from 1 March of the year 0 to 1 January 1970.
const DAYS_TO_EPOCH: i64 = 719_468;
/// Eight bytes of seconds, four of nanoseconds, and one that says whether there is a zone.
const MOMENT_BYTES: usize = 13;

/// A date, or a date with a time of day, as an attribute value. It is displayed as it was written.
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
pub(super) struct Moment {
    /// Since the start of 1970: in UTC if the time has a zone, and otherwise in its own local time.
    pub seconds: i64,
    pub nanoseconds: u32,
    pub has_zone: bool,
}

impl Time {
    /// Parses an ISO 8601 date or time, such as `2024-05-01`, `2024-05-01 12:30` or
    /// `2024-05-01T12:30:15.5+02:00`. Returns `None` for any other text.
    ///
    /// The time of day follows a `T` or a space. The seconds are optional, and so is the zone,
    /// which is `Z` or an offset.
    pub fn parse(text: &str) -> Option<Self> {
        Some(Self { moment: parse_moment(text)?, written: text.into() })
    }

    pub(super) fn new(moment: Moment, written: &str) -> Self {
        Self { moment, written: written.into() }
    }

    pub(super) fn written(&self) -> &str {
        &self.written
    }

    /// The moment in a form for storing, which `from_moment_bytes` reads.
    pub(super) fn moment_bytes(&self) -> [u8; MOMENT_BYTES] {
        let Moment { seconds, nanoseconds, has_zone } = self.moment;
        let mut bytes = [u8::from(has_zone); MOMENT_BYTES];
        bytes[..8].copy_from_slice(&seconds.to_le_bytes());
        bytes[8..12].copy_from_slice(&nanoseconds.to_le_bytes());
        bytes
    }

    pub(super) fn from_moment_bytes(bytes: &[u8; MOMENT_BYTES], written: &str) -> Option<Self> {
        let (seconds, rest) = bytes.split_first_chunk()?;
        let (nanoseconds, has_zone) = rest.split_first_chunk()?;
        let moment = Moment {
            seconds: i64::from_le_bytes(*seconds),
            nanoseconds: u32::from_le_bytes(*nanoseconds),
            has_zone: has_zone == [1],
        };
        Some(Self::new(moment, written))
    }

    /// Converts to a [`SystemTime`]. Returns `None` if the time has no zone, because it then does
    /// not identify one instant.
    pub fn to_system_time(&self) -> Option<SystemTime> {
        let Moment { seconds, nanoseconds, has_zone } = self.moment;
        if !has_zone {
            return None;
        }
        let span = Duration::from_secs(seconds.unsigned_abs());
        let second =
            if seconds < 0 { UNIX_EPOCH.checked_sub(span) } else { UNIX_EPOCH.checked_add(span) };
        second?.checked_add(Duration::new(0, nanoseconds))
    }

    /// Seconds since the start of 1970. A time without a zone is treated as UTC.
    pub(crate) fn seconds(&self) -> f64 {
        self.moment.seconds as f64 + f64::from(self.moment.nanoseconds) / 1e9
    }

    /// Unlike `seconds`, this tells nanoseconds apart.
    pub(super) fn is_before(&self, other: &Self) -> bool {
        let key = |time: &Self| (time.moment.seconds, time.moment.nanoseconds);
        key(self) < key(other)
    }

    /// Whether `parse` would accept the text. Unlike `parse`, this does not allocate.
    pub(super) fn can_parse(text: &str) -> bool {
        parse_moment(text).is_some()
    }

    /// The time written in UTC. `None` outside the years 0 to 9999.
    pub(super) fn from_system_time(time: SystemTime) -> Option<Self> {
        let nanoseconds = match time.duration_since(UNIX_EPOCH) {
            Ok(after) => after.as_nanos() as i128,
            Err(before) => -(before.duration().as_nanos() as i128),
        };
        let seconds = i64::try_from(nanoseconds.div_euclid(NANOS_PER_SECOND)).ok()?;
        Self::from_unix(seconds, nanoseconds.rem_euclid(NANOS_PER_SECOND) as u32, true)
    }

    /// The date this many days after the start of 1970. `None` outside the years 0 to 9999.
    pub(crate) fn from_unix_days(days: i64) -> Option<Self> {
        let written = written_date(days)?.into();
        Some(Self {
            moment: Moment { seconds: days * SECONDS_PER_DAY, nanoseconds: 0, has_zone: false },
            written,
        })
    }

    /// The time this long after the start of 1970, in UTC or else without a zone. `None` outside the
    /// years 0 to 9999.
    pub(crate) fn from_unix(seconds: i64, nanoseconds: u32, is_utc: bool) -> Option<Self> {
        let mut written = written_date(seconds.div_euclid(SECONDS_PER_DAY))?;
        let second_of_day = seconds.rem_euclid(SECONDS_PER_DAY);
        let hour = second_of_day / 3600;
        let minute = second_of_day / 60 % 60;
        let second = second_of_day % 60;
        _ = write!(written, "T{hour:02}:{minute:02}:{second:02}");
        if nanoseconds > 0 {
            _ = write!(written, ".{nanoseconds:09}");
            written.truncate(written.trim_end_matches('0').len());
        }
        if is_utc {
            written.push('Z');
        }
        Some(Self {
            moment: Moment { seconds, nanoseconds, has_zone: is_utc },
            written: written.into(),
        })
    }
}

fn written_date(days: i64) -> Option<String> {
    let [year, month, day] = date_after_epoch(days)?;
    (0..=MAX_YEAR).contains(&year).then(|| format!("{year:04}-{month:02}-{day:02}"))
}

/// Times are compared by the moment that they denote, however they were written.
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

/// The year, month and day that is this many days after the start of 1970.
pub(crate) fn date_after_epoch(days: i64) -> Option<[i64; 3]> {
    // Estimate the year from the average length of a year, and then search around it.
    let estimate = 1970 + days * 400 / DAYS_PER_400_YEARS;
    let year = (estimate - 2..=estimate + 1).rfind(|&year| days_to_month(year, 1) <= days)?;
    let month = (1..=12).rfind(|&month| days_to_month(year, month) <= days)?;
    Some([year, month, days - days_to_month(year, month) + 1])
}

/// The seconds from the start of 1970 to the start of a day, or `None` if there is no such day.
pub(super) fn start_of_day(year: i64, month: i64, day: i64) -> Option<i64> {
    let first = days_to_month(year, month);
    let exists =
        (1..=12).contains(&month) && (1..=days_to_month(year, month + 1) - first).contains(&day);
    exists.then_some((first + day - 1) * SECONDS_PER_DAY)
}

/// The number of days from the start of 1970 to the start of a month. Month 13 is the next January.
fn days_to_month(year: i64, month: i64) -> i64 {
    // Count years from March, so that the leap day is the last day of its year.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    // From March on, the month lengths repeat as 31, 30, 31, 30, 31: 153 days in five months.
    let days_before_month = (153 * month + 2) / 5;
    year * 365 + leap_days + days_before_month - DAYS_TO_EPOCH
}

fn parse_moment(text: &str) -> Option<Moment> {
    let mut text = Scanner(text);
    let year = text.digits(4, 9999)?;
    let month = text.skip("-")?.digits(2, 12)?;
    let day = text.skip("-")?.digits(2, 31)?;
    let seconds = start_of_day(year, month, day)?;
    let mut moment = Moment { seconds, nanoseconds: 0, has_zone: false };
    if text.skip("Tt ").is_some() {
        moment.seconds += text.digits(2, 23)? * 3600 + text.skip(":")?.digits(2, 59)? * 60;
        if text.skip(":").is_some() {
            // Second 60 is a leap second.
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
    /// Consumes one character, which must be one of `marks`.
    fn skip(&mut self, marks: &str) -> Option<&mut Self> {
        self.0 = self.0.strip_prefix(|mark| marks.contains(mark))?;
        Some(self)
    }

    /// Consumes a number of exactly `count` digits that is no greater than `max`.
    fn digits(&mut self, count: usize, max: i64) -> Option<i64> {
        let (digits, rest) = self.0.split_at_checked(count)?;
        self.0 = rest;
        let are_digits = digits.bytes().all(|byte| byte.is_ascii_digit());
        digits.parse().ok().filter(|&number| are_digits && number <= max)
    }

    /// Consumes the digits of a fraction of a second. Digits after the ninth are ignored.
    fn nanoseconds(&mut self) -> Option<u32> {
        let count = self.0.bytes().take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.0.split_at(count);
        self.0 = rest;
        let kept = count.min(9);
        Some(digits[..kept].parse::<u32>().ok()? * 10_u32.pow(9 - kept as u32))
    }

    /// Consumes a zone, `Z`, `+02`, `+0200` or `+02:00`, and returns its offset from UTC.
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
