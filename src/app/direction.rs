//! The four directions in which the map is panned and the crosshair is moved.

use ratatui::layout::Offset;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Left,
    Right,
    Up,
    Down,
}

impl Direction {
    pub(super) fn one_cell(self) -> Offset {
        match self {
            Self::Left => Offset::new(-1, 0),
            Self::Right => Offset::new(1, 0),
            Self::Up => Offset::new(0, -1),
            Self::Down => Offset::new(0, 1),
        }
    }
}
