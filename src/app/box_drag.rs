//! Takes a drag that draws a box or moves a vertex away from the map, which would otherwise pan.

use std::time::Instant;

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::action::Action;
use super::aim::Aim;
use super::pointer::PointerAction;
use super::ruler::RulerAction;
use super::sketch::{Edit, SketchAction};
use super::state::App;
use super::targets::Targets;
use crate::terminal::CellOffset;

/// The action for a mouse event that starts, continues or ends such a drag, and `None` for any other.
pub(super) fn action_for(
    app: &App,
    targets: &Targets,
    event: MouseEvent,
    within: Option<CellOffset>,
) -> Option<Action> {
    if app.panels().open().is_some() {
        return None;
    }
    let ruler = app.ruler();
    let cell = Position::new(event.column, event.row);
    let is_on_map = || app.layout().map.contains(cell) && targets.at(cell).is_none();
    let sketch = app.sketch();
    let is_on_vertex = || {
        sketch.is_some_and(|sketch| sketch.can_grip(&aim_at(app, cell, within), app.map().layers()))
    };
    let is_moving_vertex = sketch.is_some_and(|sketch| sketch.is_dragging());
    let edit = |edit| Action::Sketch(SketchAction::Edit(edit));
    let step = match event.kind {
        MouseEventKind::Down(MouseButton::Left) if is_on_map() && is_on_vertex() => {
            edit(Edit::Press)
        }
        MouseEventKind::Up(MouseButton::Left) if is_moving_vertex => edit(Edit::Release),
        MouseEventKind::Down(MouseButton::Left) if ruler.awaits_first_corner() && is_on_map() => {
            Action::Ruler(RulerAction::Press)
        }
        MouseEventKind::Drag(MouseButton::Left) if ruler.is_dragging() || is_moving_vertex => {
            return Some(move_pointer(app, event, within));
        }
        MouseEventKind::Up(MouseButton::Left) if ruler.is_dragging() => {
            Action::Ruler(RulerAction::Release)
        }
        _ => return None,
    };
    Some(Action::Sequence(vec![move_pointer(app, event, within), step]))
}

/// Where the pointer will be once it has followed the mouse to this cell.
fn aim_at(app: &App, cell: Position, within: Option<CellOffset>) -> Aim {
    let mut pointed = app.pointed();
    pointed.mark = None;
    pointed.cell = cell;
    pointed.within = within;
    pointed.rests_on_center = false;
    Aim::new(&pointed, app.map())
}

/// Moves the pointer to the mouse without grabbing the map. Outside the map, the pointer stays in
/// the nearest cell of it.
fn move_pointer(app: &App, event: MouseEvent, within: Option<CellOffset>) -> Action {
    let map = app.layout().map;
    let event = MouseEvent {
        kind: MouseEventKind::Drag(MouseButton::Left),
        column: event.column.min(map.right().saturating_sub(1)).max(map.x),
        row: event.row.min(map.bottom().saturating_sub(1)).max(map.y),
        ..event
    };
    let within = within.filter(|&offset| !offset.is_outside());
    Action::Pointer(PointerAction::Mouse { event, within, at: Instant::now() })
}
