//! The events that the terminal delivers to the program: crossterm's events, and a few that
//! crossterm has no type for.

use crossterm::event::Event;

/// One event from [`Terminal::events`](super::Terminal::events).
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TerminalEvent {
    /// A key, the mouse, a resize, a paste or a change of focus. Key releases are never reported.
    /// Pasted text keeps its line breaks and control characters.
    Input {
        event: Event,
        /// Where in its cell the mouse is, if the terminal reports pixels. It is also set if the
        /// mouse is left of the window or above it.
        within: Option<CellOffset>,
    },
    /// A reply from the terminal changed what is known of its capabilities.
    CapabilitiesChanged,
    /// The program has come back from being suspended, and the screen is empty.
    Resumed,
    /// Another thread used the [`Waker`](super::channel::Waker).
    Woken,
    /// The terminal hung up, or a fatal signal arrived. Holds the exit code, which is 128 plus the
    /// signal's number.
    Ended(u8),
}

impl From<Event> for TerminalEvent {
    fn from(event: Event) -> Self {
        Self::Input { event, within: None }
    }
}

/// The mouse's offset from the top left of its cell, as fractions of the cell's width and height. A
/// fraction is negative if the mouse has been dragged past the window's left or top edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CellOffset {
    pub(crate) across: f64,
    pub(crate) down: f64,
}

impl CellOffset {
    pub(crate) fn is_outside(self) -> bool {
        self.across < 0.0 || self.down < 0.0
    }
}
