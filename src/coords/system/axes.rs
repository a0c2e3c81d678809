//! The directions in which the two coordinates of a system grow.

use euclid::{Transform2D, Vector2D};

use crate::coords::World;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    East,
    West,
    North,
    South,
}

impl Direction {
    /// Reads a lower-case initial, as in PROJ's `+axis=wsu`.
    fn from_letter(letter: char) -> Option<Self> {
        [Self::East, Self::West, Self::North, Self::South]
            .into_iter()
            .find(|direction| direction.name().starts_with(letter))
    }

    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        Self::from_letter(name.chars().next()?).filter(|direction| direction.name() == name)
    }

    fn name(self) -> &'static str {
        match self {
            Self::East => "east",
            Self::West => "west",
            Self::North => "north",
            Self::South => "south",
        }
    }

    /// One step in this direction, as a distance east and a distance north.
    fn step(self) -> Vector2D<f64, World> {
        match self {
            Self::East => Vector2D::new(1.0, 0.0),
            Self::West => Vector2D::new(-1.0, 0.0),
            Self::North => Vector2D::new(0.0, 1.0),
            Self::South => Vector2D::new(0.0, -1.0),
        }
    }
}

/// The directions of x and y, which are always at right angles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Axes {
    x: Direction,
    y: Direction,
}

impl Axes {
    pub(crate) const EAST_NORTH: Self = Self { x: Direction::East, y: Direction::North };
    /// The axes of a screen, and of `web`.
    pub(crate) const EAST_SOUTH: Self = Self { x: Direction::East, y: Direction::South };
    pub(super) const NORTH_EAST: Self = Self { x: Direction::North, y: Direction::East };

    /// Returns `None` if the two directions are parallel.
    pub(super) fn new(x: Direction, y: Direction) -> Option<Self> {
        (x.step().dot(y.step()) == 0.0).then_some(Self { x, y })
    }

    /// Reads the initials of the directions, such as `ws`. A third letter, for heights, is skipped.
    pub(super) fn from_letters(letters: &str) -> Option<Self> {
        let mut directions = letters.chars().map(Direction::from_letter);
        Self::new(directions.next()??, directions.next()??)
    }

    pub(super) fn letters(self) -> String {
        [self.x, self.y].iter().map(|direction| &direction.name()[..1]).collect()
    }

    /// The axes in the order in which GIS files store coordinates. Like GDAL, this puts an easting
    /// before a northing, and leaves every other pair as the system lists it.
    pub(super) fn in_gis_order(self) -> Self {
        if self == Self::NORTH_EAST { Self::EAST_NORTH } else { self }
    }

    /// Converts x and y to distances east and north.
    pub(crate) fn to_east_north(self) -> Transform2D<f64, World, World> {
        let x = self.x.step();
        let y = self.y.step();
        Transform2D::new(x.x, x.y, y.x, y.y, 0.0, 0.0)
    }

    /// The inverse of [`Self::to_east_north`].
    pub(crate) fn to_xy(self) -> Transform2D<f64, World, World> {
        let x = self.x.step();
        let y = self.y.step();
        Transform2D::new(x.x, y.x, x.y, y.y, 0.0, 0.0)
    }

    /// The directions in words, such as "x west, y south". `None` for the usual east and north.
    pub(crate) fn remark(self) -> Option<String> {
        (self != Self::EAST_NORTH).then(|| format!("x {}, y {}", self.x.name(), self.y.name()))
    }
}
