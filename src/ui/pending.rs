//! Draws the part of a drawing that follows the pointer: the next leg of a path, or a box. Also
//! draws the vertices of the shape that is being edited.

use ratatui::layout::Position;
use ratatui::style::Modifier;

use crate::app::{App, RULER_COLOR, SketchView};
use crate::coords::{LatLon, ViewPoint};
use crate::render::{Ink, TextOverlay};

/// A leg has few dots, because each is sent to the terminal again whenever the pointer moves.
/// They all have the same colours, so one escape sequence serves them all.
const MAX_DOTS: usize = 4;
/// The least distance between two dots, in cells.
const MIN_DOT_SPACING: usize = 2;

pub(super) fn draw(app: &App, text_overlay: &mut TextOverlay) {
    let aim = app.aim();
    for leg in app.ruler().next_legs(&aim) {
        dotted_leg(app, &leg, text_overlay);
    }
    if let Some(corners) = app.ruler().next_box(&aim) {
        frame(app, corners, text_overlay);
    }
    if let Some(sketch) = app.sketch() {
        vertices(app, sketch, text_overlay);
        for edge in sketch.next_edges(&aim) {
            dotted_leg(app, &edge, text_overlay);
        }
    }
}

/// The selected vertex is drawn even over a label, and the others only where there is room.
fn vertices(app: &App, sketch: SketchView, text_overlay: &mut TextOverlay) {
    let cell_of = |position| app.map().cell_of(position);
    if let Some(cell) = sketch.selected_vertex().and_then(cell_of) {
        text_overlay.write(cell, text_overlay.symbol("■", "#"), Ink::MARK);
    }
    for cell in sketch.vertices().into_iter().filter_map(cell_of) {
        write_if_free(cell, text_overlay.symbol("□", "o"), text_overlay);
    }
}

fn write_if_free(cell: Position, symbol: &str, text_overlay: &mut TextOverlay) {
    if !text_overlay.is_occupied(cell) {
        text_overlay.write(cell, symbol, Ink::like(RULER_COLOR, Modifier::BOLD));
    }
}

fn dotted_leg(app: &App, leg: &[LatLon], text_overlay: &mut TextOverlay) {
    let mut cells: Vec<_> = leg.iter().filter_map(|&at| app.map().cell_of(at)).collect();
    cells.dedup();
    // The last cell is the pointer's own.
    cells.pop();
    let dot = text_overlay.symbol("•", "*");
    // The first cell holds the point that the leg starts from.
    let gaps = (cells.len() / MIN_DOT_SPACING).min(MAX_DOTS + 1);
    for cell in (1..gaps).map(|gap| cells[gap * cells.len() / gaps]) {
        if !text_overlay.is_occupied(cell) {
            text_overlay.write_sign(cell, [dot, dot], RULER_COLOR);
        }
    }
}

/// Draws the rectangle between two corners, of which one may be far out of view.
fn frame(app: &App, corners: [ViewPoint; 2], text_overlay: &mut TextOverlay) {
    let pane = app.layout().map;
    let size = app.map().cell_size();
    let mut columns = corners.map(|at| f64::from(pane.x) + (at.x / size.width()).floor());
    let mut rows = corners.map(|at| f64::from(pane.y) + (at.y / size.height()).floor());
    columns.sort_by(f64::total_cmp);
    rows.sort_by(f64::total_cmp);
    let [left, right] = columns;
    let [top, bottom] = rows;
    for cell in pane.positions() {
        let x = f64::from(cell.x);
        let y = f64::from(cell.y);
        if !(left..=right).contains(&x) || !(top..=bottom).contains(&y) {
            continue;
        }
        let [unicode, ascii] = match [x == left, x == right, y == top, y == bottom] {
            [true, false, true, false] => ["┌", "+"],
            [false, true, true, false] => ["┐", "+"],
            [true, false, false, true] => ["└", "+"],
            [false, true, false, true] => ["┘", "+"],
            [true, true, true, true] | [false, false, false, false] => continue,
            [_, _, true, true] | [false, false, _, _] => ["─", "-"],
            _ => ["│", "|"],
        };
        write_if_free(cell, text_overlay.symbol(unicode, ascii), text_overlay);
    }
}
