//! Reads the time of day and the zone that follow a written date.

use super::words::zone_named;

const SECONDS_PER_HOUR: i64 = 3600;
const MAX_OFFSET_HOURS: i64 = 14;
const NANOSECOND_DIGITS: usize = 9;

/// The text that is left to read. A method that finds nothing consumes nothing.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a>(pub &'a str);

/// A run of digits.
#[derive(Clone, Copy)]
pub(super) struct Digits {
    pub value: i64,
    pub count: usize,
}

impl<'a> Cursor<'a> {
    /// Runs `read`, and goes back to where it began if it fails.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let found = read(&mut ahead)?;
        *self = ahead;
        Some(found)
    }

    fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.0.split_at(self.0.find(|c| !test(c)).unwrap_or(self.0.len()));
        self.0 = rest;
        taken
    }

    /// Consumes any spaces, and any of these marks among them.
    pub fn skip(&mut self, marks: &str) {
        self.take_while(|c| c.is_whitespace() || marks.contains(c));
    }

    /// Consumes one of these marks.
    pub fn mark(&mut self, marks: &str) -> Option<char> {
        let mark = self.0.chars().next().filter(|&c| marks.contains(c))?;
        self.0 = &self.0[mark.len_utf8()..];
        Some(mark)
    }

    /// Consumes a number of up to four digits.
    pub fn digits(&mut self) -> Option<Digits> {
        self.attempt(|text| {
            let digits = text.take_while(|c| c.is_ascii_digit());
            let value = digits.parse().ok()?;
            (digits.len() <= 4).then_some(Digits { value, count: digits.len() })
        })
    }

    /// Consumes the next word if `meaning` gives it one.
    pub fn word<T>(&mut self, meaning: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        self.attempt(|text| meaning(text.take_while(char::is_alphabetic)))
    }

    /// Consumes the next word if it is in the list, whose words are separated by spaces.
    pub fn skip_word(&mut self, list: &str) {
        self.word(|word| list.split(' ').find(|listed| listed.eq_ignore_ascii_case(word)));
    }

    /// Consumes a mark and two digits of minutes or seconds.
    fn sixtieths(&mut self, marks: &str) -> Option<i64> {
        self.attempt(|text| {
            text.mark(marks)?;
            let digits = text.digits()?;
            (digits.count == 2 && digits.value < 60).then_some(digits.value)
        })
    }

    /// Consumes a decimal mark and the fraction of a second.
    fn nanoseconds(&mut self) -> Option<u32> {
        self.mark(".,")?;
        let digits = self.take_while(|c| c.is_ascii_digit());
        let kept = digits.len().min(NANOSECOND_DIGITS);
        Some(digits[..kept].parse::<u32>().ok()? * 10_u32.pow((NANOSECOND_DIGITS - kept) as u32))
    }

    /// Consumes `AM`, `p.m.` or the like, and returns whether it is the afternoon.
    fn is_afternoon(&mut self) -> Option<bool> {
        self.skip("");
        let half = self.mark("aApP")?;
        self.skip(".");
        self.word(|word| word.eq_ignore_ascii_case("m").then_some(()))?;
        self.mark(".");
        Some(half.eq_ignore_ascii_case(&'p'))
    }

    /// Consumes an offset such as `+02`, `-0700` or `+5:30`, and returns it in seconds.
    fn offset(&mut self) -> Option<i64> {
        self.skip("");
        let sign = if self.mark("+-")? == '-' { -1 } else { 1 };
        let digits = self.digits()?;
        let (hours, minutes) = if digits.count == 4 {
            (digits.value / 100, digits.value % 100)
        } else {
            (digits.value, self.sixtieths(":").unwrap_or(0))
        };
        let is_valid = hours <= MAX_OFFSET_HOURS && minutes < 60;
        is_valid.then_some(sign * (hours * SECONDS_PER_HOUR + minutes * 60))
    }

    /// Consumes a zone such as `CET`, `+02:00` or `GMT+2`, and returns its offset in seconds.
    fn zone(&mut self) -> Option<i64> {
        self.skip("");
        let named = self.word(zone_named).map(|hours| hours * SECONDS_PER_HOUR);
        let offset = self.attempt(Self::offset).or(named)?;
        // Programs may add the zone's name in brackets, or its abbreviation.
        self.skip("");
        self.word(zone_named);
        if self.0.starts_with('(') && self.0.ends_with(')') {
            self.0 = "";
        }
        Some(offset)
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Clock {
    /// Since midnight: in UTC if there is a zone, and otherwise in local time.
    pub seconds: i64,
    pub nanoseconds: u32,
    pub has_zone: bool,
    /// Whether the time is written with AM or PM.
    pub has_twelve_hours: bool,
}

impl Clock {
    /// Consumes a time such as `13:30`, `1:30:15.5 PM`, `13h30` or `13:30:15 +0200`.
    pub fn read(text: &mut Cursor) -> Option<Self> {
        let hour = text.digits().filter(|digits| digits.count <= 2)?.value;
        let minutes = text.sixtieths(":.h");
        let seconds = text.sixtieths(":.");
        let nanoseconds = if seconds.is_some() { text.attempt(Cursor::nanoseconds) } else { None };
        let past_the_hour = minutes.unwrap_or(0) * 60 + seconds.unwrap_or(0);
        let is_afternoon = text.attempt(Cursor::is_afternoon);
        let hour = match is_afternoon {
            Some(is_afternoon) if hour <= 12 => hour % 12 + if is_afternoon { 12 } else { 0 },
            None if minutes.is_some() && (hour < 24 || hour == 24 && past_the_hour == 0) => hour,
            _ => return None,
        };
        text.skip("");
        text.skip_word("Uhr h hrs");
        let offset = text.attempt(Cursor::zone);
        Some(Self {
            seconds: hour * SECONDS_PER_HOUR + past_the_hour - offset.unwrap_or(0),
            nanoseconds: nanoseconds.unwrap_or(0),
            has_zone: offset.is_some(),
            has_twelve_hours: is_afternoon.is_some(),
        })
    }
}
