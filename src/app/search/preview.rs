//! Moves the map while the prompt is open, so that the marks of the listed rows are not hidden
//! behind the list or out of view. The user's own view comes back when the prompt closes.

use std::collections::HashSet;

use euclid::{Box2D, vec2};
use ratatui::layout::Rect;

use crate::app::layout::Layout;
use crate::app::panels::Menu;
use crate::coords::{Camera, LatLon, ViewVector};
use crate::widget::MapState;

/// The map zooms in no further than this to separate marks that fall into one cell.
const MAX_ZOOM: f64 = 17.0;
/// With coarse steps, similar lists share a zoom, and the map need not be painted again.
const ZOOM_STEP: f64 = 0.5;
/// A strip of the map with fewer rows than this is not worth moving the marks into.
const MIN_FREE_ROWS: u16 = 4;
/// The columns that a mark needs on each side for its brackets.
const MARGIN_COLUMNS: u16 = 2;

pub(super) struct Preview {
    /// The user's own view.
    original: Camera,
    /// The view that replaces it. If the map shows another, something else has moved it since.
    shown: Camera,
}

impl Preview {
    /// The user's own view, unless the map has been moved away from the preview.
    pub fn original(&self, map: &MapState) -> Option<&Camera> {
        (self.shown == *map.camera()).then_some(&self.original)
    }

    /// Brings the user's own view back.
    pub fn end(self, map: &mut MapState) {
        if self.original(map).is_some() {
            *map.camera_mut() = self.original;
        }
    }

    /// Moves the map from the user's own view, as little as will show the centre and the marks of
    /// the rows in sight. Returns `None` if the map need not move.
    pub fn start<A>(menu: &Menu<A>, layout: &Layout, map: &mut MapState) -> Option<Self> {
        let list = menu.shape(layout);
        let pane = map.view.area;
        let free = Rect {
            x: pane.x + MARGIN_COLUMNS,
            y: pane.y + list.size.height,
            width: pane.width.checked_sub(2 * MARGIN_COLUMNS)?,
            height: pane.height.checked_sub(list.size.height)?,
        };
        if free.height < MIN_FREE_ROWS {
            return None;
        }
        let places = menu.choices.rows[list.rows].iter().filter_map(|row| row.place.as_ref());
        let marked = places.filter(|place| place.letter.is_some()).map(|place| place.position);
        let marks: Vec<_> = marked.collect();
        if marks.is_empty() {
            return None;
        }
        let original = map.camera().clone();
        frame(&marks, free, map);
        (original != *map.camera()).then(|| Self { original, shown: map.camera().clone() })
    }
}

/// Zooms in steps and pans by whole cells, until the marks and the centre lie in `free`.
fn frame(marks: &[LatLon], free: Rect, map: &mut MapState) {
    let center = map.camera().center();
    let cells = cells_of(marks, map);
    let distinct: HashSet<_> = cells.iter().map(|cell| cell.floor().to_i64().to_tuple()).collect();
    let is_crowded = distinct.len() < cells.len();
    let extent = |map: &MapState| {
        Box2D::from_points(cells_of(marks, map).into_iter().chain(cells_of(&[center], map)))
    };
    // One row and one column are left over, because the pan is rounded to whole cells.
    let size = extent(map).size();
    let spare_across = (f64::from(free.width) - 1.0) / size.width;
    let spare_down = (f64::from(free.height) - 1.0) / size.height;
    let most_steps = if is_crowded { (MAX_ZOOM - map.camera().zoom()).max(0.0) } else { 0.0 };
    let steps = spare_across.min(spare_down).log2().min(most_steps);
    let steps = (steps / ZOOM_STEP).floor() * ZOOM_STEP;
    map.camera_mut().zoom_about(ViewVector::zero(), steps);

    let extent = extent(map);
    let first = extent.min.floor();
    let last = extent.max.floor();
    let free_first = euclid::point2(free.x, free.y).to_f64();
    let free_last = free_first + vec2(free.width, free.height).to_f64() - vec2(1.0, 1.0);
    let is_inside = Box2D::new(free_first, free_last).contains_inclusive(first)
        && Box2D::new(free_first, free_last).contains_inclusive(last);
    if !is_inside {
        let offset = (first.lerp(last, 0.5) - free_first.lerp(free_last, 0.5)).round().to_i32();
        map.pan(offset.x, offset.y);
    }
}

/// Where positions lie on the screen, in cells and their fractions. They may be out of view.
fn cells_of(positions: &[LatLon], map: &MapState) -> Vec<euclid::default::Point2D<f64>> {
    let chain = map.chain();
    let cell = map.cell_size();
    let on_screen = positions.iter().filter_map(|&position| chain.at_geodetic(position));
    on_screen
        .map(|at| euclid::point2(at.document.x / cell.width(), at.document.y / cell.height()))
        .collect()
}
