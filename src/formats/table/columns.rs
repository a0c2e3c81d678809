//! Where in a row the position is.

/// Counted from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Columns {
    /// Or y and x.
    Pair {
        lat: usize,
        lon: usize,
    },
    One(usize),
}

impl Columns {
    pub fn both(self) -> [usize; 2] {
        match self {
            Self::Pair { lat, lon } => [lat, lon],
            Self::One(column) => [column; 2],
        }
    }
}

/// Of two numbers that do not say which is which.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Order {
    LatitudeFirst,
    LongitudeFirst,
}
