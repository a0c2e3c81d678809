//! What the encoder is given: a frame, and the limits on sending it.

use euclid::default::Point2D;
use ratatui::buffer::{Buffer, Cell, CellWidth};
use ratatui::layout::{Position, Rect};
use ratatui::style::Color;

use crate::graphics::{Picture, SEE_THROUGH};
use crate::terminal::protocol::Protocol;

/// What to show. It starts at the screen's top left.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub cells: &'a Buffer,
    pub cursor: Option<Position>,
    /// The part that pans and that is sent last. It reaches the right edge.
    pub pane: Rect,
    /// The column and row of the panning picture at the pane's top left.
    pub corner: [i64; 2],
    pub pixels: Option<Pixels<'a>>,
}

/// What shows through the pane.
#[derive(Clone, Copy)]
pub(crate) struct Pixels<'a> {
    pub picture: &'a Picture,
    pub protocol: Protocol,
}

/// What a cell of the pane is to the picture under it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Picture,
    /// Text on a ground of its own.
    Label,
    /// Text on the terminal's background, which covers no image.
    Panel,
}

impl Role {
    pub fn of(cell: &Cell) -> Self {
        match cell.bg {
            _ if cell.symbol().starts_with(SEE_THROUGH) => Self::Picture,
            Color::Reset => Self::Panel,
            _ => Self::Label,
        }
    }

    /// The second half of a wide letter goes with the first.
    pub fn at(cells: &Buffer, at: Position) -> Self {
        let left = at.x.checked_sub(1).map(|x| &cells[(x, at.y)]);
        let is_wide = |cell: &&Cell| cells[at].symbol() == " " && cell.symbol().cell_width() > 1;
        Self::of(left.filter(is_wide).unwrap_or(&cells[at]))
    }
}

/// The cell of the picture that lies at this place of the screen.
pub(super) fn cell_of(at: Position, pane: Rect, picture: &Picture) -> Point2D<i64> {
    picture.window().min + euclid::vec2(at.x - pane.x, at.y - pane.y).to_i64()
}

/// What the terminal understands.
#[derive(Clone, Copy, Default)]
pub(in crate::terminal) struct Controls {
    pub shifts: bool,
    pub synchronized: bool,
    pub status: bool,
}

/// How much of the pane a frame may carry. The rest is always sent whole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::terminal) enum Budget {
    Unlimited,
    /// Rows in full, up to about this many bytes.
    Rows(usize),
    /// A change too big for these bytes is sketched, and refined only if `refines`.
    Sketch {
        bytes: usize,
        refines: bool,
    },
}
