//! A fixed rectangle of the sheet: what it needs, and how it is painted.

use std::borrow::Cow;
use std::cell::LazyCell;

use euclid::{Box2D, point2, size2};

use super::canvas::in_eighths;
use super::contents::{Contents, Part};
use super::mesh::Mesh;
use super::shapes::{WIDEST_LINE, copies};
use super::styled::Styled;
use super::surface::Surface;
use super::{
    Canvas, CellPoints, Grid, Marker, Purpose, Resolution, Scene, points, sampler, shapes, vector,
    world,
};
use crate::coords::{CellSize, LatLon, MercatorBox, Sheet, SheetBox, SheetCell, touches};
use crate::layers::{Layer, Role, TileSet};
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

pub(crate) struct Chunk {
    cells: SheetBox,
    cell: CellSize,
    mesh: Mesh,
    /// What of the tiles' plane can show in it, as a wide line beside it can.
    reach: MercatorBox,
    /// Not so around a pole, where tiles end.
    is_on_tiles: bool,
}

impl Chunk {
    pub fn new(sheet: &Sheet, id: ChunkId) -> Self {
        let cells = id.cells();
        let cell = sheet.cell_size();
        let mesh = Mesh::mercator(sheet, cells);
        let mut corners = mesh.patches.iter().flat_map(|patch| patch.corners);
        let is_on_tiles = corners.all(|corner| (0.0..=1.0).contains(&corner.y));
        let reach = with_poles(mesh.reach(cell, WIDEST_LINE.into()), sheet, cells);
        Self { cells, cell, reach, mesh, is_on_tiles }
    }

    /// The matching level of each patch in the window that tiles reach, with its area.
    pub fn levels_within(&self, window: SheetBox) -> impl Iterator<Item = (f64, i32)> {
        let window = in_eighths(window.intersection_unchecked(&self.cells), self.cells);
        let on_tiles =
            self.mesh.patches.iter().filter(|patch| (0.0..=1.0).contains(&patch.corners[0].y));
        on_tiles.filter_map(move |patch| {
            Some((patch.level(self.cell)?, patch.area.intersection(&window)?.area()))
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

    pub fn cells(&self) -> SheetBox {
        self.cells
    }

    /// Whether something in one of these parts of the world can show in it.
    pub fn may_show_any(&self, parts: &[MercatorBox]) -> bool {
        copies(self.reach).any(|(_, reach)| parts.iter().any(|part| touches(part, &reach)))
    }

    /// `cover_of` gives the tiles that a set has under this chunk.
    pub fn contents<'a>(
        &self,
        scene: &Scene<'a>,
        cover_of: impl Fn(&TileSet) -> Cover,
    ) -> Contents<'a> {
        Contents::new(scene.layers, self.reach, self.is_on_tiles, cover_of)
    }

    /// The coarsest resolution, up to `finest`, that loses nothing: a raster's own, where the
    /// chunk shows nothing else.
    pub fn own_resolution(
        &self,
        scene: &Scene,
        contents: &Contents,
        finest: Resolution,
    ) -> Resolution {
        let density = contents.raster_density().filter(|_| scene.look.grid == Grid::None);
        let Some(density) = density else { return finest };
        let pixels = |axis: usize, fewest: usize, most: usize| {
            let lengths = self.mesh.patches.iter().map(|patch| patch.axes()[axis].length());
            let own = lengths.fold(0.0, f64::max) * 8.0 * density;
            ((own - 0.01).ceil() as usize).max(fewest).min(most)
        };
        Resolution::for_picture(pixels(0, 2, finest.across), pixels(1, 4, finest.down))
    }

    /// All but the points, which are not pixels, and the labels.
    pub fn paint(&self, scene: &Scene, contents: &Contents, resolution: Resolution) -> Canvas {
        let in_degrees = LazyCell::new(|| Mesh::equirectangular(&scene.sheet, self.cells));
        let paint_part = |canvas: &mut Canvas, part: &Part, layer: &Layer| match part {
            Part::World => world::paint(canvas, scene, self.cells, &self.mesh, &in_degrees),
            Part::Tiles(cover) => self.paint_tiles(canvas, scene, cover, layer),
            Part::Features(set) => Surface::for_each(canvas, &self.mesh, self.cell, |surface| {
                shapes::draw(surface, set, layer.color(), scene.look);
            }),
        };
        let mut canvas = Canvas::new(self.cells, resolution);
        for (layer, part) in &contents.parts {
            if layer.opacity() == 1.0 {
                paint_part(&mut canvas, part, layer);
            } else {
                // Faded as a whole, so that its own parts do not show through each other.
                let mut alone = Canvas::new(self.cells, resolution);
                paint_part(&mut alone, part, layer);
                canvas.blend(&alone, layer.opacity());
            }
        }
        if let Some(lines) = scene.look.grid.on(&scene.sheet) {
            lines.paint(&mut canvas, &in_degrees, self.cells);
        }
        canvas
    }

    /// The lines of the user's features alone, for a map that has no colours to show them in.
    pub fn paint_plain_lines(&self, contents: &Contents, resolution: Resolution) -> Canvas {
        let mut canvas = Canvas::new(self.cells, resolution);
        for (_, part) in &contents.parts {
            if let Part::Features(set) = part {
                Surface::for_each(&mut canvas, &self.mesh, self.cell, |surface| {
                    shapes::draw_plain(surface, set);
                });
            }
        }
        canvas
    }

    fn paint_tiles(&self, canvas: &mut Canvas, scene: &Scene, cover: &Cover, layer: &Layer) {
        let grain =
            if layer.raster().is_some() { sampler::Grain::Measured } else { sampler::Grain::Fine };
        sampler::draw(canvas, &self.mesh, cover, grain);
        let mut cover = Cow::Borrowed(cover);
        if let Some(style) =
            scene.rules.maplibre.as_ref().filter(|_| cover.vectors().next().is_some())
        {
            let is_picture = canvas.resolution.purpose == Purpose::Picture;
            let styled = Styled::take_from(
                cover.to_mut(),
                style,
                scene.zoom,
                layer.role == Role::Base,
                is_picture,
            );
            Surface::for_each(canvas, &self.mesh, self.cell, |surface| styled.draw(surface));
        }
        if cover.vectors().next().is_some() {
            Surface::for_each(canvas, &self.mesh, self.cell, |surface| {
                vector::draw(surface, &cover, &scene.rules, scene.zoom, true);
            });
        }
    }

    /// For each cell, row by row. Empty where no layer of features reaches into it.
    pub fn points(&self, scene: &Scene, contents: &Contents) -> Vec<CellPoints> {
        points::count(&scene.sheet, self.cells, self.reach, contents)
    }

    /// The points in it and just beside it, the lowest first. Those of a cell that holds
    /// `dense` or more are a crowd.
    pub fn markers(&self, scene: &Scene, contents: &Contents, dense: u32) -> Vec<Marker> {
        points::markers(&scene.sheet, self.cells.inflate(2, 1), self.reach, contents, dense)
    }
}

/// A mesh cannot follow the plane to a pole, which lies at its far end, all along one side.
fn with_poles(mut reach: MercatorBox, sheet: &Sheet, cells: SheetBox) -> MercatorBox {
    let poles = [90.0, -90.0].map(|lat| LatLon::wrapping(lat, 0.0));
    for pole in poles.into_iter().filter(|_| !sheet.projection().is_web_mercator()) {
        if sheet.copies_of(pole, cells.inflate(2, 1)).next().is_some() {
            let y = pole.to_mercator().y;
            reach =
                MercatorBox::new(point2(0.0, reach.min.y.min(y)), point2(1.0, reach.max.y.max(y)));
        }
    }
    reach
}
