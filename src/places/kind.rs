//! The kinds of place that a lookup can return.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Coordinates, with no name.
    Position,
    /// A pin that the user saved.
    Pin,
    /// A feature in one of the user's layers.
    Feature,
    /// A result from the geocoder that is of no other kind.
    Address,
    Town,
    Country,
    Continent,
    /// A country's first-level division, whatever it is called there.
    State,
    /// A division of a state.
    County,
    Sea,
    Lake,
    Island,
    /// A mountain range.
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
    /// The kinds in `geography.bin`, indexed by the number stored there.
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

    /// The name that `locate --json` prints.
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
