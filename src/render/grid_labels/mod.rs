//! Labels each line of the grid with its value, at the best spot that is free.

mod spots;

use euclid::{size2, vec2};
use unicode_width::UnicodeWidthStr;

use self::spots::{Spot, SpotFinder};
use super::cache::ChunkCache;
use super::labels::Label;
use super::{Ink, Side, TextOverlay};
use crate::coords::{SheetBox, SheetCell, cell_at};
use crate::paint::{Axis, Grid, Scene};

/// The columns and rows in the upper right corner that a north arrow takes, in cells and in a
/// picture.
const NORTH_ARROW: (i64, i64) = (6, 1);
const NORTH_ARROW_IN_PICTURE: (i64, i64) = (6, 4);

#[derive(Default)]
pub(super) struct GridLabels {
    /// The window and the grid that the spots were found for.
    found_for: Option<(SheetBox, Grid)>,
    spots: Vec<Spot>,
    /// The indices of the spots that have got a label.
    chosen: Vec<usize>,
}

impl GridLabels {
    /// Chooses spots that cover neither a marker nor the name of a town. Lesser names give way.
    pub fn update(&mut self, scene: &Scene, chunks: &ChunkCache, labels: &[Label]) {
        let window = scene.shown_window();
        let wanted = Some((window, scene.look.grid));
        if self.found_for != wanted {
            self.found_for = wanted;
            let sheet = &scene.sheet;
            let lines = scene.look.grid.on(sheet);
            self.spots = lines
                .map_or(Vec::new(), |lines| SpotFinder { lines: &lines, sheet, window }.find());
        }
        self.chosen.clear();
        if self.spots.is_empty() {
            return;
        }
        let mut taken = kept_free(scene, labels);
        for (index, spot) in self.spots.iter().enumerate() {
            let cells = cells_of(spot);
            let has_marker = |x| {
                chunks.block(SheetCell::new(x, cells.min.y)).is_some_and(|block| block.is_marker)
            };
            // A line that meets the same side twice, as in a repeating world, is labelled twice.
            let is_labelled = self.chosen.iter().map(|&other| &self.spots[other]).any(|other| {
                other.text == spot.text && (other.rank != spot.rank || spot.is_inner())
            });
            if !is_labelled
                && window.contains_box(&cells)
                && !taken.iter().any(|other| other.intersects(&cells.inflate(1, 0)))
                && !cells.x_range().any(has_marker)
            {
                taken.push(cells);
                self.chosen.push(index);
            }
        }
    }

    /// The cells that the labels cover.
    pub fn boxes(&self) -> impl Iterator<Item = SheetBox> {
        self.chosen.iter().map(|&index| cells_of(&self.spots[index]))
    }

    pub fn write(&self, overlay: &mut TextOverlay) {
        for spot in self.chosen.iter().map(|&index| &self.spots[index]) {
            let ink = if spot.axis == Axis::X { Ink::GRID } else { Ink::CROSS_GRID };
            overlay.write_centered(spot.center, cells_of(spot), &spot.text, ink);
        }
    }
}

fn cells_of(spot: &Spot) -> SheetBox {
    let width = spot.text.width() as i64;
    let start = cell_at(spot.center - vec2((width - 1) as f64 / 2.0, 0.0));
    SheetBox::from_origin_and_size(start, size2(width, 1))
}

/// The cells of the mark, of the north arrow, and of the labels that must not give way.
fn kept_free(scene: &Scene, labels: &[Label]) -> Vec<SheetBox> {
    let window = scene.shown_window();
    let row = |start, width: usize| SheetBox::from_origin_and_size(start, size2(width as i64, 1));
    let mut boxes = Vec::new();
    for label in labels.iter().filter(|label| label.side != Side::Middle || label.style.is_bold) {
        let lines = label.lines.iter().map(|(start, text)| row(*start, text.width()));
        // A label that is partly outside the pane is not written.
        if lines.clone().all(|line| window.contains_box(&line)) {
            boxes.extend(lines);
            boxes.extend(label.symbol.map(|(cell, _)| row(cell, 1)));
        }
    }
    let marks = scene.mark.into_iter().flat_map(|mark| scene.sheet.copies_of(mark, window));
    boxes.extend(marks.map(|point| row(cell_at(point), 1)));
    if scene.chain.camera().bearing() != 0.0 {
        let (columns, rows) =
            if scene.look.is_for_export { NORTH_ARROW_IN_PICTURE } else { NORTH_ARROW };
        let corner = SheetCell::new(window.max.x - columns, window.min.y);
        boxes.push(SheetBox::from_origin_and_size(corner, size2(columns, rows)));
    }
    boxes
}
