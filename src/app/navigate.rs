//! Moving the map and the pointer.

use std::time::Instant;

use crossterm::event::{KeyModifiers, MouseButton::Left, MouseEvent, MouseEventKind};

use ratatui::layout::Position;

use super::action::Direction;
use super::{App, Effect, Panel};
use crate::widget::Response;

fn unit_step(direction: Direction) -> (i32, i32) {
    match direction {
        Direction::Left => (-1, 0),
        Direction::Right => (1, 0),
        Direction::Up => (0, -1),
        Direction::Down => (0, 1),
    }
}

impl App {
    pub(super) fn pan(&mut self, direction: Direction) {
        let (right, down) = unit_step(direction);
        self.map.step(right, down);
    }

    fn tell_map(&mut self, kind: MouseEventKind, cell: Position, now: Instant) -> Option<Response> {
        let mouse = MouseEvent { kind, column: cell.x, row: cell.y, modifiers: KeyModifiers::NONE };
        self.map.handle_mouse(mouse, self.pointer_document(), now)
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
        if self.hover(cell) {
            self.tell_map(MouseEventKind::Down(Left), cell, Instant::now());
        }
        self.panel = None;
    }

    pub(super) fn drag(&mut self, cell: Position) {
        self.hover(cell);
        self.tell_map(MouseEventKind::Drag(Left), cell, Instant::now());
    }

    pub(super) fn release(&mut self, cell: Position, now: Instant) -> Option<Effect> {
        self.hover(cell);
        match self.tell_map(MouseEventKind::Up(Left), cell, now)? {
            Response::Clicked(_) => self.choose_pointer(),
            _ => None,
        }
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
