//! Mouse reports in pixels (mode 1016), where the terminal has them.

use crossterm::event::{Event, MouseEvent};

use super::capabilities::variable;
use super::event::{InCell, TerminalEvent};

/// The answer to the query marks the point in the input from which reports are pixels.
pub(super) const SWITCH_ON: &str = "\x1b[?1016h\x1b[?1016$p";

pub(super) fn is_allowed() -> bool {
    variable("MAPGLASS_NO_PIXEL_MOUSE").is_empty()
}

/// A report whose column and row are really pixels.
pub(super) fn to_cells(mouse: MouseEvent, [width, height]: [u16; 2]) -> TerminalEvent {
    let share = |pixel: u16, size: u16| (f64::from(pixel % size) + 0.5) / f64::from(size);
    let within = InCell { across: share(mouse.column, width), down: share(mouse.row, height) };
    let mouse = MouseEvent { column: mouse.column / width, row: mouse.row / height, ..mouse };
    TerminalEvent::Input { event: Event::Mouse(mouse), within: Some(within) }
}
