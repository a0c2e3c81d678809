//! Text in a frame that scrolls. It is laid out here, since its length limits the scrolling.

use crossterm::event::KeyEvent;
use ratatui::layout::Rect;

/// A border and a space on each side.
pub(super) const FRAME_WIDTH: u16 = 4;
pub(super) const FRAME_HEIGHT: usize = 2;

/// A click on a row copies what it `copies`.
pub(crate) enum Row {
    Blank,
    Heading {
        text: String,
        aside: String,
        copies: Option<String>,
    },
    /// Each key with its name.
    Keys {
        keys: Vec<(&'static str, KeyEvent)>,
        meaning: &'static str,
    },
    /// `name` comes padded to its column's width.
    Attribute {
        name: String,
        value: String,
        copies: String,
    },
}

pub(crate) struct Page {
    pub title: &'static str,
    /// With the frame.
    pub area: Rect,
    /// Side by side, equally wide.
    pub columns: Vec<Vec<Row>>,
}

impl Page {
    /// How many rows do not fit.
    pub fn overflow(&self) -> usize {
        (framed_height(&self.columns)).saturating_sub(self.area.height.into())
    }
}

pub(super) fn framed_height(columns: &[Vec<Row>]) -> usize {
    columns.iter().map(Vec::len).max().unwrap_or(0) + FRAME_HEIGHT
}
