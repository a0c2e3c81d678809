//! What sort of thing a place is.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Coordinates, with no name.
    Position,
    Pin,
    /// From a file of the user's.
    Feature,
    /// Whatever else the geocoder finds.
    Address,
    Town,
    Country,
    Continent,
    /// A country's first division, whatever it is called there.
    State,
    /// A division of a state.
    County,
    Sea,
    Lake,
    Island,
    Range,
    Desert,
    /// A peninsula, a plain, a plateau and the like.
    Region,
    Peak,
    Cape,
    Falls,
    Pole,
    Airport,
}

impl Kind {
    /// By their numbers in `geography.bin`.
    pub(super) const STORED: [Self; 14] = [
        Self::Continent,
        Self::State,
        Self::County,
        Self::Sea,
        Self::Lake,
        Self::Island,
        Self::Range,
        Self::Desert,
        Self::Region,
        Self::Peak,
        Self::Cape,
        Self::Falls,
        Self::Pole,
        Self::Airport,
    ];

    /// As `locate --json` gives it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Position => "position",
            Self::Pin => "pin",
            Self::Feature => "feature",
            Self::Address => "address",
            Self::Town => "town",
            Self::Country => "country",
            Self::Continent => "continent",
            Self::State => "state",
            Self::County => "county",
            Self::Sea => "sea",
            Self::Lake => "lake",
            Self::Island => "island",
            Self::Range => "range",
            Self::Desert => "desert",
            Self::Region => "region",
            Self::Peak => "peak",
            Self::Cape => "cape",
            Self::Falls => "falls",
            Self::Pole => "pole",
            Self::Airport => "airport",
        }
    }
}
