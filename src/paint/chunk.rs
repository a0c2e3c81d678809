//! A fixed rectangle of the sheet: what it needs, and how it is painted.

use std::cell::LazyCell;

use euclid::{Box2D, size2};

use super::canvas::in_eighths;
use super::ground::Ground;
use super::mesh::Mesh;
use super::surface::Surface;
use super::{Canvas, Grid, Overlay, Tally, Theme, overlay, sampler, vector};
use crate::coords::{Sheet, SheetBox, SheetCell};
use crate::tiles::{Cover, TileSpot};

/// Small enough that a drag paints little that is not seen, large enough that
/// the work for each chunk does not add up.
const COLUMNS: i64 = 16;
const ROWS: i64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ChunkId(SheetCell);

impl ChunkId {
    pub fn containing(cell: SheetCell) -> Self {
        Self(SheetCell::new(cell.x - cell.x.rem_euclid(COLUMNS), cell.y - cell.y.rem_euclid(ROWS)))
    }

    pub fn covering(window: SheetBox) -> impl Iterator<Item = Self> {
        let starts = |from: i64, to: i64, size: i64| {
            (from - from.rem_euclid(size)..to).step_by(size as usize)
        };
        let rows = starts(window.min.y, window.max.y, ROWS).filter(move |_| !window.is_empty());
        rows.flat_map(move |y| {
            starts(window.min.x, window.max.x, COLUMNS).map(move |x| Self(SheetCell::new(x, y)))
        })
    }

    pub fn cells(self) -> SheetBox {
        Box2D::from_origin_and_size(self.0, size2(COLUMNS, ROWS))
    }
}

/// All that a chunk's pixels depend on, besides the sheet and the tiles.
#[derive(Clone, PartialEq)]
pub(crate) struct Palette {
    pub theme: Theme,
    pub grid: Grid,
    pub zoom: f64,
    pub overlays: Vec<Overlay>,
}

pub(crate) struct Chunk {
    sheet: Sheet,
    cells: SheetBox,
    mesh: Mesh,
}

impl Chunk {
    pub fn new(sheet: &Sheet, id: ChunkId) -> Self {
        Self { sheet: sheet.clone(), cells: id.cells(), mesh: Mesh::mercator(sheet, id.cells()) }
    }

    /// The matching level of each patch in the window that tiles reach, with its area.
    pub(super) fn levels_within(&self, window: SheetBox) -> impl Iterator<Item = (f64, i32)> {
        let window = in_eighths(window.intersection_unchecked(&self.cells), self.cells);
        let on_tiles =
            self.mesh.patches.iter().filter(|patch| (0.0..=1.0).contains(&patch.corners[0].y));
        on_tiles.filter_map(move |patch| {
            Some((patch.level(self.sheet.cell_size())?, patch.area.intersection(&window)?.area()))
        })
    }

    /// The frame's level, lowered where the projection shrinks tiles so much that
    /// this chunk would need a great many.
    pub fn level(&self, frame_level: i32) -> i32 {
        let lowest = self.levels_within(self.cells).map(|(level, _)| level).reduce(f64::min);
        lowest.map_or(0, |lowest| frame_level.min(lowest.round() as i32 + 1))
    }

    /// The spots of level `z` that show in this chunk's part of `window`.
    pub fn spots(&self, window: SheetBox, z: u8) -> Vec<TileSpot> {
        self.mesh.spots(in_eighths(window.intersection_unchecked(&self.cells), self.cells), z)
    }

    /// The source's tiles over the built-in world.
    pub fn paint(&self, cover: &Cover, palette: &Palette, rows_per_eighth: usize) -> Canvas {
        let (sheet, cells, Palette { theme, grid, zoom, overlays }) =
            (&self.sheet, self.cells, palette);
        let mut canvas = Canvas::new(cells, rows_per_eighth);
        let plate = LazyCell::new(|| Mesh::plate(sheet, cells));
        if !(cover.is_opaque() && self.lies_on_tiles()) {
            Ground { sheet, cells, mercator: &self.mesh, plate: &plate }.paint(
                &mut canvas,
                theme,
                *zoom,
            );
        }
        sampler::draw(&mut canvas, &self.mesh, cover, sampler::Grain::Fine);
        if cover.vectors().next().is_some() {
            Surface::for_each(&mut canvas, &self.mesh, sheet.cell_size(), |surface| {
                vector::draw(surface, cover, theme, *zoom, true)
            });
        }
        if let Some(ruling) = grid.on(sheet) {
            ruling.paint(&mut canvas, &plate, cells);
        }
        if !overlays.is_empty() {
            Surface::for_each(&mut canvas, &self.mesh, sheet.cell_size(), |surface| {
                overlay::draw_shapes(surface, overlays)
            });
        }
        canvas
    }

    pub fn tally_points(&self, overlays: &[Overlay]) -> Vec<Tally> {
        overlay::tally_points(&self.mesh, in_eighths(self.cells, self.cells), overlays)
    }

    pub fn cells(&self) -> SheetBox {
        self.cells
    }

    fn lies_on_tiles(&self) -> bool {
        self.mesh
            .patches
            .iter()
            .flat_map(|patch| patch.corners)
            .all(|corner| (0.0..=1.0).contains(&corner.y))
    }
}
