//! Draws the coasts and the borders over a model's grid, which would otherwise hide where it is.

use euclid::Box2D;

use super::canvas::in_eighths;
use super::contents::{Contents, Part};
use super::ink::ink;
use super::mesh::Mesh;
use super::raster::RasterPart;
use super::surface::Surface;
use super::tile_window::Window;
use super::traces::Traces;
use super::{Canvas, Resolution, Scene};
use crate::coords::{MercatorPoint, SheetBox};
use crate::tiles::{BuiltIn, Class, Cover, GeometryType};

/// Beyond this zoom, the built-in coasts are visibly off.
const MAX_ZOOM: f64 = 9.5;
/// The widths are in view pixels.
const COAST_WIDTH: f32 = 1.0;
const BORDER_WIDTH: f32 = 0.6;
const BORDER_ALPHA: u8 = 130;
/// The dots of a braille character, across and down.
const DOTS: [usize; 2] = [2, 4];
/// A dot is set if the line covers this much of it, out of 255.
const MIN_DOT_COVERAGE: u8 = 95;
/// Islands and lakes that are smaller than this many view pixels are left out.
const MIN_SIZE_IN_PICTURE: f64 = 3.0;
const MIN_SIZE_IN_DOTS: f64 = 14.0;

/// The coasts of one chunk.
pub(super) struct Coasts<'a> {
    scene: &'a Scene<'a>,
    cells: SheetBox,
    mesh: &'a Mesh,
    /// The coasts are drawn only over these, since the base map has its own.
    grids: Vec<&'a RasterPart<'a>>,
}

impl<'a> Coasts<'a> {
    /// Returns `None` if the chunk needs none.
    pub fn of(
        scene: &'a Scene,
        contents: &'a Contents,
        cells: SheetBox,
        mesh: &'a Mesh,
    ) -> Option<Self> {
        let grids: Vec<_> = contents.parts.iter().filter_map(|(_, part)| grid_in(part)).collect();
        (scene.zoom < MAX_ZOOM && !grids.is_empty()).then_some(Self { scene, cells, mesh, grids })
    }

    pub fn paint(&self, canvas: &mut Canvas) {
        ink(canvas, &self.lines(canvas.resolution, false));
    }

    /// Notes the coasts as the dots of braille characters, which leave each cell its colour.
    pub fn trace(&self, traces: &mut Traces) {
        let [across, down] = DOTS;
        let lines = self.lines(Resolution::for_picture(across, down), true);
        for (index, _) in
            lines.pixels.iter().enumerate().filter(|(_, dot)| dot[3] >= MIN_DOT_COVERAGE)
        {
            let [x, y] = [index % lines.width, index / lines.width];
            traces.cells[y / down * traces.columns + x / across].coast_dots |=
                1 << (y % down * across + x % across);
        }
    }

    fn lines(&self, resolution: Resolution, is_for_dots: bool) -> Canvas {
        let mut lines = Canvas::new(self.cells, resolution);
        draw(&mut lines, self.scene, self.cells, self.mesh, is_for_dots);
        let mut is_on_grid = vec![false; lines.pixels.len()];
        for grid in &self.grids {
            grid.mark_extent(&lines, &mut is_on_grid);
        }
        for (pixel, _) in lines.pixels.iter_mut().zip(is_on_grid).filter(|(_, is_on)| !is_on) {
            *pixel = [0; 4];
        }
        lines
    }
}

/// The part's raster, if it colours the map by a variable of a model.
pub(super) fn grid_in<'a>(part: &'a Part) -> Option<&'a RasterPart<'a>> {
    let Part::Raster(own) = part else { return None };
    (own.view.raster.slice.is_some() && !own.view.raster.is_vector).then_some(own)
}

fn draw(canvas: &mut Canvas, scene: &Scene, cells: SheetBox, mesh: &Mesh, is_for_dots: bool) {
    let cell = scene.sheet.cell_size();
    let bias = if is_for_dots { 1.5 } else { 0.5 };
    let z = ((scene.zoom - bias).max(0.0) as u8).min(*BuiltIn::Atlas.levels().end());
    let atlas = Cover::built_in(BuiltIn::Atlas, mesh.spots(in_eighths(cells, cells), z));
    let coast_width =
        if is_for_dots { 0.7 * cell.width() as f32 / DOTS[0] as f32 } else { COAST_WIDTH };
    let min_size = if is_for_dots { MIN_SIZE_IN_DOTS } else { MIN_SIZE_IN_PICTURE };
    let mut kinds = vec![(Class::Water, coast_width, u8::MAX)];
    if !is_for_dots {
        kinds.insert(0, (Class::Border, BORDER_WIDTH, BORDER_ALPHA));
    }
    Surface::for_each(canvas, mesh, cell, |surface| {
        surface.sharpen(scene.look.pixel_ratio);
        for &(class, width, alpha) in &kinds {
            for (shown_square, own_square, tile) in atlas.vectors() {
                let Some(window) = Window::new(surface, shown_square, own_square, width, false)
                else {
                    continue;
                };
                for (batch, parts) in tile.batches.iter().filter(|(batch, _)| batch.class == class)
                {
                    let is_ring = batch.form == GeometryType::Area;
                    let least = if is_ring { window.length_of(min_size, scene.zoom) } else { 0.0 };
                    let is_large =
                        |extent: Box2D<f32, _>| extent.width().max(extent.height()) >= least;
                    for part in
                        parts.iter().filter(|part| window.shows(part) && is_large(part.extent))
                    {
                        let points = window.on_plane(tile.points(part));
                        let closing = points.clone().take(usize::from(is_ring));
                        let points: Vec<_> = points.chain(closing).collect();
                        for run in points.chunk_by(|&from, &to| !is_edge_of_world(from, to)) {
                            surface.add_line(run.iter().copied(), window.within);
                        }
                    }
                }
            }
            surface.stroke([0, 0, 0, alpha], width);
        }
    });
}

/// The sea is cut off at the date line and at the ends of the Mercator plane, and that is no coast.
fn is_edge_of_world(from: MercatorPoint, to: MercatorPoint) -> bool {
    const NEAR: f64 = 1e-3;
    let is_on_edge =
        |one: f64, other: f64| (one - other).abs() < 1e-9 && (one - one.round()).abs() < NEAR;
    is_on_edge(from.x, to.x) || is_on_edge(from.y, to.y)
}
