//! Moving the map and the pointer.

use std::time::{Duration, Instant};

use ratatui::layout::Position;

use super::action::Direction;
use super::{App, Effect, Panel};

const DOUBLE_CLICK: Duration = Duration::from_millis(400);

/// The mouse button is down on the map.
pub(super) struct Grab {
    /// The cell that shows the grabbed spot now; outside the screen at a pole.
    at: (i32, i32),
    has_moved: bool,
}

fn unit_step(direction: Direction) -> (i32, i32) {
    match direction {
        Direction::Left => (-1, 0),
        Direction::Right => (1, 0),
        Direction::Up => (0, -1),
        Direction::Down => (0, 1),
    }
}

impl App {
    /// An eighth of the pane's height, and as many pixels sideways.
    pub(super) fn pan(&mut self, direction: Direction) {
        let (cell, (right, down)) = (self.map.cell_size(), unit_step(direction));
        let rows = (i32::from(self.layout.map.height) / 8).max(2);
        let columns = (f64::from(rows) * cell.height() / cell.width()).round().max(1.0) as i32;
        self.map.pan(right * columns, down * rows);
    }

    /// At the pane's edge the crosshair pushes the map.
    pub(super) fn move_crosshair(&mut self, direction: Direction) {
        let (from, (right, down)) = (self.pointer_cell(), unit_step(direction));
        let to = Position::new(
            from.x.wrapping_add_signed(right as i16),
            from.y.wrapping_add_signed(down as i16),
        );
        self.shows_crosshair = true;
        if self.layout.map.contains(to) {
            self.pointer = Some(to);
        } else {
            self.map.pan(right, down);
        }
    }

    /// Returns whether the mouse is over the map.
    pub(super) fn hover(&mut self, cell: Position) -> bool {
        let is_over_map = self.layout.map.contains(cell) && self.panel.is_none();
        if is_over_map {
            (self.pointer, self.shows_crosshair) = (Some(cell), false);
        }
        is_over_map
    }

    pub(super) fn press(&mut self, cell: Position) {
        // The inspector does not stand between two clicks, or a click and a drag.
        self.panel.take_if(|panel| matches!(panel, Panel::Inspect { .. }));
        let at = (cell.x.into(), cell.y.into());
        self.grab = self.hover(cell).then_some(Grab { at, has_moved: false });
        self.panel = None;
    }

    pub(super) fn drag(&mut self, cell: Position) {
        self.hover(cell);
        let Some(grab) = &mut self.grab else { return };
        let (sheet, before) = self.map.sheet();
        self.map.pan(grab.at.0 - i32::from(cell.x), grab.at.1 - i32::from(cell.y));
        let (new_sheet, after) = self.map.sheet();
        let moved = (after.min - before.min).to_i32();
        grab.has_moved |= grab.at != (cell.x.into(), cell.y.into());
        // Entering another UTM zone lays out a new sheet.
        grab.at = if new_sheet == sheet {
            (grab.at.0 - moved.x, grab.at.1 - moved.y)
        } else {
            (cell.x.into(), cell.y.into())
        };
    }

    pub(super) fn release(&mut self, cell: Position, now: Instant) -> Option<Effect> {
        self.drag(cell);
        if self.grab.take()?.has_moved {
            return None;
        }
        let earlier = self.last_click.take();
        if earlier.is_some_and(|(at, then)| at == cell && now - then <= DOUBLE_CLICK) {
            self.panel = None;
            self.zoom_at_pointer(1.0);
            return None;
        }
        self.last_click = Some((cell, now));
        self.choose_pointer()
    }

    /// A click, or Enter on the map.
    pub(super) fn choose_pointer(&mut self) -> Option<Effect> {
        if self.is_picking {
            return self.pointer().map(Effect::Picked);
        }
        match self.pointed_position().filter(|_| self.ruler.is_some()) {
            Some(stop) => self.change_ruler(Some(stop)),
            None => self.inspect(true),
        }
        None
    }

    pub(super) fn wheel(&mut self, cell: Position, steps: f64) {
        if self.hover(cell) {
            self.zoom_at_pointer(steps);
        }
    }

    fn zoom_at_pointer(&mut self, steps: f64) {
        self.map.zoom_about(self.pointer_document(), steps);
    }
}
