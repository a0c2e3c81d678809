//! The types that each platform's reader delivers: events, and the terminal's replies to queries.

// The portable reader uses crossterm, which delivers no replies.
#![cfg_attr(any(not(unix), mapglass_portable), allow(dead_code))]

use crossterm::event::{Event, KeyModifiers, MouseEvent, MouseEventKind};
use euclid::default::Point2D;

/// A longer paste is cut off at this length.
pub(super) const MAX_PASTE_BYTES: usize = 64 * 1024;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Input {
    Event(Event),
    /// The mouse is to the left of the window or above it. crossterm's event cannot hold negative
    /// coordinates.
    MouseOutside(MouseReport),
    Reply(Reply),
}

/// A mouse event as the terminal reported it, before [`super::pixel_mouse`] converts it to cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct MouseReport {
    pub kind: MouseEventKind,
    pub modifiers: KeyModifiers,
    /// Counted from 0. The unit is cells or pixels, depending on the terminal's mode.
    pub position: Point2D<i32>,
}

impl From<MouseEvent> for MouseReport {
    fn from(MouseEvent { kind, column, row, modifiers }: MouseEvent) -> Self {
        Self { kind, modifiers, position: Point2D::new(column.into(), row.into()) }
    }
}

/// The terminal's answer to a query.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Reply {
    /// The primary device attributes (DA1), which list the terminal's features.
    Attributes {
        /// The reply was that of mosh, which claims to be a VT220 with no features at all.
        like_mosh: bool,
        clipboard: bool,
        sixel: bool,
    },
    /// The number of colours that a sixel image may have.
    SixelColors(u16),
    /// The terminal supports kitty's graphics protocol.
    Kitty,
    /// The terminal was told to show the image with this id, but no longer has it.
    ImageLost(u32),
    /// The cursor's column, counted from 1.
    CursorColumn(u16),
    /// Whether the terminal supports synchronized output (mode 2026).
    Synchronized(bool),
    /// Whether mouse reports are in pixels from here on, or `None` if the terminal has no such
    /// mode.
    PixelMouse(Option<bool>),
    /// The terminal has processed everything that was sent before a status query.
    Status,
    /// The width and height of a cell, in pixels.
    FontCell([u16; 2]),
    /// The width and height of the whole grid of cells, in pixels.
    TextArea([u16; 2]),
    Background([u8; 3]),
    /// The terminal's name and version.
    Name(String),
    /// tmux has said whether it sends UTF-8 to the terminal that is now attached.
    TmuxClient {
        is_utf8: bool,
    },
    /// The terminal has shown that it supports 24-bit colour.
    TrueColor,
}
