//! The pointer: the mouse or, without one, the crosshair.

mod pointed;

use std::time::Instant;

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

pub(crate) use self::pointed::Pointed;
use super::cycle::next_after;
use super::direction::Direction;
use super::request::{Request, Requests, copy};
use crate::coords::LatLon;
use crate::notation::Notation;
use crate::terminal::InCell;
use crate::widget::{MapState, Response};

#[derive(Clone, Debug)]
pub(crate) enum PointerAction {
    Mouse { event: MouseEvent, within: Option<InCell>, at: Instant },
    MoveCrosshair(Direction),
    NextNotation,
    Copy,
}

#[derive(Clone, Copy, Default)]
enum Placement {
    /// The crosshair, in the middle of the map.
    #[default]
    Center,
    Crosshair(Position),
    Mouse(Position, Option<InCell>),
}

#[derive(Default)]
pub(crate) struct Pointer {
    placement: Placement,
    notation: Notation,
}

impl Pointer {
    pub fn is_crosshair(&self) -> bool {
        !matches!(self.placement, Placement::Mouse(..))
    }

    pub(super) fn on<'a>(&self, map: &'a MapState, mark: Option<LatLon>) -> Pointed<'a> {
        let pane = map.area();
        let (cell, within) = match self.placement {
            Placement::Crosshair(cell) if pane.contains(cell) => (cell, None),
            Placement::Mouse(cell, within) if pane.contains(cell) => (cell, within),
            _ => (Position::new(pane.x + pane.width / 2, pane.y + pane.height / 2), None),
        };
        Pointed { map, mark, cell, within, notation: self.notation }
    }

    pub(super) fn center(&mut self) {
        self.placement = Placement::Center;
    }

    pub(super) fn update(
        &mut self,
        action: PointerAction,
        map: &mut MapState,
        mark: Option<LatLon>,
    ) -> Requests<PointerAction> {
        match action {
            PointerAction::Mouse { event, within, at } => {
                return self.follow_mouse(event, within, at, map);
            }
            PointerAction::MoveCrosshair(direction) => self.move_crosshair(direction, map),
            PointerAction::NextNotation => {
                self.notation = next_after(&Notation::ALL, &self.notation);
            }
            PointerAction::Copy => return self.on(map, mark).text().map(copy).unwrap_or_default(),
        }
        Vec::new()
    }

    fn follow_mouse(
        &mut self,
        event: MouseEvent,
        within: Option<InCell>,
        now: Instant,
        map: &mut MapState,
    ) -> Requests<PointerAction> {
        let cell = Position::new(event.column, event.row);
        if map.area().contains(cell) {
            self.placement = Placement::Mouse(cell, within);
        }
        let point = self.on(map, None).document();
        let response = map.handle_mouse(event, point, now);
        if event.kind == MouseEventKind::Down(MouseButton::Left) {
            return vec![Request::ClosePanel];
        }
        match response {
            Some(Response::Clicked(_)) => vec![Request::ChoosePointed],
            _ => Vec::new(),
        }
    }

    /// At the pane's edge the crosshair pushes the map.
    fn move_crosshair(&mut self, direction: Direction, map: &mut MapState) {
        let (from, step) = (self.on(map, None).cell, direction.one_cell());
        let to = from + step;
        if to != from && map.area().contains(to) {
            self.placement = Placement::Crosshair(to);
        } else {
            self.placement = Placement::Crosshair(from);
            map.pan(step.x, step.y);
        }
    }
}
