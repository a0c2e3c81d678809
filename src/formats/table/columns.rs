//! Describes which columns of a table hold the position, and in which order.

/// The columns that hold the position, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Columns {
    /// Separate columns for latitude and longitude, or for y and x in a projected CRS.
    Pair { lat: usize, lon: usize },
    /// One column whose cells each hold a whole position or geometry.
    One(usize),
}

impl Columns {
    /// The latitude and longitude columns. A single column is returned twice.
    pub fn both(self) -> [usize; 2] {
        match self {
            Self::Pair { lat, lon } => [lat, lon],
            Self::One(column) => [column; 2],
        }
    }
}

/// The order of two numbers that are not labelled as latitude and longitude.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Order {
    LatitudeFirst,
    LongitudeFirst,
}
