//! Writes a spreadsheet's number as the text that its format makes of it. Dates become ISO 8601 and
//! times have 24 hours, so that both sort. Apart from a date's hidden fraction of a second, nothing
//! is rounded away.

use std::fmt::Write;

use super::number_format::{Meaning, NumberFormat, Token};
use crate::features::date_after_epoch;

const SECONDS_PER_DAY: i64 = 86_400;
/// Seconds are kept to this many decimals. In an angle, the last one is 0.3 mm.
const SECOND_DECIMALS: usize = 5;
/// The day after the end of the year 9999, counted from 1900.
const MAX_DAYS: f64 = 2_958_466.0;
/// A time of day with more days than this has a date, which its format hides.
const MIN_HIDDEN_DATE: f64 = 367.0;
/// A larger number no longer has all its digits.
const MAX_CODE: f64 = 1e15;

/// The day from which a workbook counts.
#[derive(Clone, Copy, Default)]
pub(super) enum Epoch {
    /// Day 1 is 1 January 1900, and day 60 is a 29 February that never was.
    #[default]
    Year1900,
    /// Day 0 is 1 January 1904.
    Year1904,
}

impl Epoch {
    fn date(self, day: i64) -> Option<String> {
        const FALSE_LEAP_DAY: i64 = 60;
        const UNIX_EPOCH_FROM_1900: i64 = 25_569;
        const UNIX_EPOCH_FROM_1904: i64 = 24_107;
        let [year, month, day] = match (self, day) {
            (Self::Year1900, 0) => return None,
            (Self::Year1900, FALSE_LEAP_DAY) => [1900, 2, 29],
            (Self::Year1900, 1..FALSE_LEAP_DAY) => {
                date_after_epoch(day + 1 - UNIX_EPOCH_FROM_1900)?
            }
            (Self::Year1900, _) => date_after_epoch(day - UNIX_EPOCH_FROM_1900)?,
            (Self::Year1904, _) => date_after_epoch(day - UNIX_EPOCH_FROM_1904)?,
        };
        Some(format!("{year:04}-{month:02}-{day:02}"))
    }
}

/// A number without a format. With all its digits, a huge one would be taken for a code.
pub(super) fn plain(value: f64) -> String {
    if value.abs() < i64::MAX as f64 { value.to_string() } else { format!("{value:e}") }
}

/// Whether a stored number is a whole one with digits that a spreadsheet's arithmetic would lose.
pub(super) fn is_long_integer(stored: &str) -> bool {
    stored.parse::<i64>().is_ok_and(|number| number.unsigned_abs() >> f64::MANTISSA_DIGITS != 0)
}

/// The text of a cell. `is_coordinate` means that its header names a coordinate, which is then a
/// plain number unless its format shows an angle.
pub(super) fn number(
    value: f64,
    format: &NumberFormat,
    epoch: Epoch,
    is_coordinate: bool,
) -> String {
    let Some((section, keeps_sign)) = format.section_for(value) else { return plain(value) };
    let value = if keeps_sign { value } else { value.abs() };
    let is_time = value.abs() < MAX_DAYS;
    let text = match &section.meaning {
        Meaning::AngleAsTime if is_time => Some(Sexagesimal::new(value, SECOND_DECIMALS).angle()),
        Meaning::PackedAngle(tokens) => packed_angle(value, tokens),
        &Meaning::Time { shows_seconds, is_elapsed } if is_time => {
            if value < MIN_HIDDEN_DATE || is_elapsed {
                Some(duration(value, shows_seconds))
            } else {
                date(value, 0, epoch)
            }
        }
        _ if is_coordinate => None,
        &Meaning::Date { second_decimals } if is_time => date(value, second_decimals, epoch),
        Meaning::Percentage => Some(percentage(value)),
        Meaning::Code(tokens) if value.fract() == 0.0 && (0.0..MAX_CODE).contains(&value) => {
            Some(fill(tokens, &value.abs().to_string()).trim().into())
        }
        _ => None,
    };
    let mut text = text.unwrap_or_else(|| plain(value));
    text.extend(section.hemisphere);
    text
}

/// Writes days as hours and minutes, and as seconds too if they are shown or are not zero.
pub(super) fn duration(days: f64, shows_seconds: bool) -> String {
    let time = Sexagesimal::new(days, SECOND_DECIMALS);
    let Sexagesimal { sign, hours, minutes, .. } = time;
    let mut text = format!("{sign}{hours:02}:{minutes:02}");
    if shows_seconds || time.seconds != "00" {
        text.extend([":", &time.seconds]);
    }
    text
}

/// Moves the decimal point in the text, because multiplying would turn 0.07 into 7.000000000000001.
pub(super) fn percentage(value: f64) -> String {
    format!("{}%", format!("{value}e2").parse().unwrap_or(value))
}

fn date(days: f64, second_decimals: usize, epoch: Epoch) -> Option<String> {
    /// A date's 64 bits hold no more than milliseconds.
    const MAX_DECIMALS: usize = 3;
    let time = Sexagesimal::new(days.abs(), second_decimals.min(MAX_DECIMALS));
    let hour = time.hours % 24;
    let is_midnight = hour == 0 && time.minutes == 0 && time.seconds == "00";
    let clock = format!("{hour:02}:{:02}:{}", time.minutes, time.seconds);
    match epoch.date(time.hours / 24) {
        _ if days < 0.0 => None,
        Some(date) if is_midnight => Some(date),
        Some(date) => Some(format!("{date}T{clock}")),
        None => (!is_midnight).then_some(clock),
    }
}

struct Sexagesimal {
    sign: &'static str,
    hours: i64,
    minutes: i64,
    /// Two digits, and any decimals that are not zero.
    seconds: String,
}

impl Sexagesimal {
    fn new(days: f64, decimals: usize) -> Self {
        let per_second = 10_i64.pow(decimals as u32);
        let ticks = (days.abs() * (SECONDS_PER_DAY * per_second) as f64).round() as i64;
        let whole = ticks / per_second;
        let mut seconds = format!("{:02}", whole % 60);
        let fraction = ticks % per_second;
        if fraction > 0 {
            _ = write!(seconds, ".{fraction:0decimals$}");
            seconds.truncate(seconds.trim_end_matches('0').len());
        }
        let sign = if days < 0.0 && ticks > 0 { "-" } else { "" };
        Self { sign, hours: whole / 3600, minutes: whole / 60 % 60, seconds }
    }

    fn angle(&self) -> String {
        let Self { sign, hours, minutes, seconds } = self;
        format!("{sign}{hours}°{minutes:02}'{seconds}\"")
    }
}

/// Writes 4830.5 as `48°30.5'` for the format `00°00.0`.
fn packed_angle(value: f64, tokens: &[Token]) -> Option<String> {
    let digits = (value.abs() < MAX_CODE).then(|| value.abs().to_string())?;
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let sign = if value < 0.0 { "-" } else { "" };
    let parts = tokens.split(|token| !token.is_digit()).filter(|part| !part.is_empty()).count();
    let mark = if parts == 2 { '\'' } else { '"' };
    Some(format!("{sign}{}{fraction}{mark}", fill(tokens, whole)))
}

/// Puts digits into the places of a format from the right. The first place takes all that are left.
fn fill(tokens: &[Token], digits: &str) -> String {
    let first_place = tokens.iter().position(|token| token.is_digit());
    let mut digits = digits.trim_start_matches('0').chars().rev();
    let mut reversed = Vec::new();
    for (index, &token) in tokens.iter().enumerate().rev() {
        match token {
            Token::Literal(c) => reversed.push(c),
            Token::Zero => reversed.push(digits.next().unwrap_or('0')),
            _ => reversed.extend(digits.next()),
        }
        if Some(index) == first_place {
            reversed.extend(&mut digits);
        }
    }
    reversed.into_iter().rev().collect()
}
