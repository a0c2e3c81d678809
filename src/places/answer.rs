//! The result of looking up a place: the best location, its alternatives, and any assumption made.

use super::{Kind, Location};
use crate::notation::Readings;

/// More alternative names than this would not fit on one line.
const MAX_NAMES_IN_A_NOTE: usize = 2;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Answer {
    pub best: Location,
    /// Other candidates, the likeliest first. Even a certain answer may have some: less important
    /// places of the same name.
    pub alternatives: Vec<Location>,
    /// What was assumed. `None` means that the answer is certain.
    pub doubt: Option<String>,
}

impl Answer {
    /// A certain answer with no alternatives.
    pub fn known(best: Location) -> Self {
        Self { best, alternatives: Vec::new(), doubt: None }
    }

    /// Makes an answer from locations that have the likeliest first. Returns `None` if there are
    /// none.
    pub fn among(
        locations: impl IntoIterator<Item = Location>,
        doubt: Option<&str>,
    ) -> Option<Self> {
        let mut locations = locations.into_iter();
        let best = locations.next()?;
        Some(Self { best, alternatives: locations.collect(), doubt: doubt.map(String::from) })
    }

    pub fn into_locations(self) -> impl Iterator<Item = Location> {
        [self.best].into_iter().chain(self.alternatives)
    }

    /// If the answer is a guess, one line that says what was assumed and what else the text could
    /// mean.
    pub fn note(&self) -> Option<String> {
        let doubt = self.doubt.as_ref()?.trim_end_matches('.');
        let mut note = format!("{doubt}: taken as {}", self.best.mention());
        let (positions, names): (Vec<_>, Vec<_>) =
            self.alternatives.iter().partition(|other| other.kind == Kind::Position);
        for other in names.into_iter().take(MAX_NAMES_IN_A_NOTE).chain(positions) {
            note += &format!("; or {}", other.mention());
        }
        Some(note)
    }
}

impl From<Readings> for Answer {
    fn from(readings: Readings) -> Self {
        Self {
            best: readings.best.into(),
            alternatives: readings.alternatives.into_iter().map(Location::from).collect(),
            doubt: readings.doubt,
        }
    }
}
