//! The state of an open prompt: a line to type in, above a list of choices.

use std::ops::Range;

use ratatui::layout::{Rect, Size};
use tui_input::{Input, InputRequest};
use unicode_width::UnicodeWidthStr;

use crate::app::layout::Layout;
use crate::app::page::{FRAME_HEIGHT, FRAME_WIDTH};
use crate::app::prompt::{Choice, Choices, Prompt};
use crate::text::wrapped;

const WIDTH: u16 = 76;
/// If the map is narrower than this, the menu covers the sidebar too.
const MIN_WIDTH: u16 = 37;
const MAX_SPOT_MENU_WIDTH: usize = 44;
const MAX_VISIBLE_ROWS: usize = 12;
/// A list whose rows are marked on the map takes at most this percentage of the map's height.
const MARKED_LIST_PERCENT: usize = 40;
const MIN_MARKED_ROWS: usize = 3;

/// How large a menu is, and what it shows.
pub(crate) struct MenuShape {
    /// The area in which the menu is placed.
    pub room: Rect,
    /// The size includes the frame.
    pub size: Size,
    /// The indices of the choices that are in sight.
    pub rows: Range<usize>,
    /// The lines of the message under them.
    pub message: Vec<String>,
}

pub(crate) struct Menu<A> {
    pub prompt: Prompt,
    pub input: Input,
    pub choices: Choices<A>,
    /// Whether the text has changed since the choices were computed.
    pub(super) is_stale: bool,
}

impl<A> Menu<A> {
    pub(super) fn new(prompt: Prompt, text: String) -> Self {
        Self { prompt, input: Input::new(text), choices: Choices::default(), is_stale: true }
    }

    pub fn text(&self) -> &str {
        self.input.value().trim()
    }

    pub fn selected(&self) -> Option<&Choice<A>> {
        self.choices.rows.get(self.choices.selected)
    }

    pub fn shape(&self, layout: &Layout) -> MenuShape {
        let choices = &self.choices;
        let room = layout.room_for(Size::new(MIN_WIDTH, u16::MAX));
        let height = usize::from(room.height);
        let width = self.wanted_width().min(room.width);
        let mut message = Vec::new();
        if !choices.message.is_empty() {
            message = wrapped(&choices.message, width.saturating_sub(FRAME_WIDTH).into());
        }
        let fixed_rows = FRAME_HEIGHT + usize::from(self.prompt.is_typed());
        if choices.has_marks() {
            // In a low window, the places matter more than the note on what was searched.
            message.truncate(height.saturating_sub(fixed_rows + MIN_MARKED_ROWS));
        }
        let other_rows = fixed_rows + message.len();
        let max_rows = if matches!(self.prompt, Prompt::Notation | Prompt::Spot) {
            // These two lists are short, and are of most use when they show whole.
            usize::MAX
        } else if choices.has_marks() {
            (height * MARKED_LIST_PERCENT / 100).clamp(MIN_MARKED_ROWS, MAX_VISIBLE_ROWS)
        } else {
            MAX_VISIBLE_ROWS
        };
        let shown = choices.rows.len().min(max_rows).min(height.saturating_sub(other_rows));
        // The list scrolls just far enough to show the selected row.
        let first = (choices.selected + 1).saturating_sub(shown).min(choices.rows.len());
        let size = Size::new(width, (shown + other_rows).min(height) as u16);
        MenuShape { room, size, rows: first..first + shown, message }
    }

    /// The context menu is only as wide as its rows need. All other menus have the same width.
    fn wanted_width(&self) -> u16 {
        /// The frame, and the key that is shown after a label.
        const EXTRA_WIDTH: usize = 7;
        const WIDTH_WITHOUT_ROWS: usize = 24;
        if self.prompt != Prompt::Spot {
            return WIDTH;
        }
        let widest = self.choices.rows.iter().map(|row| row.label.width() + EXTRA_WIDTH).max();
        widest.unwrap_or(WIDTH_WITHOUT_ROWS).min(MAX_SPOT_MENU_WIDTH) as u16
    }

    pub(super) fn edit(&mut self, edit: InputRequest) {
        self.is_stale |= self.input.handle(edit).is_some_and(|change| change.value);
    }

    /// Replaces the choices. If the text has not changed, the selection stays where it is.
    pub(super) fn fill(&mut self, choices: Choices<A>) {
        let earlier = std::mem::replace(&mut self.choices, choices);
        if !std::mem::take(&mut self.is_stale) {
            self.choices.selected = earlier.selected;
        }
        self.move_selection(0);
    }

    /// Moves the selection down by this many rows, and keeps it within the list. Moving by 0 only
    /// does the latter.
    pub(super) fn move_selection(&mut self, rows: isize) {
        let last = self.choices.rows.len().saturating_sub(1);
        self.choices.selected = self.choices.selected.saturating_add_signed(rows).min(last);
    }
}
