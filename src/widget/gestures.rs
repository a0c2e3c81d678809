//! Pans and zooms a map in response to mouse and key events.

use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyEvent, MouseButton, MouseEvent, MouseEventKind};
use euclid::Vector2D;
use euclid::default::Point2D;
use ratatui::layout::Position;

use super::view::View;
use crate::coords::{CellSize, Document, DocumentPoint, LatLon, ViewVector};

/// The longest time between the two clicks of a double click.
const DOUBLE_CLICK_TIME: Duration = Duration::from_millis(400);

/// What an event did to the map, as returned by
/// [`MapState::handle_event`](crate::MapState::handle_event).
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

/// Pans with the arrow keys, and zooms with plus and minus.
pub(super) fn handle_key(view: &mut View, key: KeyEvent) -> Option<Response> {
    match key.code {
        KeyCode::Left => view.step(-1, 0),
        KeyCode::Right => view.step(1, 0),
        KeyCode::Up => view.step(0, -1),
        KeyCode::Down => view.step(0, 1),
        KeyCode::Char('+' | '=') => view.camera.zoom_about(ViewVector::zero(), 1.0),
        KeyCode::Char('-') => view.camera.zoom_about(ViewVector::zero(), -1.0),
        _ => return None,
    }
    Some(Response::Moved)
}

/// The state of a drag, kept while the left mouse button is down on the map.
#[derive(Clone, Copy)]
struct Grab {
    /// The cell that now shows the grabbed spot. It can be off screen if panning has stopped at the
    /// northern or southern edge of the map.
    cell: Point2D<i32>,
    /// Whether the pointer has left the cell it was pressed in. If not, the release is a click.
    has_moved: bool,
    /// The place that was grabbed, if the press was on the map.
    place: Option<LatLon>,
    /// Where in its cell that place was, in pixels.
    within: Vector2D<f64, Document>,
}

impl Grab {
    /// Turns the globe so that the grabbed place is in the cell `to`. A drag that began off the disc has no
    /// such place, and spins the globe.
    fn turn_globe(&mut self, view: &mut View, to: Point2D<i32>) {
        let offset = view.cell.span(self.cell.x - to.x, self.cell.y - to.y);
        self.cell = to;
        let Some(place) = self.place else { return view.camera.spin(offset) };
        if !view.camera.slide(offset) {
            let pane = view.chain().pane();
            let point = pane.to_view(corner_of(to, view.cell) + self.within);
            view.camera.bring(place, point - pane.center());
        }
    }
}

fn corner_of(cell: Point2D<i32>, size: CellSize) -> DocumentPoint {
    DocumentPoint::new(f64::from(cell.x) * size.width(), f64::from(cell.y) * size.height())
}

/// What the mouse has done so far, which decides whether its next event drags, clicks or zooms.
#[derive(Default)]
pub(crate) struct Gestures {
    grab: Option<Grab>,
    /// The cell and time of the last click, used to detect a double click.
    last_click: Option<(Position, Instant)>,
}

impl Gestures {
    /// Handles a mouse event. `point` is the pointer's position in pixels, which may be more
    /// precise than the event's cell. Zooming keeps the map still at that point.
    pub fn handle_mouse(
        &mut self,
        view: &mut View,
        mouse: MouseEvent,
        point: DocumentPoint,
        now: Instant,
    ) -> Option<Response> {
        let cell = Position::new(mouse.column, mouse.row);
        let size = view.cell;
        // A drag continues outside the map and even outside the window. There, only `point` still
        // follows the pointer, because the event's column and row cannot be negative.
        let drag_cell =
            Point2D::new(point.x / size.width(), point.y / size.height()).floor().to_i32();
        if self.is_grabbed() && mouse.kind == MouseEventKind::Drag(MouseButton::Left) {
            self.drag_to(view, drag_cell);
            return Some(Response::Moved);
        }
        if self.is_grabbed() && mouse.kind == MouseEventKind::Up(MouseButton::Left) {
            self.drag_to(view, drag_cell);
            return Some(self.release(view, cell, point, now));
        }
        if !view.area.contains(cell) {
            return None;
        }
        match mouse.kind {
            MouseEventKind::Down(MouseButton::Left) => {
                let place = view.chain().shown_at(point).map(|position| position.geodetic);
                let within = point - corner_of(drag_cell, size);
                self.grab = Some(Grab { cell: drag_cell, has_moved: false, place, within });
                return Some(Response::Hovered(cell));
            }
            MouseEventKind::Moved | MouseEventKind::Drag(_) => {
                return Some(Response::Hovered(cell));
            }
            MouseEventKind::ScrollUp => view.zoom_about(point, 1.0),
            MouseEventKind::ScrollDown => view.zoom_about(point, -1.0),
            MouseEventKind::ScrollLeft => view.step(-1, 0),
            MouseEventKind::ScrollRight => view.step(1, 0),
            MouseEventKind::Down(_) | MouseEventKind::Up(_) => return None,
        }
        Some(Response::Moved)
    }

    /// Whether the left button was pressed on the map and is still down.
    pub fn is_grabbed(&self) -> bool {
        self.grab.is_some()
    }

    /// Keeps the next click from counting as the second of a double click.
    pub fn forget_click(&mut self) {
        self.last_click = None;
    }

    /// Pans so that the grabbed spot of the map moves to the cell `to`.
    fn drag_to(&mut self, view: &mut View, to: Point2D<i32>) {
        let Some(grab) = &mut self.grab else { return };
        let from = grab.cell;
        if from == to {
            return;
        }
        grab.has_moved = true;
        if view.camera.globe_radius().is_some() {
            return grab.turn_globe(view, to);
        }
        let (old_sheet, old_window) = view.sheet();
        view.pan(from.x - to.x, from.y - to.y);
        let (new_sheet, new_window) = view.sheet();
        // The map may have stopped at its edge, so measure how far it really moved. That is not
        // possible after entering another UTM zone, which creates a new sheet.
        let moved = (new_window.min - old_window.min).to_i32().to_untyped();
        grab.cell = if new_sheet == old_sheet { from - moved } else { to };
    }

    /// Handles the release of the left button, which ends a drag, a click or a double click.
    fn release(
        &mut self,
        view: &mut View,
        cell: Position,
        point: DocumentPoint,
        now: Instant,
    ) -> Response {
        if self.grab.take().is_some_and(|grab| grab.has_moved) {
            return Response::Moved;
        }
        match self.last_click.take() {
            Some((last_cell, last_time))
                if last_cell == cell && now - last_time <= DOUBLE_CLICK_TIME =>
            {
                view.zoom_about(point, 1.0);
                Response::Moved
            }
            _ => {
                self.last_click = Some((cell, now));
                Response::Clicked(cell)
            }
        }
    }
}
