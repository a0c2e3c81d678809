//! What a search finds.

use crate::coords::{Bounds, LatLon};

/// A town or a country.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Place {
    pub name: String,
    /// What tells it from its namesakes: "Colorado, US", or "country".
    pub context: String,
    pub position: LatLon,
    /// A country's main landmass and what lies near it.
    pub extent: Option<Bounds>,
    pub population: u32,
    pub fit: Fit,
}

/// How well a place matches what was typed, worst first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Fit {
    Typo,
    /// The name, or the qualifier after it, is not typed to its end.
    Prefix,
    Exact,
}

impl Fit {
    pub(super) fn worse(self, other: Self) -> Self {
        if other < self { other } else { self }
    }
}
