//! The encoder's input: a frame, the controls that the terminal understands, and the budget of
//! bytes.

use euclid::default::Point2D;
use ratatui::buffer::{Buffer, Cell, CellWidth};
use ratatui::layout::{Position, Rect};
use ratatui::style::Color;

use crate::graphics::{Picture, SEE_THROUGH_TEXT};
use crate::terminal::protocol::Protocol;

/// Everything to show on the screen. `cells` starts at the screen's top left corner.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub cells: &'a Buffer,
    /// Where to show the cursor, or `None` to hide it.
    pub cursor: Option<Position>,
    /// The area of the map, which pans and is sent last. It reaches the screen's right edge.
    pub pane: Rect,
    /// The map's own column and row at the pane's top left. Its change between two frames is how
    /// far the map was panned.
    pub corner: [i64; 2],
    pub pixels: Option<Pixels<'a>>,
}

impl Frame<'_> {
    /// The frame with its pane cut off at the screen's edges.
    pub(super) fn clipped(self) -> Self {
        Self { pane: self.pane.intersection(self.cells.area), ..self }
    }

    pub(super) fn protocol(self) -> Option<Protocol> {
        self.pixels.map(|pixels| pixels.protocol)
    }
}

/// An image of the map, which shows through the pane's see-through cells.
#[derive(Clone, Copy)]
pub(crate) struct Pixels<'a> {
    pub picture: &'a Picture,
    pub protocol: Protocol,
}

/// What a cell of the pane shows when the map is drawn in pixels.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CellRole {
    /// The picture shows through.
    Picture,
    /// Text with a background colour of its own.
    Label,
    /// Text on the terminal's default background, which does not hide an image under it.
    Panel,
}

impl CellRole {
    pub fn of(cell: &Cell) -> Self {
        if cell.symbol().starts_with(SEE_THROUGH_TEXT) {
            Self::Picture
        } else if cell.bg == Color::Reset {
            Self::Panel
        } else {
            Self::Label
        }
    }

    /// The role at a position. The second half of a wide character has the role of its first half.
    pub fn at_position(cells: &Buffer, position: Position) -> Self {
        let cell = &cells[position];
        if position.x > 0 && cell.symbol() == " " {
            let left = &cells[(position.x - 1, position.y)];
            if left.symbol().cell_width() > 1 {
                return Self::of(left);
            }
        }
        Self::of(cell)
    }
}

/// Converts a position on the screen to the picture's own column and row.
pub(super) fn picture_cell_at(position: Position, pane: Rect, picture: &Picture) -> Point2D<i64> {
    picture.window().min + euclid::vec2(position.x - pane.x, position.y - pane.y).to_i64()
}

/// The optional controls that the terminal understands.
#[derive(Clone, Copy, Default)]
pub(in crate::terminal) struct Controls {
    /// Scrolling a region, and inserting and deleting characters.
    pub shifts: bool,
    /// A line feed that keeps the cursor's column.
    pub line_feeds: bool,
    /// Synchronized output (mode 2026).
    pub synchronized: bool,
    /// Status queries, which the pacer uses to measure the link.
    pub status: bool,
}

/// How much of the pane a frame may send. Everything outside the pane is always sent in full.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::terminal) enum Budget {
    Unlimited,
    /// Send in full detail, up to about this many bytes. Sixel images stop after half as many.
    Rows(usize),
    /// If the change needs more than `bytes`, send a coarse sketch of it first. The detail follows
    /// only if `refines` is set. Cells and sixel images stop after about half of `bytes`, and leave
    /// the rest to the next frames.
    Sketch {
        bytes: usize,
        refines: bool,
    },
}
