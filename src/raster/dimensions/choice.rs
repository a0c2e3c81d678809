//! Reads the user's choice of steps, as in `--time 2001-03` or `--slice level=850`.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::axis::{Axis, AxisKind, Coordinates, Dates, least_by};
use super::calendar::Calendar;
use super::date::Date;
use crate::text::clean;

/// The name that stands for the axis of time, whatever the file calls it.
const TIME: &str = "time";
const RANGE: &str = "..";
const MAX_LISTED_TEXTS: usize = 12;

/// Each dimension's name, with the text that chooses its steps.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SliceChoice(pub Vec<(String, String)>);

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum ChoiceError {
    #[error("write each dimension with its value, as in level=850")]
    NotPairs,
    #[error("it has no dimension \"{name}\"{}", if .others.is_empty() { String::new() } else { format!(", but {others}") })]
    NoSuchAxis { name: String, others: String },
    #[error("\"{text}\" is not {expected}; its {name} has {offered}")]
    Unreadable { text: String, expected: &'static str, name: String, offered: String },
    #[error("it has no {name} {text}, but {offered}")]
    Beyond { text: String, name: String, offered: String },
}

/// The steps that a text has chosen.
pub(crate) struct Chosen {
    pub steps: Range<usize>,
    /// Whether no step has what was asked for, so that this is the nearest.
    pub is_nearest: bool,
}

impl SliceChoice {
    pub fn of_time(text: &str) -> Self {
        Self(vec![(TIME.into(), clean(text))])
    }

    pub fn joined(mut self, later: Self) -> Self {
        self.0.extend(later.0);
        self
    }

    pub fn is_range(text: &str) -> bool {
        text.contains(RANGE) || text.trim() == "all"
    }
}

impl FromStr for SliceChoice {
    type Err = ChoiceError;

    fn from_str(text: &str) -> Result<Self, ChoiceError> {
        let pair = |piece: &str| {
            let (name, value) = piece.split_once('=').ok_or(ChoiceError::NotPairs)?;
            Ok((name.trim().into(), value.trim().into()))
        };
        clean(text).split(',').map(pair).collect::<Result<_, _>>().map(Self)
    }
}

impl fmt::Display for SliceChoice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let pairs: Vec<_> = self.0.iter().map(|(name, value)| format!("{name}={value}")).collect();
        f.write_str(&pairs.join(","))
    }
}

impl Axis {
    pub fn is_called(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
            || name == TIME && self.kind == AxisKind::Time
            || name == "level" && matches!(self.kind, AxisKind::Vertical { .. })
    }

    /// Reads a coordinate, `first`, `last`, a step's number such as `#3`, a range `A..B` or `all`. A date
    /// stands for all steps within it.
    pub fn choose(&self, text: &str) -> Result<Chosen, ChoiceError> {
        let text = text.trim();
        let (from, to) = match text.split_once(RANGE) {
            Some((from, to)) => (from.trim(), to.trim()),
            None if text == "all" => ("", ""),
            None => return self.matching(text),
        };
        let steps = if let Some(steps) = self.dates().and_then(|dates| dates.between(from, to)) {
            steps
        } else {
            let end =
                |text: &str, open: &str| self.matching(if text.is_empty() { open } else { text });
            let [one, other] = [end(from, "first")?.steps, end(to, "last")?.steps];
            one.start.min(other.start)..one.end.max(other.end)
        };
        if steps.is_empty() {
            Err(self.beyond(text))
        } else {
            Ok(Chosen { steps, is_nearest: false })
        }
    }

    /// The text that chooses exactly this step.
    pub fn choice_of(&self, step: usize) -> String {
        let text = self.text(step);
        let is_clear = !text.contains([',', '='])
            && self.choose(&text).is_ok_and(|chosen| chosen.steps == (step..step + 1));
        if is_clear { text } else { format!("#{}", step + 1) }
    }

    fn matching(&self, text: &str) -> Result<Chosen, ChoiceError> {
        let exactly = |step: usize| Chosen { steps: step..step + 1, is_nearest: false };
        let unreadable = |expected| ChoiceError::Unreadable {
            text: text.into(),
            expected,
            name: self.name.clone(),
            offered: self.offered(),
        };
        let numbered = |digits: &str| {
            let number: usize = digits.parse().map_err(|_| unreadable("the number of a step"))?;
            let is_within = (1..=self.len()).contains(&number);
            if is_within { Ok(exactly(number - 1)) } else { Err(self.beyond(text)) }
        };
        match &self.coordinates {
            Coordinates::Texts(texts)
                if let Some(step) = texts.iter().position(|own| own == text) =>
            {
                Ok(exactly(step))
            }
            _ if text == "first" => Ok(exactly(0)),
            _ if text == "last" => Ok(exactly(self.len() - 1)),
            _ if let Some(digits) = text.strip_prefix('#') => numbered(digits),
            Coordinates::Count(_) => numbered(text),
            Coordinates::Texts(texts) => {
                let step = texts.iter().position(|own| own.eq_ignore_ascii_case(text));
                step.map(exactly).ok_or_else(|| self.beyond(text))
            }
            Coordinates::Numbers(numbers) => {
                let bare = text.trim_end_matches(self.unit.as_deref().unwrap_or_default()).trim();
                let wanted: f64 = bare.parse().map_err(|_| unreadable("a number"))?;
                let step = least_by(numbers.iter().map(|number| (number - wanted).abs()));
                let is_exact = numbers[step] as f32 == wanted as f32;
                if is_exact { Ok(exactly(step)) } else { self.nearest(step, wanted, text) }
            }
            Coordinates::Dates(dates) => {
                let [first, last] =
                    period_of(text).ok_or_else(|| unreadable("a date such as 2001-03-01T12:00"))?;
                match dates.within(first, last) {
                    Some(steps) => Ok(Chosen { steps, is_nearest: false }),
                    None => {
                        self.nearest(dates.step_at(first), Calendar::Gregorian.days_of(first), text)
                    }
                }
            }
        }
    }

    /// A step will do for a position unless that is further from it than the step's neighbours are.
    fn nearest(&self, step: usize, position: f64, text: &str) -> Result<Chosen, ChoiceError> {
        let own = self.position(step);
        let neighbours = step.saturating_sub(1)..self.len().min(step + 2);
        let reach = neighbours.map(|other| (self.position(other) - own).abs()).fold(0.0, f64::max);
        if (position - own).abs() <= reach {
            Ok(Chosen { steps: step..step + 1, is_nearest: true })
        } else {
            Err(self.beyond(text))
        }
    }

    fn offered(&self) -> String {
        match (&self.coordinates, self.len()) {
            (Coordinates::Texts(texts), ..=MAX_LISTED_TEXTS) => texts.join(", "),
            (_, 1) => format!("only {}", self.extent()),
            (_, count) => format!("{count} steps from {}", self.extent()),
        }
    }

    fn beyond(&self, text: &str) -> ChoiceError {
        ChoiceError::Beyond { text: text.into(), name: self.name.clone(), offered: self.offered() }
    }
}

/// The first and the last moment that a text can mean, in UTC.
fn period_of(text: &str) -> Option<[Date; 2]> {
    let written = Date::parse(text)?;
    let in_utc = |date: Date| match written.offset_millis {
        0 => Some(date),
        offset => Calendar::Gregorian.after(date, (-offset).into()),
    };
    Some([in_utc(*written.period.start())?, in_utc(*written.period.end())?])
}

impl Dates {
    /// The steps from the first that is dated between two moments to the last that is. As in xarray, the
    /// bounds of a step play no part, because they often reach into the next year or month.
    fn within(&self, first: Date, last: Date) -> Option<Range<usize>> {
        let is_in = |date: &Date| (first..=last).contains(date);
        Some(self.all().iter().position(is_in)?..self.all().iter().rposition(is_in)? + 1)
    }

    /// The steps of a range, or `None` unless its ends are dates or empty.
    fn between(&self, from: &str, to: &str) -> Option<Range<usize>> {
        let first = if from.is_empty() {
            Date { year: i32::MIN, ..self.all()[0] }
        } else {
            period_of(from)?[0]
        };
        let last = if to.is_empty() {
            Date { year: i32::MAX, ..self.all()[0] }
        } else {
            period_of(to)?[1]
        };
        Some(self.within(first, last).unwrap_or_default())
    }
}
