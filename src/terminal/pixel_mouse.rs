//! Switches mouse reports from cells to pixels (mode 1016), if the pixels can be trusted.
//!
//! A terminal may round a fractional cell size, or may report the mouse in a different kind of
//! pixel than the cell size. So there are two checks. The cells must fill the text area exactly,
//! and the first report in pixels must be close to the last report in cells.

use crossterm::event::{Event, MouseEvent, MouseEventKind};
use euclid::default::{Point2D, Size2D};

use super::event::{CellOffset, TerminalEvent};
use super::input::MouseReport;

/// Switches to pixels, and then queries the mode. The reply marks the point in the input from which
/// reports are in the new unit.
const SWITCH_ON: &str = "\x1b[?1016h\x1b[?1016$p";
/// Switches back to cells. In xterm, mode 1016 replaces the SGR reports of mode 1006, so those have
/// to be switched on again.
const SWITCH_BACK: &str = "\x1b[?1016l\x1b[?1006h\x1b[?1016$p";
pub(super) const SWITCH_OFF: &str = "\x1b[?1016l";

/// The check is made only from this column on. Nearer to the left edge, the error from a wrong unit
/// could pass for a small movement of the mouse.
const MIN_CHECK_COLUMN: i32 = 16;
/// How many cells the mouse may move between the two reports that are compared.
const MAX_CELLS_MOVED: i32 = 2;
/// A fast movement can fail the check too, so it is tried several times.
const MAX_TRIES: u8 = 4;

/// The unit of the mouse reports, including the steps of switching from one to the other.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Unit {
    #[default]
    Cells,
    /// Pixels have been requested, but reports in cells may still be on their way.
    SwitchingToPixels,
    /// Reports are in pixels, and the next one will be checked.
    UncheckedPixels,
    Pixels,
    /// Cells have been requested, but reports in pixels may still be on their way.
    SwitchingToCells,
}

/// Converts mouse reports to events, and decides when to switch the unit.
#[derive(Default)]
pub(super) struct PixelMouse {
    unit: Unit,
    /// The size of a cell in pixels, if that is known exactly.
    cell: Option<Size2D<i32>>,
    /// The cell of the last report that could be trusted.
    last_cell: Point2D<i32>,
    tries: u8,
    /// An escape sequence that the caller has yet to send to the terminal.
    request: Option<&'static str>,
}

impl PixelMouse {
    pub(super) fn take_request(&mut self) -> Option<&'static str> {
        self.request.take()
    }

    /// Sets the cell size, or `None` if it is not known exactly. After a change, the reports in
    /// pixels have to pass the check again.
    pub(super) fn set_exact_cell(&mut self, cell: Option<[u16; 2]>) {
        let cell = cell.map(|[width, height]| Size2D::new(width.into(), height.into()));
        if std::mem::replace(&mut self.cell, cell) != cell {
            self.tries = 0;
            self.switch_back();
        }
    }

    /// Handles the terminal's reply that says which unit it uses from here on.
    pub(super) fn confirm(&mut self, is_in_pixels: bool) {
        self.unit = match (self.unit, is_in_pixels) {
            (Unit::SwitchingToPixels, true) => Unit::UncheckedPixels,
            (Unit::SwitchingToPixels | Unit::SwitchingToCells, false) => Unit::Cells,
            (unit, _) => unit,
        };
    }

    /// Converts a report in either unit to an event whose column and row are in cells.
    pub(super) fn convert(&mut self, report: MouseReport) -> TerminalEvent {
        let exact = self.exact_position(report);
        if let Some(exact) = exact {
            self.last_cell = exact.floor().to_i32();
        } else if matches!(self.unit, Unit::Cells | Unit::SwitchingToPixels) {
            self.last_cell = report.position;
        }
        self.try_switching_to_pixels(report);

        // crossterm's event cannot hold a cell outside the window. The nearest cell stands in for
        // it, and the offset says how far outside the mouse is.
        let cell = self.last_cell.clamp(Point2D::zero(), Point2D::splat(u16::MAX.into()));
        let is_outside = cell != self.last_cell;
        let outside = is_outside.then(|| self.last_cell.to_f64() + Size2D::splat(0.5));
        let offset = exact.or(outside).map(|position| position - cell.to_f64());
        let MouseReport { kind, modifiers, .. } = report;
        TerminalEvent::Input {
            event: Event::Mouse(MouseEvent {
                kind,
                column: cell.x as u16,
                row: cell.y as u16,
                modifiers,
            }),
            within: offset.map(|offset| CellOffset { across: offset.x, down: offset.y }),
        }
    }

    /// The mouse's position in fractions of cells, if the report is in pixels that can be trusted.
    /// The first report in pixels is checked here.
    fn exact_position(&mut self, report: MouseReport) -> Option<Point2D<f64>> {
        let cell = self.cell?.to_f64();
        let pixel_center = report.position.to_f64() + Size2D::splat(0.5);
        let position = Point2D::new(pixel_center.x / cell.width, pixel_center.y / cell.height);
        if self.unit == Unit::UncheckedPixels {
            let moved = (position.floor().to_i32() - self.last_cell).abs();
            if moved.x.max(moved.y) <= MAX_CELLS_MOVED {
                self.unit = Unit::Pixels;
            } else {
                self.switch_back();
            }
        }
        (self.unit == Unit::Pixels).then_some(position)
    }

    /// Requests pixels if this report in cells is a good one to check them against.
    fn try_switching_to_pixels(&mut self, report: MouseReport) {
        let may_try = self.unit == Unit::Cells && self.cell.is_some() && self.tries < MAX_TRIES;
        if may_try && report.kind == MouseEventKind::Moved && report.position.x >= MIN_CHECK_COLUMN
        {
            self.unit = Unit::SwitchingToPixels;
            self.request = Some(SWITCH_ON);
            self.tries += 1;
        }
    }

    fn switch_back(&mut self) {
        if !matches!(self.unit, Unit::Cells | Unit::SwitchingToCells) {
            self.unit = Unit::SwitchingToCells;
            self.request = Some(SWITCH_BACK);
        }
    }
}

#[cfg(test)]
mod tests {
    use crossterm::event::KeyModifiers;

    use super::*;

    fn moved_to(mouse: &mut PixelMouse, x: i32, y: i32) -> (u16, u16, Option<CellOffset>) {
        let kind = MouseEventKind::Moved;
        let modifiers = KeyModifiers::NONE;
        match mouse.convert(MouseReport { kind, modifiers, position: Point2D::new(x, y) }) {
            TerminalEvent::Input { event: Event::Mouse(event), within } => {
                (event.column, event.row, within)
            }
            other => panic!("{other:?}"),
        }
    }

    /// A mouse with cells of 10×20 pixels that was last at cell (41, 5), and has just switched to
    /// pixels.
    fn just_switched() -> PixelMouse {
        let mut mouse = PixelMouse::default();
        mouse.set_exact_cell(Some([10, 20]));
        assert_eq!(moved_to(&mut mouse, 40, 5), (40, 5, None));
        assert_eq!(mouse.take_request(), Some(SWITCH_ON));
        assert_eq!(moved_to(&mut mouse, 41, 5), (41, 5, None), "still in cells");
        mouse.confirm(true);
        mouse
    }

    #[test]
    fn pixels_that_agree_with_the_cells_are_used() {
        let mut mouse = just_switched();
        assert_eq!(
            moved_to(&mut mouse, 412, 112),
            (41, 5, Some(CellOffset { across: 0.25, down: 0.625 }))
        );
        assert_eq!(
            moved_to(&mut mouse, -13, 112),
            (0, 5, Some(CellOffset { across: -1.25, down: 0.625 }))
        );
        assert_eq!(mouse.take_request(), None);
    }

    #[test]
    fn pixels_in_another_unit_never_move_the_pointer() {
        for [x, y] in [[206, 56], [824, 224]] {
            let mut mouse = just_switched();
            assert_eq!(
                [moved_to(&mut mouse, x, y), moved_to(&mut mouse, x + 9, y)],
                [(41, 5, None); 2]
            );
            assert_eq!(mouse.take_request(), Some(SWITCH_BACK));
            mouse.confirm(false);
            assert_eq!(moved_to(&mut mouse, 3, 4), (3, 4, None));
        }
    }
}
