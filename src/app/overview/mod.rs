//! The overview map in the sidebar: a second, small map that shows the surroundings of the view.

mod outline;

use euclid::{Vector2D, vec2};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Modifier;

use self::outline::outline;
use crate::cells::Colors;
use crate::coords::{Camera, CellSize, Chain, Crs, LatLon, View};
use crate::paint::{Look, Theme};
use crate::render::Ink;
use crate::widget::MapState;

const COLUMNS: u16 = 20;
const ROWS: u16 = 5;
/// The rows in a sidebar that has at least `TALL_SIDEBAR` rows.
const TALL_ROWS: u16 = 7;
const TALL_SIDEBAR: u16 = 38;
/// The width of a cell in map pixels, chosen so that the world at zoom 0 fills the area.
const CELL_WIDTH: f64 = 13.0;
/// The width of the Web Mercator world at zoom 0, in pixels.
const WORLD_PIXELS: f64 = 256.0;
/// The largest share of the overview's width or height that the view takes, unless the overview
/// shows the whole world.
const MAX_VIEW_SHARE: f64 = 0.6;
/// From here on the overview is a region of about 250 km, with its larger towns.
const MAX_ZOOM: f64 = 7.0;
/// The overview's centre snaps to a grid of this many columns, and of single rows.
const SNAP_COLUMNS: f64 = 5.0;
/// Beyond this latitude, a view that is not in Web Mercator gets an overview around the pole.
const POLAR_LAT: f64 = 72.0;
const ARCTIC_CRS: &str = "EPSG:3995";
const ANTARCTIC_CRS: &str = "EPSG:3031";
/// The scale of that overview, which then reaches from the pole to about 50° on its short side.
const POLAR_METRES_DOWN: f64 = 9e6;
const VIEW_INK: Ink = Ink {
    on_light: [215, 0, 0],
    on_dark: [255, 215, 0],
    light_from: 145.0,
    modifier: Modifier::BOLD,
};

pub(crate) struct Overview {
    map: MapState,
    cells: Buffer,
    /// The main map's theme, and the plainer copy of it that the overview uses.
    themes: Option<[Theme; 2]>,
    /// The main map's view and look that the cells were painted for.
    painted_for: Option<(Chain, Look)>,
}

impl Overview {
    pub(super) fn new() -> Self {
        let map = MapState::new(Camera::default());
        Self { map, cells: Buffer::default(), themes: None, painted_for: None }
    }

    pub fn cells(&self) -> &Buffer {
        &self.cells
    }

    pub(super) fn position_at(&self, cell: Position) -> Option<LatLon> {
        self.map.position_at(cell).map(|at| at.geodetic)
    }

    /// Points the overview's camera at the surroundings of the main map's centre. It moves in steps
    /// of several cells, so that most pans leave its map unchanged.
    fn aim(&mut self, main: &MapState) {
        let cell = main.cell_size();
        let height = (CELL_WIDTH * cell.height() / cell.width()).round();
        self.map.set_cell_size(CellSize::new(CELL_WIDTH as u16, height as u16).unwrap_or(cell));
        if let Some(camera) = self.polar_camera(main) {
            *self.map.camera_mut() = camera;
            return;
        }
        let room = self.map.chain().pane().size() * MAX_VIEW_SHARE;
        let view = upright_size(main);
        let reduction = (view.x / room.width).max(view.y / room.height);
        let zoom =
            (main.view.sheet().0.apparent_zoom() - reduction.log2()).floor().clamp(0.0, MAX_ZOOM);
        // One step of the grid, as fractions of the world's width and height.
        let steps = vec2(SNAP_COLUMNS * CELL_WIDTH, height) / (WORLD_PIXELS * zoom.exp2());
        let center = main.camera().center().within_mercator().to_mercator().to_vector();
        let snapped = center.component_div(steps).round().component_mul(steps);
        let middle = if zoom == 0.0 {
            // The whole world is in view, so use a fixed centre that frames the continents.
            LatLon::wrapping(22.0, 11.0)
        } else {
            LatLon::from_mercator(snapped.to_point())
        };
        *self.map.camera_mut() = Camera::new(middle, zoom).unwrap_or_default();
    }

    /// A camera above the pole, if the main map is near one.
    fn polar_camera(&self, main: &MapState) -> Option<Camera> {
        let lat = main.camera().center().lat();
        if lat.abs() < POLAR_LAT || main.camera().projection().is_web_mercator() {
            return None;
        }
        let crs: Crs = if lat > 0.0 { ARCTIC_CRS } else { ANTARCTIC_CRS }.parse().ok()?;
        let pole = LatLon::wrapping(90_f64.copysign(lat), 0.0);
        let mut camera = Camera::default();
        camera.set_crs_at(crs, pole).ok()?;
        let metres_down = camera.metres_per_pixel() * self.map.chain().pane().size().height;
        camera.look_near(pole, camera.zoom() + (metres_down / POLAR_METRES_DOWN).log2()).ok()?;
        Some(camera)
    }

    /// Paints the overview, with the outline of the main map's view. A view that is too small for an
    /// outline is marked with a `+`.
    pub(super) fn paint(&mut self, main: &MapState, look: &Look, sidebar_rows: u16) {
        let rows = if sidebar_rows >= TALL_SIDEBAR { TALL_ROWS } else { ROWS };
        let area = Rect::new(0, 0, COLUMNS, rows);
        let wanted = Some((main.chain(), look.clone()));
        if self.painted_for == wanted && self.cells.area == area {
            return;
        }
        self.painted_for = wanted;
        self.cells = Buffer::empty(area);
        self.map.set_area(area);
        self.aim(main);

        self.themes.take_if(|[original, _]| *original != look.theme);
        let [_, theme] =
            self.themes.get_or_insert_with(|| [look.theme.clone(), look.theme.for_overview()]);
        let outline = outline(&self.map, main, look.glyphs);
        let look = Look {
            glyphs: look.glyphs,
            colors: look.colors,
            theme: theme.clone(),
            // An outline leaves no room for names.
            shows_labels: look.shows_labels && outline.is_empty(),
            ..Look::default()
        };
        let center = self.map.camera().projection().nearest_shown(main.camera().center());
        let center = if outline.is_empty() { self.map.cell_of(center) } else { None };
        // Labels keep clear of the mark. It lies in the middle of its cell, so that they stay as they
        // are during a small pan.
        self.map.mark = center.and_then(|cell| self.position_at(cell));
        self.map.update(&look);
        let frame = self.map.frame(&look);
        frame.draw(&mut self.cells);
        let mut overlay = frame.text_overlay(&mut self.cells);
        // Of the 16 colours, yellow is that of deserts.
        let on_dark =
            if look.colors == Colors::Ansi16 { VIEW_INK.on_light } else { VIEW_INK.on_dark };
        for (cell, glyph) in outline {
            overlay.draw_line(cell, glyph, Ink { on_dark, ..VIEW_INK });
        }
        if let Some(cell) = center {
            overlay.write(cell, "+", VIEW_INK);
        }
    }
}

/// The size of the upright box around the main map's view, in its own pixels.
fn upright_size(main: &MapState) -> Vector2D<f64, View> {
    let size = main.chain().pane().size();
    let (sin, cos) = main.camera().bearing().to_radians().sin_cos();
    vec2(
        size.width * cos.abs() + size.height * sin.abs(),
        size.width * sin.abs() + size.height * cos.abs(),
    )
}
