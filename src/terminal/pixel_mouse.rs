//! Mouse reports in pixels (mode 1016), only where they are proven to agree with the cells.
//!
//! A terminal may round a fractional cell size, or report in another unit than it states that
//! in. So the cells must fill the text area exactly, and the first report in pixels must lie
//! where the last one in cells did.

use crossterm::event::{Event, MouseEvent, MouseEventKind};
use euclid::default::{Point2D, Size2D};

use super::event::{InCell, TerminalEvent};
use super::input::MouseReport;

/// The answer to the query marks the point in the input from which the unit is the new one.
const SWITCH_ON: &str = "\x1b[?1016h\x1b[?1016$p";
/// The two modes exclude each other in xterm, which would fall back to neither.
const SWITCH_BACK: &str = "\x1b[?1016l\x1b[?1006h\x1b[?1016$p";
pub(super) const SWITCH_OFF: &str = "\x1b[?1016l";

/// From this column on, a wrong unit is off by more than a mouse moves between two reports.
const TELLING_COLUMN: i32 = 16;
const MOST_MOVED: i32 = 2;
/// A quick mouse can fail the comparison, so it is made again.
const MOST_TRIES: u8 = 4;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Unit {
    #[default]
    Cells,
    /// Asked for, but reports in cells may still be on their way.
    PixelsSoon,
    PixelsOnTrial,
    Pixels,
    /// The other way round.
    CellsSoon,
}

#[derive(Default)]
pub(super) struct PixelMouse {
    unit: Unit,
    /// In pixels, while it is known to be exact.
    cell: Option<Size2D<i32>>,
    last_cell: Point2D<i32>,
    tries: u8,
    /// What is to be sent to the terminal.
    request: Option<&'static str>,
}

impl PixelMouse {
    pub(super) fn take_request(&mut self) -> Option<&'static str> {
        self.request.take()
    }

    /// `None` while pixels cannot be trusted. Another size needs another proof.
    pub(super) fn set_exact_cell(&mut self, cell: Option<[u16; 2]>) {
        let cell = cell.map(|[width, height]| Size2D::new(width.into(), height.into()));
        if std::mem::replace(&mut self.cell, cell) != cell {
            self.tries = 0;
            self.switch_back();
        }
    }

    /// The terminal has said in which unit it reports from here on.
    pub(super) fn confirm(&mut self, is_in_pixels: bool) {
        self.unit = match (self.unit, is_in_pixels) {
            (Unit::PixelsSoon, true) => Unit::PixelsOnTrial,
            (Unit::PixelsSoon | Unit::CellsSoon, false) => Unit::Cells,
            (unit, _) => unit,
        };
    }

    /// The event with its column and row in cells, whichever unit it came in.
    pub(super) fn event_of(&mut self, report: MouseReport) -> TerminalEvent {
        let in_pixels = self.cell.map(|cell| {
            let at = report.at.to_f64() + Size2D::splat(0.5);
            Point2D::new(at.x / f64::from(cell.width), at.y / f64::from(cell.height))
        });
        if let (Unit::PixelsOnTrial, Some(at)) = (self.unit, in_pixels) {
            let moved = (at.floor().to_i32() - self.last_cell).abs();
            if moved.x.max(moved.y) <= MOST_MOVED {
                self.unit = Unit::Pixels
            } else {
                self.switch_back()
            }
        }
        let exact = in_pixels.filter(|_| self.unit == Unit::Pixels);
        self.last_cell = match (self.unit, exact) {
            (_, Some(at)) => at.floor().to_i32(),
            (Unit::Cells | Unit::PixelsSoon, _) => report.at,
            _ => self.last_cell,
        };
        let is_telling = report.kind == MouseEventKind::Moved && report.at.x >= TELLING_COLUMN;
        if self.unit == Unit::Cells && is_telling && self.cell.is_some() && self.tries < MOST_TRIES
        {
            self.unit = Unit::PixelsSoon;
            self.request = Some(SWITCH_ON);
            self.tries += 1;
        }
        let cell = self.last_cell.clamp(Point2D::zero(), Point2D::splat(u16::MAX.into()));
        let outside =
            (cell != self.last_cell).then(|| self.last_cell.to_f64() + Size2D::splat(0.5));
        let within = exact.or(outside).map(|at| at - cell.to_f64());
        let MouseReport { kind, modifiers, .. } = report;
        TerminalEvent::Input {
            event: Event::Mouse(MouseEvent {
                kind,
                column: cell.x as u16,
                row: cell.y as u16,
                modifiers,
            }),
            within: within.map(|offset| InCell { across: offset.x, down: offset.y }),
        }
    }

    fn switch_back(&mut self) {
        if !matches!(self.unit, Unit::Cells | Unit::CellsSoon) {
            self.unit = Unit::CellsSoon;
            self.request = Some(SWITCH_BACK);
        }
    }
}

#[cfg(test)]
mod tests {
    use crossterm::event::KeyModifiers;

    use super::*;

    fn moved_to(mouse: &mut PixelMouse, x: i32, y: i32) -> (u16, u16, Option<InCell>) {
        let kind = MouseEventKind::Moved;
        let modifiers = KeyModifiers::NONE;
        match mouse.event_of(MouseReport { kind, modifiers, at: Point2D::new(x, y) }) {
            TerminalEvent::Input { event: Event::Mouse(event), within } => {
                (event.column, event.row, within)
            }
            other => panic!("{other:?}"),
        }
    }

    fn on_trial() -> PixelMouse {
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
        let mut mouse = on_trial();
        assert_eq!(
            moved_to(&mut mouse, 412, 112),
            (41, 5, Some(InCell { across: 0.25, down: 0.625 }))
        );
        assert_eq!(
            moved_to(&mut mouse, -13, 112),
            (0, 5, Some(InCell { across: -1.25, down: 0.625 }))
        );
        assert_eq!(mouse.take_request(), None);
    }

    #[test]
    fn pixels_in_another_unit_never_move_the_pointer() {
        for [x, y] in [[206, 56], [824, 224]] {
            let mut mouse = on_trial();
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
