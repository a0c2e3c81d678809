//! What a text was taken to mean, and whether that is known or guessed.

use super::{Kind, Location};
use crate::notation::Readings;

/// More names than this would not fit a line.
const MOST_NAMES_IN_A_NOTE: usize = 2;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Answer {
    pub best: Location,
    /// The likeliest first. A known answer may have some too: lesser namesakes.
    pub alternatives: Vec<Location>,
    /// What was assumed. `None` means that the answer is known.
    pub doubt: Option<String>,
}

impl Answer {
    pub fn known(best: Location) -> Self {
        Self { best, alternatives: Vec::new(), doubt: None }
    }

    /// From locations with the likeliest first.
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

    /// For a guess, one line on what was assumed and what else the text could be.
    pub fn note(&self) -> Option<String> {
        let doubt = self.doubt.as_ref()?.trim_end_matches('.');
        let mut note = format!("{doubt}: taken as {}", self.best.mention());
        let (positions, names): (Vec<_>, Vec<_>) =
            self.alternatives.iter().partition(|other| other.kind == Kind::Position);
        for other in names.into_iter().take(MOST_NAMES_IN_A_NOTE).chain(positions) {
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
