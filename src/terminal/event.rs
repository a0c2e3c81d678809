//! What the terminal tells the program: crossterm's events, and what they cannot say.

use crossterm::event::Event;

/// Something that happened since the last look.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TerminalEvent {
    /// A key, the mouse, a resize, a paste or a change of focus. Keys are never
    /// releases, and pasted text keeps its line breaks and control characters.
    Input {
        event: Event,
        /// Where in its cell the mouse is, if the terminal reports pixels.
        within: Option<InCell>,
    },
    /// A reply changed the capabilities.
    Learned,
    /// Back from a suspend, with an empty screen.
    Resumed,
    /// Another thread used the [`Waker`](super::Waker).
    Woken,
    /// A hang-up or a fatal signal, with the exit code for it: 128 + its number.
    Ended(u8),
}

impl From<Event> for TerminalEvent {
    fn from(event: Event) -> Self {
        Self::Input { event, within: None }
    }
}

/// A point in a cell, as shares of its width and height. They are negative for a mouse that
/// has been dragged out of the window, past that cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct InCell {
    pub(crate) across: f64,
    pub(crate) down: f64,
}

impl InCell {
    pub(crate) fn is_outside(self) -> bool {
        self.across < 0.0 || self.down < 0.0
    }
}
