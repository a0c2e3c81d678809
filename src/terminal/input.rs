//! What a platform's reader delivers.

// crossterm's reader delivers no replies.
#![cfg_attr(any(not(unix), mapglass_portable), allow(dead_code))]

use crossterm::event::Event;

/// In bytes. The rest of a paste is dropped.
pub(super) const LONGEST_PASTE: usize = 64 * 1024;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Input {
    Event(Event),
    Reply(Reply),
}

/// The terminal's answer to a query.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Reply {
    /// DA1. mosh claims a VT220 with no features at all.
    Attributes {
        like_mosh: bool,
        clipboard: bool,
    },
    /// Counted from 1.
    CursorColumn(u16),
    Synchronized(bool),
    /// Whether mouse reports are in pixels from here on; `None` if they never can be.
    PixelMouse(Option<bool>),
    /// Everything sent before a status query has been processed.
    Status,
    FontCell([u16; 2]),
    Background([u8; 3]),
    Name(String),
    TrueColor,
}
