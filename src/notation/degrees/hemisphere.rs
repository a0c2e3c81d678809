//! The letters and words for the four hemispheres.

use crate::notation::axis::Axis;

/// The hemisphere that is written beside an angle, such as the N of `48.858N`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hemisphere {
    North,
    South,
    East,
    West,
}

impl Hemisphere {
    pub const ALL: [Self; 4] = [Self::North, Self::South, Self::East, Self::West];

    /// Parses a hemisphere's English letter or name. The `language` module has the other languages.
    pub fn parse(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|hemisphere| {
            word.eq_ignore_ascii_case(hemisphere.letter())
                || word.eq_ignore_ascii_case(hemisphere.name())
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::North => "north",
            Self::South => "south",
            Self::East => "east",
            Self::West => "west",
        }
    }

    pub fn letter(self) -> &'static str {
        match self {
            Self::North => "N",
            Self::South => "S",
            Self::East => "E",
            Self::West => "W",
        }
    }

    pub fn axis(self) -> Axis {
        match self {
            Self::North | Self::South => Axis::Latitude,
            Self::East | Self::West => Axis::Longitude,
        }
    }

    /// Whether angles in this hemisphere are negative.
    pub fn is_negative(self) -> bool {
        matches!(self, Self::South | Self::West)
    }
}
