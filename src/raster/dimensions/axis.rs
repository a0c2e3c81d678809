//! [`Axis`]: a dimension other than the map's two, with a coordinate for each step.

use super::calendar::Calendar;
use super::date::Date;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum AxisKind {
    Time,
    /// A pressure or a depth grows downward.
    Vertical {
        grows_down: bool,
    },
    Other,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dates {
    dates: Vec<Date>,
    /// The start and the end of the period that each step stands for. It is empty if they are unknown.
    periods: Vec<[Date; 2]>,
    /// The name of the calendar, as the file has it.
    pub calendar: String,
    /// All labels show the time of day to this many milliseconds.
    precision: i64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Coordinates {
    Dates(Dates),
    Numbers(Vec<f64>),
    Texts(Vec<String>),
    /// There are this many steps, and nothing is known about them.
    Count(usize),
}

/// An axis has at least one step. Its texts have no control characters.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    pub name: String,
    pub kind: AxisKind,
    pub unit: Option<String>,
    pub coordinates: Coordinates,
}

impl Dates {
    pub fn new(dates: Vec<Date>, mut periods: Vec<[Date; 2]>, calendar: String) -> Self {
        if periods.len() != dates.len() {
            periods.clear();
        }
        Self { precision: Date::precision_of(&dates), dates, periods, calendar }
    }

    pub fn all(&self) -> &[Date] {
        &self.dates
    }

    pub fn period(&self, step: usize) -> Option<[Date; 2]> {
        self.periods.get(step).copied()
    }

    /// The step with this date, or else the one whose period holds it, or else the nearest.
    pub(super) fn step_at(&self, date: Date) -> usize {
        let days = Calendar::Gregorian.days_of(date);
        let nearest = || {
            least_by(self.dates.iter().map(|&own| (Calendar::Gregorian.days_of(own) - days).abs()))
        };
        (self.dates.iter().position(|&own| own == date))
            .or_else(|| self.periods.iter().position(|&[start, end]| (start..end).contains(&date)))
            .unwrap_or_else(nearest)
    }
}

/// The index of the first of the least numbers.
pub(super) fn least_by(numbers: impl Iterator<Item = f64>) -> usize {
    numbers.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}

impl Axis {
    pub fn len(&self) -> usize {
        match &self.coordinates {
            Coordinates::Dates(dates) => dates.dates.len(),
            Coordinates::Numbers(numbers) => numbers.len(),
            Coordinates::Texts(texts) => texts.len(),
            Coordinates::Count(count) => *count,
        }
    }

    pub fn dates(&self) -> Option<&Dates> {
        if let Coordinates::Dates(dates) = &self.coordinates { Some(dates) } else { None }
    }

    /// A step's coordinate without its unit. Steps that have none are counted from 1.
    pub fn text(&self, step: usize) -> String {
        match &self.coordinates {
            Coordinates::Dates(own) => own.dates[step].text(own.precision, 'T'),
            Coordinates::Numbers(numbers) => numbers[step].to_string(),
            Coordinates::Texts(texts) => texts[step].clone(),
            Coordinates::Count(_) => (step + 1).to_string(),
        }
    }

    /// A step's coordinate for people to read, such as `2001-03-01 12:00` or `850 hPa`.
    pub fn label(&self, step: usize) -> String {
        /// This hides the rounding errors of a computed level.
        const DIGITS: usize = 6;
        let text = match &self.coordinates {
            Coordinates::Dates(own) => return own.dates[step].text(own.precision, ' '),
            Coordinates::Numbers(numbers) if numbers[step].fract() != 0.0 => {
                let rounded = format!("{:.*e}", DIGITS - 1, numbers[step]);
                rounded.parse().unwrap_or(numbers[step]).to_string()
            }
            _ => self.text(step),
        };
        self.unit.as_ref().map_or(text.clone(), |unit| format!("{text} {unit}"))
    }

    /// Like [`Self::label`], but with the name of the axis where the coordinate alone would be a riddle.
    pub fn caption(&self, step: usize) -> String {
        let speaks_for_itself = match self.kind {
            AxisKind::Time => self.dates().is_some(),
            AxisKind::Vertical { .. } => self.unit.is_some(),
            AxisKind::Other => false,
        };
        if speaks_for_itself {
            self.label(step)
        } else {
            format!("{} {}", self.name, self.label(step))
        }
    }

    /// The first and the last coordinate.
    pub fn extent(&self) -> String {
        match self.len() {
            1 => self.label(0),
            count => format!("{} to {}", self.label(0), self.label(count - 1)),
        }
    }

    /// Whether this is a vertical axis whose later steps are nearer to the centre of the earth.
    pub fn runs_down(&self) -> bool {
        let rises = self.position(self.len() - 1) >= self.position(0);
        matches!(self.kind, AxisKind::Vertical { grows_down } if grows_down == rises)
    }

    /// Where a step lies along a chart, in any unit.
    pub fn position(&self, step: usize) -> f64 {
        match &self.coordinates {
            Coordinates::Dates(own) => Calendar::Gregorian.days_of(own.dates[step]),
            Coordinates::Numbers(numbers) => numbers[step],
            Coordinates::Texts(_) | Coordinates::Count(_) => step as f64,
        }
    }

    /// Whether both measure the same thing, so that a step along one should move the other too.
    pub fn is_like(&self, other: &Self) -> bool {
        let is_comparable = self.unit == other.unit
            && std::mem::discriminant(&self.coordinates)
                == std::mem::discriminant(&other.coordinates);
        let is_same_kind = self.kind == other.kind && self.kind != AxisKind::Other;
        is_comparable && (is_same_kind || self.name == other.name)
    }

    /// The step that is nearest to a step of a like axis.
    pub fn nearest_to(&self, other: &Self, step: usize) -> usize {
        match (&self.coordinates, &other.coordinates) {
            _ if step < self.len() && self.has_same(step, other, step) => step,
            (Coordinates::Dates(own), Coordinates::Dates(theirs)) => {
                own.step_at(theirs.dates[step])
            }
            (Coordinates::Numbers(own), Coordinates::Numbers(theirs)) => {
                least_by(own.iter().map(|number| (number - theirs[step]).abs()))
            }
            (Coordinates::Texts(own), Coordinates::Texts(theirs)) => {
                own.iter().position(|text| *text == theirs[step]).unwrap_or(0)
            }
            _ => step.min(self.len() - 1),
        }
    }

    /// Whether a step has the same coordinate as a step of a like axis.
    pub fn has_same(&self, step: usize, other: &Self, other_step: usize) -> bool {
        match (&self.coordinates, &other.coordinates) {
            (Coordinates::Dates(own), Coordinates::Dates(theirs)) => {
                own.dates[step] == theirs.dates[other_step]
            }
            // One file may have as 32-bit numbers what another has in 64 bits.
            (Coordinates::Numbers(own), Coordinates::Numbers(theirs)) => {
                let [own, theirs] = [own[step], theirs[other_step]];
                own == theirs || own.fract() != 0.0 && own as f32 == theirs as f32
            }
            (Coordinates::Texts(own), Coordinates::Texts(theirs)) => {
                own[step] == theirs[other_step]
            }
            _ => step == other_step,
        }
    }

    /// The axis with only these steps, of which there must be some.
    pub fn only(&self, steps: &[usize]) -> Self {
        fn pick<T: Clone>(all: &[T], steps: &[usize]) -> Vec<T> {
            steps.iter().filter_map(|&step| all.get(step).cloned()).collect()
        }
        let coordinates = match &self.coordinates {
            Coordinates::Dates(own) => Coordinates::Dates(Dates::new(
                pick(&own.dates, steps),
                pick(&own.periods, steps),
                own.calendar.clone(),
            )),
            Coordinates::Numbers(numbers) => Coordinates::Numbers(pick(numbers, steps)),
            Coordinates::Texts(texts) => Coordinates::Texts(pick(texts, steps)),
            Coordinates::Count(_) => Coordinates::Count(steps.len()),
        };
        Self { name: self.name.clone(), kind: self.kind, unit: self.unit.clone(), coordinates }
    }

    /// Joins axes of dates into one that rises. For each of its steps, this also gives the index of the
    /// axis that it comes from, and its step there. Of equal dates, that of the later axis is kept.
    pub fn merged(axes: &[&Self]) -> Option<(Self, Vec<(usize, usize)>)> {
        let all: Vec<_> = axes.iter().map(|axis| axis.dates()).collect::<Option<_>>()?;
        let steps_of = |part: usize| (0..all[part].dates.len()).map(move |step| (part, step));
        let mut origins: Vec<_> = (0..all.len()).rev().flat_map(steps_of).collect();
        let date_of = |&(part, step): &(usize, usize)| all[part].dates[step];
        origins.sort_by_key(date_of);
        origins.dedup_by_key(|origin| date_of(origin));
        let periods = origins.iter().filter_map(|&(part, step)| all[part].period(step)).collect();
        let calendar = all.first()?.calendar.clone();
        let dates = Dates::new(origins.iter().map(date_of).collect(), periods, calendar);
        Some((Self { coordinates: Coordinates::Dates(dates), ..axes[0].only(&[0]) }, origins))
    }
}
