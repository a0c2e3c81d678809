//! Mouse reports in pixels (mode 1016), where the terminal has them.

use super::Mouse;
use super::capabilities::variable;
use super::event::InCell;

/// The answer to the query marks the point in the input from which reports are pixels.
pub(super) const SWITCH_ON: &str = "\x1b[?1016h\x1b[?1016$p";

pub(super) fn is_allowed() -> bool {
    variable("MAPGLASS_NO_PIXEL_MOUSE").is_empty()
}

/// A report whose column and row are really pixels.
pub(super) fn to_cells(mouse: Mouse, [width, height]: [u16; 2]) -> Mouse {
    let share = |pixel: u16, size: u16| (f64::from(pixel % size) + 0.5) / f64::from(size);
    Mouse {
        column: mouse.column / width,
        row: mouse.row / height,
        within: Some(InCell { across: share(mouse.column, width), down: share(mouse.row, height) }),
        ..mouse
    }
}
