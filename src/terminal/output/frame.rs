//! What the encoder is given: a frame, and the limits on sending it.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

/// What to show. It starts at the screen's top left.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub cells: &'a Buffer,
    pub cursor: Option<Position>,
    /// The part that pans and that is sent last. It reaches the right edge.
    pub pane: Rect,
    /// The column and row of the panning picture at the pane's top left.
    pub corner: [i64; 2],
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
