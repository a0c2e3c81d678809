//! The overview map in the sidebar: a second, small map that shows the surroundings of the view.

use euclid::vec2;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use crate::cells::Colors;
use crate::coords::{Camera, CellSize, LatLon};
use crate::paint::{Look, Theme};
use crate::render::Ink;
use crate::widget::MapState;

const AREA: Rect = Rect::new(0, 0, 20, 5);
/// The width of a cell in map pixels, chosen so that the world at zoom 0 fills the area.
const CELL_WIDTH: f64 = 13.0;
/// The width of the Web Mercator world at zoom 0, in pixels.
const WORLD_PIXELS: f64 = 256.0;
/// How many zoom levels the overview is further out than the main map.
const ZOOM_OFFSET: f64 = 4.0;
const MAX_ZOOM: f64 = 5.0;
/// The overview's centre snaps to a grid of this many columns and rows.
const SNAP_COLUMNS: f64 = 8.0;
const SNAP_ROWS: f64 = 2.0;

pub(crate) struct Overview {
    map: MapState,
    cells: Buffer,
    /// The main map's theme, and the cached copy of it without relief that the overview uses.
    themes: Option<[Theme; 2]>,
}

impl Overview {
    pub(super) fn new() -> Self {
        let mut map = MapState::new(Camera::default());
        map.set_area(AREA);
        Self { map, cells: Buffer::empty(AREA), themes: None }
    }

    pub fn cells(&self) -> &Buffer {
        &self.cells
    }

    pub(super) fn position_at(&self, cell: Position) -> Option<LatLon> {
        self.map.position_at(cell).map(|at| at.geodetic)
    }

    /// Points the overview's camera at the surroundings of the main map's centre. It moves in steps
    /// of several cells, so that most pans leave the overview unchanged.
    fn aim(&mut self, main: &MapState) {
        let center = main.camera().center().within_mercator();
        let cell = main.cell_size();
        let height = (CELL_WIDTH * cell.height() / cell.width()).round();
        self.map.set_cell_size(CellSize::new(CELL_WIDTH as u16, height as u16).unwrap_or(cell));
        let zoom = (main.view.sheet().0.apparent_zoom() - ZOOM_OFFSET).round().clamp(0.0, MAX_ZOOM);
        // One step of the grid, as fractions of the world's width and height.
        let steps =
            vec2(SNAP_COLUMNS * CELL_WIDTH, SNAP_ROWS * height) / (WORLD_PIXELS * zoom.exp2());
        let snapped =
            center.to_mercator().to_vector().component_div(steps).round().component_mul(steps);
        let middle = if zoom == 0.0 {
            // The whole world is in view, so use a fixed centre that frames the continents.
            LatLon::wrapping(22.0, 11.0)
        } else {
            LatLon::from_mercator(snapped.to_point())
        };
        // This cannot fail, because the centre and the zoom are both within range.
        let _ = self.map.camera_mut().look_near(middle, zoom);
    }

    /// Paints the overview, with a `+` at the main map's centre.
    pub(super) fn paint(&mut self, main: &MapState, look: &Look) {
        self.aim(main);
        // Flat colours are clearer at this size, and cheaper to send.
        let colors = if look.colors == Colors::TrueColor { Colors::Ansi256 } else { look.colors };
        self.themes.take_if(|[original, _]| *original != look.theme);
        let [_, theme] =
            self.themes.get_or_insert_with(|| [look.theme.clone(), look.theme.without_relief()]);
        let look = Look {
            glyphs: look.glyphs,
            colors,
            theme: theme.clone(),
            shows_labels: false,
            ..Look::default()
        };
        self.map.update(&look);
        self.map.frame(&look).draw(&mut self.cells);
        let center = main.camera().center().within_mercator();
        if let Some(cell) = self.map.cell_of(center) {
            self.map.frame(&look).text_overlay(&mut self.cells).write(cell, "+", Ink::MARK);
        }
    }
}
