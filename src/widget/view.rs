//! `View`: a camera and the terminal cells that it is shown in.

use ratatui::layout::{Position, Rect};

use crate::coords::{
    self, Camera, CellSize, Chain, LatLon, MERCATOR_MAX_LAT, Pane, Sheet, SheetBox,
};
use crate::render;

/// This many presses of an arrow key pan by the pane's height.
const STEPS_PER_PANE: i32 = 8;
const MIN_STEP_ROWS: i32 = 2;

/// Relates positions to terminal cells, and moves the camera in units of cells. It knows nothing of
/// the layers.
pub(crate) struct View {
    pub camera: Camera,
    pub cell: CellSize,
    /// The cells that the map occupies.
    pub area: Rect,
    /// Whether the user has named a CRS, so that a polar raster must not replace even the default.
    pub is_crs_chosen: bool,
}

impl View {
    pub fn new(camera: Camera) -> Self {
        Self { camera, cell: CellSize::default(), area: Rect::ZERO, is_crs_chosen: false }
    }

    pub fn chain(&self) -> Chain {
        let Rect { x, y, width, height } = self.area;
        self.camera.chain(Pane::from_cells([x, y, width, height], self.cell))
    }

    /// The position at the centre of a terminal cell, or `None` if the cell is off the map.
    pub fn position_at(&self, cell: Position) -> Option<coords::Position> {
        if !self.area.contains(cell) {
            return None;
        }
        self.chain().shown_at(self.cell.center_of(cell.x, cell.y))
    }

    /// The terminal cell that shows a position, or `None` if the position is out of view.
    pub fn cell_of(&self, position: LatLon) -> Option<Position> {
        let document = self.chain().at_geodetic(position)?.document;
        // The small offset keeps a position on a cell's edge from being rounded into the cell
        // before.
        let index =
            |pixels: f64, size: f64| u16::try_from((pixels / size + 1e-6).floor() as i64).ok();
        let cell = Position::new(
            index(document.x, self.cell.width())?,
            index(document.y, self.cell.height())?,
        );
        self.area.contains(cell).then_some(cell)
    }

    /// Every terminal cell that shows this position. There are several if the world repeats.
    pub fn cells_of(&self, position: LatLon) -> Vec<Position> {
        let (sheet, window) = self.sheet();
        render::cells_of(position, &sheet, window, self.area)
    }

    /// The sheet under the current view, and the cells of the sheet that the pane shows.
    pub fn sheet(&self) -> (Sheet, SheetBox) {
        self.chain().sheet(self.cell)
    }

    /// Moves the centre by whole cells, and stops at the edge of the map.
    pub fn pan(&mut self, columns: i32, rows: i32) {
        if self.camera.pan(self.cell.span(columns, rows)) {
            return;
        }
        // The whole move would leave the map, so go cell by cell along each axis until the edge.
        for (count, step) in [
            (columns, self.cell.span(columns.signum(), 0)),
            (rows, self.cell.span(0, rows.signum())),
        ] {
            for _ in 0..count.unsigned_abs() {
                if !self.camera.pan(step) {
                    break;
                }
            }
        }
    }

    /// Pans by a number of steps. A step covers about the same number of pixels in each direction.
    pub fn step(&mut self, right: i32, down: i32) {
        let cell = self.cell;
        let rows = (i32::from(self.area.height) / STEPS_PER_PANE).max(MIN_STEP_ROWS);
        let columns = (f64::from(rows) * cell.height() / cell.width()).round().max(1.0) as i32;
        if self.camera.globe_radius().is_some() {
            self.camera.spin(cell.span(right * columns, down * rows));
        } else {
            self.pan(right * columns, down * rows);
        }
    }

    pub fn zoom_about(&mut self, pivot: coords::DocumentPoint, steps: f64) {
        let pane = self.chain().pane();
        self.camera.zoom_about(pane.to_view(pivot) - pane.center(), steps);
    }

    /// Whether the position lies beyond Web Mercator's latitude limit and the view is centred on
    /// that limit, which is as close to the position as the camera can get.
    pub fn looks_toward(&self, position: LatLon) -> bool {
        let camera = &self.camera;
        let edge = position.within_mercator();
        let is_at_edge = (camera.center().lat() - edge.lat()).abs() < 1e-6;
        camera.projection().is_web_mercator()
            && position.lat().abs() > MERCATOR_MAX_LAT
            && is_at_edge
    }

    /// Whether the view is centred so close to a pole that no Web Mercator tiles exist there.
    pub fn is_beyond_tiles(&self) -> bool {
        self.camera.center().lat().abs() > MERCATOR_MAX_LAT
    }

    /// Whether the pane shows all longitudes, or all but 5% of them.
    pub fn shows_whole_world(&self) -> bool {
        self.would_show_whole_world(&self.camera)
    }

    pub fn would_show_whole_world(&self, camera: &Camera) -> bool {
        let Some(period) = camera.projection().period() else { return false };
        let world_width = period / camera.scale_factor();
        world_width <= self.chain().pane().size().width * 1.05
    }
}
