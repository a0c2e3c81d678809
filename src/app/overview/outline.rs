//! Works out the outline of the main map's view on the overview map.
//!
//! Points of the overview are tested for whether the main map shows them. The outline runs between
//! those that it does and the others, so it needs no special case for a pole, the date line or the
//! limb of a globe.

use euclid::{Box2D, vec2};
use ratatui::layout::Position;

use crate::cells::{DOTS, Glyphs, Stroke, edge};
use crate::widget::MapState;

/// A lattice of points on the overview, each of which is in the main map's view or not.
struct Lattice {
    columns: i32,
    is_in_view: Vec<bool>,
}

impl Lattice {
    /// The points are `per_cell` to a cell, and the first lies `offset` of their spacing from the
    /// overview's corner.
    fn new(overview: &MapState, main: &MapState, per_cell: (usize, usize), offset: f64) -> Self {
        let (sheet, window) = overview.view.sheet();
        let chain = main.chain();
        let pane = Box2D::from_size(chain.pane().size());
        let columns = window.width() as i32 * per_cell.0 as i32;
        let rows = window.height() as i32 * per_cell.1 as i32;
        let is_in_view = |index: i32| {
            let across = (f64::from(index % columns) + offset) / per_cell.0 as f64;
            let down = (f64::from(index / columns) + offset) / per_cell.1 as f64;
            let position = sheet.geodetic_at(window.min.to_f64() + vec2(across, down));
            let shown = position.and_then(|position| chain.at_geodetic(position));
            // A point on the overview's own edge counts as outside, which closes the outline there.
            across > 0.0 && down > 0.0 && shown.is_some_and(|shown| pane.contains(shown.view))
        };
        Self { columns, is_in_view: (0..columns * rows).map(is_in_view).collect() }
    }

    /// No point beyond the lattice is in view.
    fn at(&self, x: i32, y: i32) -> bool {
        let is_within = (0..self.columns).contains(&x) && y >= 0;
        is_within && self.is_in_view.get((y * self.columns + x) as usize) == Some(&true)
    }

    /// The edges of a cell that the outline crosses, if the points are the corners of cells.
    fn crossed_edges(&self, x: i32, y: i32) -> u8 {
        let [top_left, top_right] = [x, x + 1].map(|x| self.at(x, y));
        let [bottom_left, bottom_right] = [x, x + 1].map(|x| self.at(x, y + 1));
        edge::LEFT * u8::from(top_left != bottom_left)
            + edge::RIGHT * u8::from(top_right != bottom_right)
            + edge::TOP * u8::from(top_left != top_right)
            + edge::BOTTOM * u8::from(bottom_left != bottom_right)
    }

    /// The dots of a cell that lie on the outline, if the points are the dots.
    fn outer_dots(&self, column: i32, row: i32) -> u8 {
        let across = DOTS.0 as i32;
        let down = DOTS.1 as i32;
        let is_outer = |bit: &i32| {
            let x = column * across + bit % across;
            let y = row * down + bit / across;
            let neighbours = [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)];
            self.at(x, y) && !neighbours.iter().all(|&(x, y)| self.at(x, y))
        };
        (0..across * down).filter(is_outer).map(|bit| 1 << bit).sum()
    }
}

/// The cells and glyphs of the outline. An upright rectangle is drawn with lines, and any other shape
/// with dots, which can follow a curve. A view that is too small for either has no outline.
pub(super) fn outline(
    overview: &MapState,
    main: &MapState,
    glyphs: Glyphs,
) -> Vec<(Position, char)> {
    /// An outline of fewer cells would be a blot.
    const MIN_CELLS: usize = 6;
    let camera = main.camera();
    let is_rectangle = camera.projection().is_web_mercator() && camera.bearing() % 90.0 == 0.0;
    let is_dotted = !is_rectangle && glyphs.has_dots();
    let lattice = if is_dotted {
        Lattice::new(overview, main, DOTS, 0.5)
    } else {
        Lattice::new(overview, main, (1, 1), 0.0)
    };
    let glyph_at = |cell: Position| {
        let x = i32::from(cell.x);
        let y = i32::from(cell.y);
        let mask = if is_dotted { lattice.outer_dots(x, y) } else { lattice.crossed_edges(x, y) };
        let glyph = if is_dotted { glyphs.dotted(mask) } else { Stroke::Heavy.glyph(mask, glyphs) };
        (mask != 0).then_some((cell, glyph))
    };
    let cells: Vec<_> = overview.view.area.positions().filter_map(glyph_at).collect();
    if cells.len() < MIN_CELLS { Vec::new() } else { cells }
}
