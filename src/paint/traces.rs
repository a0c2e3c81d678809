//! The thin lines of a chunk that is shown in glyphs: borders and the grid. They are not painted,
//! but traced through the cells, so that each can be drawn as an unbroken run of characters.

use euclid::{Box2D, Point2D};

use super::Rules;
use super::canvas::Eighths;
use super::mesh::Mesh;
use super::patch::Patch;
use super::tile_window::Window;
use crate::cells::{SAMPLES, Stroke, edge};
use crate::coords::{MercatorBox, MercatorPoint, SheetBox};
use crate::tiles::{Batch, Cover};

/// A wind or a current at one place.
#[derive(Clone, Copy)]
pub(crate) struct Arrow {
    /// Clockwise from the top of the screen, in degrees.
    pub angle: f64,
    /// The speed as a share of that of the longest arrow, up to 1.
    pub share: f64,
}

/// A translucent fill changes no channel by more than this, so a border still shows through it.
const MAX_TINT: u8 = 70;
/// A tile's square is widened by this share of its side. A cell's edge that lies exactly between two
/// tiles then belongs to both, whereas rounding could otherwise leave it to neither.
const TILE_OVERLAP: f64 = 1e-6;
/// For each axis, the edge that a line leaves a cell by, and the edge that it enters the next by.
const SHARED_EDGES: [[u8; 2]; 2] = [[edge::RIGHT, edge::LEFT], [edge::BOTTOM, edge::TOP]];

/// The piece of a border in one cell.
#[derive(Clone, Copy)]
pub(crate) struct Border {
    pub edges: u8,
    pub stroke: Stroke,
    pub color: [u8; 3],
}

/// The thin lines in one cell.
#[derive(Clone, Copy, Default)]
pub(crate) struct Trace {
    pub border: Option<Border>,
    /// The dots of the grid, row by row from the lowest bit.
    pub grid_dots: u8,
    /// The dots of a coast over a model's grid, in the same order.
    pub coast_dots: u8,
    pub arrow: Option<Arrow>,
    /// Whether an overlay, such as the user's features, shows in the cell.
    pub has_overlay: bool,
    /// Whether the cell is to be stippled, because it is night there.
    pub is_night: bool,
}

pub(super) struct Traces {
    /// Row by row.
    pub cells: Vec<Trace>,
    pub columns: usize,
}

impl Traces {
    pub fn new(cells: SheetBox) -> Self {
        Self {
            cells: vec![Trace::default(); cells.area() as usize],
            columns: cells.width() as usize,
        }
    }

    /// Whether there is anything that a higher layer could hide.
    pub fn has_marks(&self) -> bool {
        self.cells
            .iter()
            .any(|trace| trace.border.is_some() || trace.is_night || trace.coast_dots != 0)
    }

    /// Traces the lines that the rules have a stroke for. A later class replaces an earlier one in
    /// the cells that they share.
    pub fn add_borders(&mut self, mesh: &Mesh, cover: &Cover, rules: &Rules, zoom: f64) {
        let mut batches: Vec<Batch> =
            cover.vectors().flat_map(|(.., tile)| tile.batches.keys().copied()).collect();
        batches.sort_unstable();
        batches.dedup();
        for batch in batches {
            let Some(style) = rules.style(batch, zoom) else { continue };
            let Some(stroke) = style.stroke else { continue };
            let [color @ .., _] = style.color;
            let mut crossed = vec![0; self.cells.len()];
            for patch in &mesh.patches {
                self.cross_patch(patch, cover, batch, &mut crossed);
            }
            for (trace, edges) in self.cells.iter_mut().zip(crossed) {
                if edges == 0 {
                    continue;
                }
                // A disputed stretch continues the border that it is a part of.
                let same_class = trace.border.filter(|border| border.color == color);
                let edges = edges | same_class.map_or(0, |border| border.edges);
                trace.border = Some(Border { edges, stroke, color });
            }
        }
    }

    /// Adds to each cell's set the edges that the batch's lines cross. A line that crosses an edge
    /// and comes back through it has not crossed, which smooths away bends smaller than a cell.
    fn cross_patch(&self, patch: &Patch, cover: &Cover, batch: Batch, crossed: &mut [u8]) {
        let Some(to_eighths) = patch.inverse() else { return };
        let extent = patch.extent_of(patch.area);
        // The margin allows for the error of the patch's inverse.
        let extent = extent.inflate(extent.width() / 8.0, extent.height() / 8.0);
        // One step of Newton's method makes neighbouring patches agree on where a line crosses the
        // edge between them.
        let in_chunk = |point: MercatorPoint| {
            let rough = to_eighths.transform_point(point);
            let near = rough.clamp(patch.area.min.to_f64(), patch.area.max.to_f64());
            near + to_eighths.transform_vector(point - patch.at(near))
        };
        let mut crossings = Vec::new();
        for (shown_square, own_square, tile) in cover.vectors() {
            let overlap = shown_square.side() * TILE_OVERLAP;
            let square = shown_square.extent().inflate(overlap, overlap);
            let Some(within) = square.intersection(&extent) else { continue };
            let window = Window::onto(own_square, within);
            let parts = tile.batches.get(&batch).into_iter().flatten();
            for part in parts.filter(|part| window.shows(part)) {
                let points =
                    window.on_plane(tile.points(part)).map(|point| (point, in_chunk(point)));
                for (from, to) in points.clone().zip(points.skip(1)) {
                    self.cross_segment([from, to], patch.area.to_f64(), square, &mut crossings);
                }
                crossings.sort_unstable();
                for same in crossings.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1) {
                    let (cell, edge) = same[0];
                    crossed[cell] |= edge;
                }
                crossings.clear();
            }
        }
    }

    /// Lists the cells in `area` that a segment enters or leaves within a tile's square, each with
    /// the edge at which it does so. The ends are given on the plane and in the chunk.
    fn cross_segment(
        &self,
        [(start, from), (end, to)]: [(MercatorPoint, Point2D<f64, Eighths>); 2],
        area: Box2D<f64, Eighths>,
        square: MercatorBox,
        crossings: &mut Vec<(usize, u8)>,
    ) {
        let [from, to, min, max] =
            [from, to, area.min, area.max].map(|point| (point / 8.0).to_array());
        let strides = [1, self.columns];
        for (axis, other) in [(0, 1), (1, 0)] {
            // The lines between columns or rows that lie above the lower end, up to the upper one.
            let first = (from[axis].min(to[axis]).floor() + 1.0).max(min[axis].ceil());
            let last = from[axis].max(to[axis]).min(max[axis]).floor();
            for line in first as i64..=last as i64 {
                let at = line as f64;
                let share = (at - from[axis]) / (to[axis] - from[axis]);
                let along = from[other] + (to[other] - from[other]) * share;
                if !(min[other]..max[other]).contains(&along)
                    || !square.contains(start.lerp(end, share))
                {
                    continue;
                }
                let after = line as usize * strides[axis] + along as usize * strides[other];
                let [leaving, entering] = SHARED_EDGES[axis];
                if at > min[axis] {
                    crossings.push((after - strides[axis], leaving));
                }
                if at < max[axis] {
                    crossings.push((after, entering));
                }
            }
        }
    }

    /// Lays the borders of a layer over those that are here.
    pub fn lay_over(&mut self, upper: &Self) {
        for (trace, upper) in self.cells.iter_mut().zip(&upper.cells) {
            trace.border = upper.border.or(trace.border);
        }
    }

    /// Removes the borders that a layer has hidden, given the chunk's samples before and after that
    /// layer was painted. Only a layer that is an overlay, and not a map of its own, may just tint them.
    pub fn cover(&mut self, before: &[[u8; 4]], after: &[[u8; 4]], is_overlay: bool) {
        let runs = before.chunks(SAMPLES).zip(after.chunks(SAMPLES)).enumerate();
        for (index, (before, after)) in runs.filter(|(_, (before, after))| before != after) {
            let row = index / self.columns / SAMPLES;
            let trace = &mut self.cells[row * self.columns + index % self.columns];
            let mut channels = before.as_flattened().iter().zip(after.as_flattened());
            if !is_overlay || channels.any(|(old, new)| old.abs_diff(*new) > MAX_TINT) {
                trace.border = None;
                trace.coast_dots = 0;
            }
            trace.has_overlay |= is_overlay;
            trace.is_night = false;
        }
    }
}
