//! A chunk is a fixed rectangle of the sheet, and the unit of painting and caching. This file works
//! out which tiles a chunk needs, and paints its layers from the bottom up.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use euclid::{Box2D, point2, size2};

use super::canvas::{EighthsBox, in_eighths};
use super::coasts::{Coasts, grid_in};
use super::contents::{Contents, Part};
use super::mesh::Mesh;
use super::raster::RasterPart;
use super::raster_mesh::RasterMesh;
use super::shapes::{MAX_LINE_WIDTH, world_copies};
use super::styled::{self, StyledTiles};
use super::surface::Surface;
use super::traces::{Trace, Traces};
use super::{
    Canvas, CellPoints, ClassColors, Grid, Marker, Purpose, Resolution, Scene, limb, points,
    sampler, shapes, vector, world,
};
use crate::cells::Colors;
use crate::coords::{CellSize, LatLon, MercatorBox, Sheet, SheetBox, SheetCell, touches};
use crate::layers::{Layer, TileSet};
use crate::raster::{Footprint, RasterView};
use crate::tiles::{Class, Cover, TileSpot};

/// The size of a chunk in cells. It is small enough that a drag paints little that is out of view,
/// and large enough that the overhead of each chunk does not add up.
const COLUMNS: i64 = 16;
const ROWS: i64 = 8;
/// A marker this many columns and rows outside a chunk can still overlap the chunk.
const MARKER_MARGIN: (i64, i64) = (2, 1);
/// The minimum pixels across and down a cell when a raster is painted at its native resolution.
const MIN_CELL_PIXELS: (usize, usize) = (2, 4);

/// Identifies a chunk by its top left cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ChunkId(SheetCell);

impl ChunkId {
    pub fn containing(cell: SheetCell) -> Self {
        Self(SheetCell::new(cell.x - cell.x.rem_euclid(COLUMNS), cell.y - cell.y.rem_euclid(ROWS)))
    }

    /// The chunks that overlap `window`, row by row.
    pub fn covering(window: SheetBox) -> impl Iterator<Item = Self> {
        let starts = |from: i64, to: i64, size: i64| {
            (from - from.rem_euclid(size)..to).step_by(size as usize)
        };
        let rows = if window.is_empty() {
            starts(0, 0, ROWS)
        } else {
            starts(window.min.y, window.max.y, ROWS)
        };
        rows.flat_map(move |y| {
            starts(window.min.x, window.max.x, COLUMNS).map(move |x| Self(SheetCell::new(x, y)))
        })
    }

    pub fn cells(self) -> SheetBox {
        Box2D::from_origin_and_size(self.0, size2(COLUMNS, ROWS))
    }
}

/// The geometry of a chunk: where it lies on the sheet and on the tile plane.
pub(crate) struct Chunk {
    cells: SheetBox,
    cell: CellSize,
    mesh: Mesh,
    /// The part of the tile plane that can show in the chunk. It includes a margin, because a wide
    /// line just outside the chunk can reach into it.
    reach: MercatorBox,
    /// Whether tiles can cover the whole chunk. They cannot near a pole, where the tile plane ends.
    is_on_tiles: bool,
    /// The chunk's mesh for each raster that it may show. Rasters on the same grid share one.
    raster_meshes: Mutex<Vec<(Weak<Footprint>, Arc<RasterMesh>)>>,
}

impl Chunk {
    pub fn new(sheet: &Sheet, id: ChunkId) -> Self {
        let cells = id.cells();
        let cell = sheet.cell_size();
        let mesh = Mesh::mercator(sheet, cells);
        let mut corners = mesh.patches.iter().flat_map(|patch| patch.corners);
        let is_on_tiles = corners.all(|corner| (0.0..=1.0).contains(&corner.y));
        let reach = with_poles(mesh.reach(cell, MAX_LINE_WIDTH.into()), sheet, cells);
        Self { cells, cell, reach, mesh, is_on_tiles, raster_meshes: Mutex::default() }
    }

    /// For each patch that is in the window and on the tile plane: the fractional tile level that
    /// matches its scale, and its area within the window.
    pub fn levels_within(&self, window: SheetBox) -> impl Iterator<Item = (f64, i32)> {
        let window = self.part_in(window);
        let on_tiles =
            self.mesh.patches.iter().filter(|patch| (0.0..=1.0).contains(&patch.corners[0].y));
        on_tiles.filter_map(move |patch| {
            Some((patch.level(self.cell)?, patch.area.intersection(&window)?.area()))
        })
    }

    /// The tile level for this chunk. It is the frame's level, lowered where the projection shrinks
    /// tiles so much that the chunk would need a great many.
    pub fn level(&self, sheet: &Sheet, frame_level: i32) -> i32 {
        let levels = || self.levels_within(self.cells);
        let own = if sheet.projection().globe().is_some() {
            // The sliver at the globe's edge would blur all of the chunk, and holds few tiles anyway.
            let area: i32 = levels().map(|(_, area)| area).sum();
            let sum: f64 = levels().map(|(level, area)| level * f64::from(area)).sum();
            (area > 0).then(|| sum / f64::from(area))
        } else {
            levels().map(|(level, _)| level).reduce(f64::min)
        };
        own.map_or(0, |own| frame_level.min(own.round() as i32 + 1))
    }

    /// The tile positions of level `z` that show in this chunk's part of `window`.
    pub fn spots(&self, window: SheetBox, z: u8) -> Vec<TileSpot> {
        self.mesh.spots(self.part_in(window), z)
    }

    pub fn cells(&self) -> SheetBox {
        self.cells
    }

    /// Whether anything inside one of these extents can show in the chunk.
    pub fn may_show_any(&self, parts: &[MercatorBox]) -> bool {
        world_copies(self.reach).any(|(_, reach)| parts.iter().any(|part| touches(part, &reach)))
    }

    /// The layers that reach into this chunk. `cover_of` returns a tile set's tiles for the chunk.
    pub fn contents<'a>(
        &self,
        scene: &Scene<'a>,
        cover_of: impl Fn(&TileSet) -> Cover,
    ) -> Contents<'a> {
        let part_of = |tiles: &'a TileSet| {
            if tiles.source.raster.is_some() {
                return self.raster_part(scene, tiles).map(Part::Raster);
            }
            Some(cover_of(tiles)).filter(Cover::has_tiles).map(Part::Tiles)
        };
        Contents::new(scene, self.reach, self.is_on_tiles, part_of)
    }

    /// Returns `None` if the chunk is far from the raster.
    fn raster_mesh(&self, sheet: &Sheet, view: &RasterView) -> Option<Arc<RasterMesh>> {
        let footprint = &view.painted.footprint;
        if !self.may_show_any(&[footprint.on_mercator_plane()]) {
            return None;
        }
        let mut meshes = self.raster_meshes.lock().unwrap_or_else(PoisonError::into_inner);
        let known = meshes.iter().find(|(own, _)| own.as_ptr() == Arc::as_ptr(footprint));
        if let Some((_, mesh)) = known {
            return Some(mesh.clone());
        }
        let mesh = Arc::new(RasterMesh::new(view, sheet, self.cells, self.part_in(self.cells)));
        meshes.retain(|(own, _)| own.strong_count() > 0);
        meshes.push((Arc::downgrade(footprint), mesh.clone()));
        Some(mesh)
    }

    /// The pieces of a raster that show in this chunk's part of `window`.
    pub fn raster_spots(
        &self,
        scene: &Scene,
        view: &RasterView,
        window: SheetBox,
    ) -> Vec<TileSpot> {
        let Some(mesh) = self.raster_mesh(&scene.sheet, view) else { return Vec::new() };
        mesh.spots(self.part_in(window), mesh.level(view, scene.look))
    }

    fn raster_part<'a>(&self, scene: &Scene, tiles: &'a TileSet) -> Option<RasterPart<'a>> {
        let view = tiles.source.raster.as_deref()?;
        let mesh = self.raster_mesh(&scene.sheet, view)?;
        let cover = tiles.cover(&self.raster_spots(scene, view, self.cells));
        let sheet = Box::new(scene.sheet.clone());
        cover.has_tiles().then_some(RasterPart { view, mesh, cover, sheet, cells: self.cells })
    }

    /// Passes the stored numbers that a raster shows in this chunk's part of the window to `take`,
    /// each with the index of its band among those shown.
    pub fn sample_raster(
        &self,
        scene: &Scene,
        tiles: &TileSet,
        resolution: Resolution,
        take: &mut impl FnMut(usize, f64),
    ) {
        if let Some(part) = self.raster_part(scene, tiles) {
            part.sample(self.part_in(scene.window), resolution, take);
        }
    }

    fn part_in(&self, window: SheetBox) -> EighthsBox {
        in_eighths(window.intersection_unchecked(&self.cells), self.cells)
    }

    /// The coarsest resolution that loses no detail, up to `finest`. It is lower than `finest` only
    /// where the chunk shows nothing but enlarged rasters.
    pub fn native_resolution(
        &self,
        scene: &Scene,
        contents: &Contents,
        finest: Resolution,
    ) -> Resolution {
        /// Keeps a rounding error from adding a pixel to an exact fit.
        const SLACK: f64 = 0.01;
        let has_coasts = Coasts::of(scene, contents, self.cells, &self.mesh).is_some();
        if scene.look.grid != Grid::None || scene.look.night.is_some() || has_coasts {
            return finest;
        }
        let Some(density) = contents.raster_density() else { return finest };
        let pixels_per_cell = |axis: usize| {
            let lengths = self.mesh.patches.iter().map(|patch| patch.axes()[axis].length());
            let cell_length = lengths.fold(0.0, f64::max) * 8.0;
            (cell_length * density - SLACK).ceil() as usize
        };
        let across = pixels_per_cell(0).max(MIN_CELL_PIXELS.0).min(finest.across);
        let down = pixels_per_cell(1).max(MIN_CELL_PIXELS.1).min(finest.down);
        Resolution::for_picture(across, down)
    }

    /// Paints the layers and the grid. Point markers and labels are added later, by `render`. For
    /// glyphs, the thin lines are not painted but returned, with a trace for each cell.
    pub fn paint(
        &self,
        scene: &Scene,
        contents: &Contents,
        resolution: Resolution,
    ) -> (Canvas, Vec<Trace>) {
        let in_degrees = LazyCell::new(|| Mesh::equirectangular(&scene.sheet, self.cells));
        let paint_part = |canvas: &mut Canvas,
                          part: &Part,
                          layer: &Layer,
                          traces: Option<&mut Traces>| match part {
            Part::World => {
                world::paint(canvas, scene, self.cells, &self.mesh, &in_degrees, traces);
            }
            Part::Tiles(cover) => self.paint_tiles(canvas, scene, cover, layer, traces),
            Part::Raster(raster) if !raster.view.raster.is_vector => raster.draw(canvas),
            // Arrows lie over all else.
            Part::Raster(_) => {}
            Part::Features(set) => {
                let class_colors = ClassColors::of(set, scene.look);
                Surface::for_each(canvas, &self.mesh, self.cell, |surface| {
                    surface.sharpen(scene.look.pixel_ratio);
                    shapes::draw(surface, set, &layer.appearance, &class_colors, scene.look);
                });
            }
        };
        let grid = scene.look.grid.on(&scene.sheet);
        let is_for_glyphs = resolution.purpose != Purpose::Picture;
        // Without colours, all lines of the map are characters anyway.
        let traces_borders = is_for_glyphs && scene.look.colors != Colors::None;
        let mut canvas = Canvas::new(self.cells, resolution);
        let mut traces = Traces::new(self.cells);
        // The user's data stays as bright as its legend says.
        let is_map = |(_, part): &(_, Part)| matches!(part, Part::World | Part::Tiles(_));
        let are_together = |lower: &(&Layer, _), upper: &(&Layer, _)| {
            styled::are_drawn_together(scene, lower.0, upper.0)
        };
        let groups: Vec<_> = contents.parts.chunk_by(are_together).collect();
        let topmost_map = groups.iter().rposition(|parts| is_map(&parts[0]));
        let coasts = Coasts::of(scene, contents, self.cells, &self.mesh);
        let under_coasts =
            groups.iter().rposition(|parts| is_map(&parts[0]) || grid_in(&parts[0].1).is_some());
        for (index, &parts) in groups.iter().enumerate() {
            let (layer, part) = &parts[0];
            let is_features = matches!(part, Part::Features(_));
            let meets_lines = traces.has_marks() || is_for_glyphs && is_features && grid.is_some();
            let before = meets_lines.then(|| canvas.pixels.clone());
            let mut own = Traces::new(self.cells);
            if parts.len() > 1 {
                styled::draw_together(&mut canvas, &self.mesh, scene, parts);
            } else if layer.opacity() == 1.0 {
                paint_part(&mut canvas, part, layer, traces_borders.then_some(&mut own));
            } else {
                // The layer is faded as a whole, so that its shapes do not show through each other.
                let mut alone = Canvas::new(self.cells, resolution);
                paint_part(&mut alone, part, layer, None);
                canvas.blend(&alone, layer.opacity());
            }
            if let Some(before) = before {
                let is_overlay = is_features || layer.opacity() < 1.0;
                traces.cover(&before, &canvas.pixels, is_overlay);
            }
            traces.lay_over(&own);
            if topmost_map == Some(index) {
                self.light(&mut canvas, &mut traces, scene);
            }
            match &coasts {
                Some(coasts) if under_coasts == Some(index) && is_for_glyphs => {
                    coasts.trace(&mut traces);
                }
                Some(coasts) if under_coasts == Some(index) => coasts.paint(&mut canvas),
                _ => {}
            }
        }
        for (_, part) in &contents.parts {
            match part {
                Part::Raster(raster) if !raster.view.raster.is_vector => {}
                Part::Raster(raster) if is_for_glyphs => raster.trace_arrows(&mut traces),
                Part::Raster(raster) => raster.paint_arrows(&mut canvas),
                _ => {}
            }
        }
        match grid {
            Some(lines) if is_for_glyphs => lines.trace(&mut traces, &in_degrees, self.cells),
            Some(lines) => {
                let export_ratio = scene.look.is_for_export.then_some(scene.look.pixel_ratio);
                lines.paint(&mut canvas, &in_degrees, self.cells, export_ratio);
            }
            None => {}
        }
        if let Some(grid) = &contents.tile_grid {
            grid.paint(&mut canvas, &self.mesh, self.cells, scene);
        }
        if scene.sheet.projection().globe().is_some() {
            limb::add_space(&mut canvas, scene);
        }
        (canvas, traces.cells)
    }

    fn light(&self, canvas: &mut Canvas, traces: &mut Traces, scene: &Scene) {
        let may_blend = scene.look.pixels.is_some()
            || scene.look.colors == Colors::TrueColor
                && canvas.resolution.purpose == Purpose::BlendedGlyphs;
        if may_blend && scene.sheet.projection().globe().is_some() {
            limb::add_haze(canvas, &scene.sheet, self.cells);
        }
        let Some(night) = &scene.look.night else { return };
        let colors =
            if scene.look.pixels.is_some() { Colors::TrueColor } else { scene.look.colors };
        match colors {
            Colors::Ansi16 | Colors::None => night.trace(traces, &scene.sheet, self.cells),
            _ => night.paint(canvas, &scene.sheet, self.cells, colors == Colors::Ansi256),
        }
    }

    /// Paints only the lines of the user's features and of a tile grid. A map without colours draws them in bolder
    /// glyphs, since it has no other way to set them apart.
    pub fn paint_plain_lines(&self, contents: &Contents, resolution: Resolution) -> Canvas {
        let mut canvas = Canvas::new(self.cells, resolution);
        for (_, part) in &contents.parts {
            if let Part::Features(set) = part {
                Surface::for_each(&mut canvas, &self.mesh, self.cell, |surface| {
                    shapes::draw_plain(surface, set);
                });
            }
        }
        if let Some(grid) = &contents.tile_grid {
            grid.paint_plain(&mut canvas, &self.mesh, self.cells, self.cell);
        }
        canvas
    }

    /// Paints the tiles that a MapLibre style applies to, then other raster tiles, and then the
    /// remaining vector tiles by the theme's rules.
    fn paint_tiles(
        &self,
        canvas: &mut Canvas,
        scene: &Scene,
        all: &Cover,
        layer: &Layer,
        traces: Option<&mut Traces>,
    ) {
        let mut cover = Cow::Borrowed(all);
        if let Some(mut styled) = StyledTiles::new(scene) {
            cover = Cow::Owned(styled.add(layer, all));
            styled.draw(canvas, &self.mesh);
        }
        sampler::draw(canvas, &self.mesh, &cover, sampler::Sampling::Snapped);
        if cover.vectors().next().is_some() {
            vector::draw(canvas, &self.mesh, &cover, scene, Class::Sea, traces);
        }
    }

    /// The points in each cell, row by row. The list is empty if the chunk has no points.
    pub fn points(&self, scene: &Scene, contents: &Contents) -> Vec<CellPoints> {
        let mut counted = points::count(&scene.sheet, self.cells, self.reach, contents);
        points::keep_classes_apart(&mut counted, contents, scene.look);
        counted
    }

    /// The markers in and just beside the chunk, in painting order. A cell that holds `dense` or
    /// more points counts as a crowd.
    pub fn markers(&self, scene: &Scene, contents: &Contents, dense: u32) -> Vec<Marker> {
        let cells = self.cells.inflate(MARKER_MARGIN.0, MARKER_MARGIN.1);
        points::markers(&scene.sheet, cells, self.reach, contents, dense)
    }
}

/// Extends `reach` to a pole that lies in or beside `cells`. On the Mercator plane a pole is a
/// whole edge, far to the north or south, and a mesh cannot follow the plane that far.
fn with_poles(mut reach: MercatorBox, sheet: &Sheet, cells: SheetBox) -> MercatorBox {
    if sheet.projection().is_web_mercator() {
        return reach;
    }
    let nearby = cells.inflate(MARKER_MARGIN.0, MARKER_MARGIN.1);
    for lat in [90.0, -90.0] {
        let pole = LatLon::wrapping(lat, 0.0);
        if sheet.copies_of(pole, nearby).next().is_some() {
            let y = pole.to_mercator().y;
            reach =
                MercatorBox::new(point2(0.0, reach.min.y.min(y)), point2(1.0, reach.max.y.max(y)));
        }
    }
    reach
}
