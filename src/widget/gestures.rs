//! Moving a map by mouse and keys.

use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, MouseButton, MouseEvent, MouseEventKind};
use euclid::default::Point2D;
use ratatui::layout::Position;

use super::MapState;
use super::state::Grab;
use crate::coords::{DocumentPoint, ViewVector};

const DOUBLE_CLICK: Duration = Duration::from_millis(400);

/// What an event did to a map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Response {
    /// The map was panned or zoomed.
    Moved,
    /// The mouse is over this cell of the map.
    Hovered(Position),
    /// This cell was clicked, without a drag.
    Clicked(Position),
}

impl MapState {
    /// Drags with the left button, zooms at the wheel and at a double click, pans by the
    /// arrow keys and zooms by `+` and `-`. Returns `None` for an event that is not the map's.
    ///
    /// ```
    /// use mapglass::crossterm::event::{Event, KeyCode};
    /// use mapglass::{MapState, Response};
    ///
    /// let mut state = MapState::new(Default::default());
    /// let zoom = state.camera().zoom();
    /// assert_eq!(state.handle_event(&Event::Key(KeyCode::Char('+').into())), Some(Response::Moved));
    /// assert_eq!(state.camera().zoom(), zoom + 1.0);
    /// assert_eq!(state.handle_event(&Event::Key(KeyCode::Char('q').into())), None);
    /// ```
    pub fn handle_event(&mut self, event: &Event) -> Option<Response> {
        match *event {
            Event::Key(key) if !key.is_release() => self.handle_key(key),
            Event::Mouse(mouse) => {
                let center = self.cell_size().center_of(mouse.column, mouse.row);
                self.handle_mouse(mouse, center, Instant::now())
            }
            _ => None,
        }
    }

    fn handle_key(&mut self, key: KeyEvent) -> Option<Response> {
        match key.code {
            KeyCode::Left => self.step(-1, 0),
            KeyCode::Right => self.step(1, 0),
            KeyCode::Up => self.step(0, -1),
            KeyCode::Down => self.step(0, 1),
            KeyCode::Char('+' | '=') => self.camera_mut().zoom_about(ViewVector::zero(), 1.0),
            KeyCode::Char('-') => self.camera_mut().zoom_about(ViewVector::zero(), -1.0),
            _ => return None,
        }
        Some(Response::Moved)
    }

    /// `point` is where in its cell the mouse is, which a zoom keeps in place.
    pub(crate) fn handle_mouse(
        &mut self,
        mouse: MouseEvent,
        point: DocumentPoint,
        now: Instant,
    ) -> Option<Response> {
        let cell = Position::new(mouse.column, mouse.row);
        let size = self.cell_size();
        // A drag goes on outside the map, and outside the window, where only `point` follows it.
        let reached =
            Point2D::new(point.x / size.width(), point.y / size.height()).floor().to_i32();
        match mouse.kind {
            MouseEventKind::Drag(MouseButton::Left) if self.grab.is_some() => self.drag_to(reached),
            MouseEventKind::Up(MouseButton::Left) if self.grab.is_some() => {
                self.drag_to(reached);
                return Some(self.release(cell, point, now));
            }
            _ if !self.area().contains(cell) => return None,
            MouseEventKind::Down(MouseButton::Left) => {
                self.grab = Some(Grab { at: reached, has_moved: false });
                return Some(Response::Hovered(cell));
            }
            MouseEventKind::Moved | MouseEventKind::Drag(_) => {
                return Some(Response::Hovered(cell));
            }
            MouseEventKind::ScrollUp => self.zoom_about(point, 1.0),
            MouseEventKind::ScrollDown => self.zoom_about(point, -1.0),
            MouseEventKind::ScrollLeft => self.step(-1, 0),
            MouseEventKind::ScrollRight => self.step(1, 0),
            MouseEventKind::Down(_) | MouseEventKind::Up(_) => return None,
        }
        Some(Response::Moved)
    }

    pub(crate) fn is_grabbed(&self) -> bool {
        self.grab.is_some()
    }

    /// Pans by steps of an eighth of the pane's height, and as many pixels sideways.
    pub(crate) fn step(&mut self, right: i32, down: i32) {
        let cell = self.cell_size();
        let rows = (i32::from(self.area().height) / 8).max(2);
        let columns = (f64::from(rows) * cell.height() / cell.width()).round().max(1.0) as i32;
        self.pan(right * columns, down * rows);
    }

    fn drag_to(&mut self, to: Point2D<i32>) {
        let Some(Grab { at, has_moved }) = self.grab else { return };
        let (sheet, before) = self.sheet();
        self.pan(at.x - to.x, at.y - to.y);
        let (new_sheet, after) = self.sheet();
        // The map may have stopped at its edge. Entering another UTM zone lays out a new sheet.
        let moved = (after.min - before.min).to_i32().to_untyped();
        let shown_at = if new_sheet == sheet { at - moved } else { to };
        self.grab = Some(Grab { at: shown_at, has_moved: has_moved || at != to });
    }

    fn release(&mut self, cell: Position, point: DocumentPoint, now: Instant) -> Response {
        if self.grab.take().is_some_and(|grab| grab.has_moved) {
            return Response::Moved;
        }
        match self.last_click.take() {
            Some((at, then)) if at == cell && now - then <= DOUBLE_CLICK => {
                self.zoom_about(point, 1.0);
                Response::Moved
            }
            _ => {
                self.last_click = Some((cell, now));
                Response::Clicked(cell)
            }
        }
    }
}
