//! How the pointer's position is written for showing and copying.

use crate::notation::Notation;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wording {
    In(Notation),
    /// x and y in the present world CS.
    World,
}

impl Default for Wording {
    fn default() -> Self {
        Self::In(Notation::default())
    }
}

impl Wording {
    pub fn all() -> Vec<Self> {
        let mut all = Notation::NAMED.map(Self::In).to_vec();
        all.insert(1, Self::World);
        all
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().into_iter().find(|wording| wording.name() == name)
    }

    /// As it is remembered.
    pub fn name(self) -> &'static str {
        match self {
            Self::In(notation) => notation.name(),
            Self::World => "xy",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::In(notation) => notation.title(),
            Self::World => "x,y",
        }
    }
}
