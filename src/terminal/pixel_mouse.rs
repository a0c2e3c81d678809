//! Mouse reports in pixels (mode 1016), where the terminal has them.

use crossterm::event::{Event, MouseEvent};

use super::capabilities::{Capabilities, variable};
use super::event::{InCell, TerminalEvent};

/// The answer to the query marks the point in the input from which reports are pixels.
pub(super) const SWITCH_ON: &str = "\x1b[?1016h\x1b[?1016$p";
pub(super) const SWITCH_OFF: &str = "\x1b[?1016l";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PixelMouse {
    Off,
    /// Switched on, but reports in cells may still be on their way.
    Requested,
    On,
}

impl PixelMouse {
    pub(super) fn should_be_requested(self, capabilities: &Capabilities) -> bool {
        self == Self::Off
            && capabilities.pixel_mouse
            && capabilities.font_cell.is_some()
            && variable("MAPGLASS_NO_PIXEL_MOUSE").is_empty()
    }

    /// The report with its column and row in cells, whichever unit it came in.
    pub(super) fn to_cells(self, mouse: MouseEvent, capabilities: &Capabilities) -> TerminalEvent {
        let (Self::On, Some([width, height])) = (self, capabilities.font_cell) else {
            return Event::Mouse(mouse).into();
        };
        let share = |pixel: u16, size: u16| (f64::from(pixel % size) + 0.5) / f64::from(size);
        let within = InCell { across: share(mouse.column, width), down: share(mouse.row, height) };
        let mouse = MouseEvent { column: mouse.column / width, row: mouse.row / height, ..mouse };
        TerminalEvent::Input { event: Event::Mouse(mouse), within: Some(within) }
    }
}
