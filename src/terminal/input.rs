//! What a platform's reader delivers.

// crossterm's reader delivers no replies.
#![cfg_attr(any(not(unix), mapglass_portable), allow(dead_code))]

use crossterm::event::{Event, KeyModifiers, MouseEvent, MouseEventKind};
use euclid::default::Point2D;

/// In bytes. The rest of a paste is dropped.
pub(super) const LONGEST_PASTE: usize = 64 * 1024;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Input {
    Event(Event),
    /// Left of the window or above it, which crossterm's event cannot say.
    MouseOutside(MouseReport),
    Reply(Reply),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct MouseReport {
    pub kind: MouseEventKind,
    pub modifiers: KeyModifiers,
    /// From 0, in cells or in pixels.
    pub at: Point2D<i32>,
}

impl From<MouseEvent> for MouseReport {
    fn from(MouseEvent { kind, column, row, modifiers }: MouseEvent) -> Self {
        Self { kind, modifiers, at: Point2D::new(column.into(), row.into()) }
    }
}

/// The terminal's answer to a query.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Reply {
    /// DA1. mosh claims a VT220 with no features at all.
    Attributes {
        like_mosh: bool,
        clipboard: bool,
        sixel: bool,
    },
    SixelColors(u16),
    /// It has kitty's graphics.
    Kitty,
    /// It was told to show an image that it does not hold.
    ImageLost(u32),
    /// Counted from 1.
    CursorColumn(u16),
    Synchronized(bool),
    /// Whether mouse reports are in pixels from here on; `None` if they never can be.
    PixelMouse(Option<bool>),
    /// Everything sent before a status query has been processed.
    Status,
    FontCell([u16; 2]),
    /// Width and height in pixels.
    TextArea([u16; 2]),
    Background([u8; 3]),
    Name(String),
    TrueColor,
}
