//! Text in a frame that scrolls: the help and the inspector. A page is laid out here, and not
//! where it is drawn, because its length decides how far it can scroll.

use crossterm::event::KeyEvent;
use ratatui::layout::Rect;

/// The frame takes a border and a space on each side.
pub(super) const FRAME_WIDTH: u16 = 4;
pub(super) const FRAME_HEIGHT: usize = 2;
/// The width of the column in which a [`Row::Definition`] shows its term.
pub(crate) const TERM_WIDTH: u16 = 15;

/// One row of a page. `aside` is a quiet text at the row's right end, and `copies` is the text
/// that a click on the row copies.
pub(crate) enum Row {
    Blank,
    Heading {
        text: String,
        aside: String,
        copies: Option<String>,
    },
    /// A key or another term of the help, with its meaning.
    Definition {
        term: String,
        text: String,
        aside: String,
        click_presses: Option<KeyEvent>,
    },
    /// An attribute of a feature. `name` is already padded to its column's width.
    Attribute {
        name: String,
        value: String,
        copies: String,
    },
}

impl Row {
    pub(super) fn heading(text: &str) -> Self {
        Self::Heading { text: text.into(), aside: String::new(), copies: None }
    }
}

pub(crate) struct Page {
    pub title: String,
    /// Where the page lies on the screen, frame included.
    pub area: Rect,
    pub rows: Vec<Row>,
    /// Whether a line to type in stands above the rows.
    pub has_search_line: bool,
}

impl Page {
    /// How many rows show at a time.
    pub fn visible_rows(&self) -> usize {
        let other_rows = FRAME_HEIGHT + usize::from(self.has_search_line);
        usize::from(self.area.height).saturating_sub(other_rows)
    }

    /// How many rows do not fit, which is how far the page can scroll.
    pub fn overflow(&self) -> usize {
        self.rows.len().saturating_sub(self.visible_rows())
    }
}
