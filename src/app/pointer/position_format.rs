//! How the pointer's position is written for showing and copying.

use crate::notation::Notation;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PositionFormat {
    /// Latitude and longitude in a notation such as decimal degrees or MGRS.
    Geodetic(Notation),
    /// x and y in the current world coordinate system.
    World,
}

impl Default for PositionFormat {
    fn default() -> Self {
        Self::Geodetic(Notation::default())
    }
}

impl PositionFormat {
    /// All formats in the order of the menu, where x and y come second.
    pub fn all() -> Vec<Self> {
        let mut all = Notation::NAMED.map(Self::Geodetic).to_vec();
        all.insert(1, Self::World);
        all
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().into_iter().find(|format| format.name() == name)
    }

    /// The name that is stored in the remembered state.
    pub fn name(self) -> &'static str {
        match self {
            Self::Geodetic(notation) => notation.name(),
            Self::World => "xy",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Geodetic(notation) => notation.title(),
            Self::World => "x,y",
        }
    }
}
