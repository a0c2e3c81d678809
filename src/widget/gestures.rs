//! Pans and zooms a map in response to mouse and key events.

use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, MouseButton, MouseEvent, MouseEventKind};
use euclid::default::Point2D;
use ratatui::layout::Position;

use super::MapState;
use super::state::Grab;
use crate::coords::{DocumentPoint, ViewVector};

/// The longest time between the two clicks of a double click.
const DOUBLE_CLICK_TIME: Duration = Duration::from_millis(400);
/// This many presses of an arrow key pan by the pane's height.
const STEPS_PER_PANE: i32 = 8;
const MIN_STEP_ROWS: i32 = 2;

/// What an event did to the map, as returned by [`MapState::handle_event`].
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
    /// Pans or zooms the map in response to a terminal event, and reports what happened.
    ///
    /// | Event | Effect |
    /// |---|---|
    /// | drag with the left button | pans |
    /// | arrow keys, horizontal wheel | pan by a step |
    /// | wheel | zooms in or out at the pointer |
    /// | double click | zooms in at the pointer |
    /// | `+` or `=`, and `-` | zoom in and out at the centre |
    ///
    /// Returns `None` if the map does not use the event, so that your program can handle it. The
    /// terminal sends mouse events only after you have enabled mouse capture.
    ///
    /// ```
    /// use mapglass::crossterm::event::{Event, KeyCode};
    /// use mapglass::{MapState, Response};
    ///
    /// let mut state = MapState::new(Default::default());
    /// let zoom = state.camera().zoom();
    /// let plus = Event::Key(KeyCode::Char('+').into());
    /// assert_eq!(state.handle_event(&plus), Some(Response::Moved));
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

    /// Handles a mouse event. `point` is the pointer's position in pixels, which may be more
    /// precise than the event's cell. Zooming keeps the map still at that point.
    pub(crate) fn handle_mouse(
        &mut self,
        mouse: MouseEvent,
        point: DocumentPoint,
        now: Instant,
    ) -> Option<Response> {
        let cell = Position::new(mouse.column, mouse.row);
        let size = self.cell_size();
        // A drag continues outside the map and even outside the window. There, only `point` still
        // follows the pointer, because the event's column and row cannot be negative.
        let drag_cell =
            Point2D::new(point.x / size.width(), point.y / size.height()).floor().to_i32();
        if self.is_grabbed() && mouse.kind == MouseEventKind::Drag(MouseButton::Left) {
            self.drag_to(drag_cell);
            return Some(Response::Moved);
        }
        if self.is_grabbed() && mouse.kind == MouseEventKind::Up(MouseButton::Left) {
            self.drag_to(drag_cell);
            return Some(self.release(cell, point, now));
        }
        if !self.area().contains(cell) {
            return None;
        }
        match mouse.kind {
            MouseEventKind::Down(MouseButton::Left) => {
                self.grab = Some(Grab { cell: drag_cell, has_moved: false });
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

    /// Whether the left button was pressed on the map and is still down.
    pub(crate) fn is_grabbed(&self) -> bool {
        self.grab.is_some()
    }

    /// Keeps the next click from counting as the second of a double click.
    pub(crate) fn forget_click(&mut self) {
        self.last_click = None;
    }

    /// Pans by a number of steps. A step covers about the same number of pixels in each direction.
    pub(crate) fn step(&mut self, right: i32, down: i32) {
        let cell = self.cell_size();
        let rows = (i32::from(self.area().height) / STEPS_PER_PANE).max(MIN_STEP_ROWS);
        let columns = (f64::from(rows) * cell.height() / cell.width()).round().max(1.0) as i32;
        self.pan(right * columns, down * rows);
    }

    /// Pans so that the grabbed spot of the map moves to the cell `to`.
    fn drag_to(&mut self, to: Point2D<i32>) {
        let Some(Grab { cell: from, has_moved }) = self.grab else { return };
        let (old_sheet, old_window) = self.sheet();
        self.pan(from.x - to.x, from.y - to.y);
        let (new_sheet, new_window) = self.sheet();
        // The map may have stopped at its edge, so measure how far it really moved. That is not
        // possible after entering another UTM zone, which creates a new sheet.
        let moved = (new_window.min - old_window.min).to_i32().to_untyped();
        let cell = if new_sheet == old_sheet { from - moved } else { to };
        self.grab = Some(Grab { cell, has_moved: has_moved || from != to });
    }

    /// Handles the release of the left button, which ends a drag, a click or a double click.
    fn release(&mut self, cell: Position, point: DocumentPoint, now: Instant) -> Response {
        if self.grab.take().is_some_and(|grab| grab.has_moved) {
            return Response::Moved;
        }
        match self.last_click.take() {
            Some((last_cell, last_time))
                if last_cell == cell && now - last_time <= DOUBLE_CLICK_TIME =>
            {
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
