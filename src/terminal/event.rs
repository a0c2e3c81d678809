//! What the terminal tells the program.

/// Something that happened since the last look.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Event {
    Key(Key),
    Mouse(Mouse),
    /// Pasted text as it came, line breaks and control characters included.
    Paste(String),
    Resized,
    /// A reply changed the capabilities.
    Learned,
    /// Back from a suspend, with an empty screen.
    Resumed,
    /// Another thread used the [`Waker`](super::Waker).
    Woken,
    /// A hang-up or a fatal signal, with the exit code for it: 128 + its number.
    Ended(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Key {
    Char(char),
    /// The letter is in lower case.
    Ctrl(char),
    Enter,
    Tab,
    BackTab,
    Backspace,
    Delete,
    Esc,
    Home,
    End,
    PageUp,
    PageDown,
    Arrow(Direction),
    ShiftArrow(Direction),
    /// With Ctrl or Alt: desktops tend to keep one of the two for themselves.
    CtrlArrow(Direction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Left,
    Right,
    Up,
    Down,
}

/// A point in a cell, as shares of its width and height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct InCell {
    pub(crate) across: f64,
    pub(crate) down: f64,
}

/// A mouse report. Columns and rows count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mouse {
    pub(crate) kind: MouseKind,
    pub(crate) column: u16,
    pub(crate) row: u16,
    /// Where the terminal reports pixels.
    pub(crate) within: Option<InCell>,
}

/// Only the left button presses, drags and releases; the others just move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MouseKind {
    Move,
    Press,
    Drag,
    Release,
    WheelUp,
    WheelDown,
    WheelLeft,
    WheelRight,
}
