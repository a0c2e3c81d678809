//! `MapState`, which holds everything that a map keeps between frames, and its basic methods.

use std::sync::{Arc, LazyLock};
use std::time::Instant;

use euclid::default::Point2D;
use ratatui::layout::{Position, Rect};

use crate::coords::{self, Camera, CellSize, Chain, LatLon, Pane, Sheet, SheetBox};
use crate::layers::Stack;
use crate::render::{self, Renderer};
use crate::tiles::Source;

/// The source that `MapState::source` returns when there is no base map.
static BUILT_IN: LazyLock<Source> = LazyLock::new(Source::default);

/// The state of a drag, kept while the left mouse button is down on the map.
#[derive(Clone, Copy)]
pub(super) struct Grab {
    /// The cell that now shows the grabbed spot. It can be off screen if panning has stopped at the
    /// northern or southern edge of the map.
    pub cell: Point2D<i32>,
    /// Whether the pointer has left the cell it was pressed in. If not, the release is a click.
    pub has_moved: bool,
}

/// The state of a map: its camera, its layers and the tiles that it has loaded.
///
/// Keep one `MapState` for as long as the map is shown, and draw it in each frame with the
/// [`Map`](crate::Map) widget. Methods that take or return a terminal cell refer to the area in
/// which the map was last drawn.
///
/// ```
/// use mapglass::coords::{Camera, LatLon};
/// use mapglass::{Map, MapState};
/// use ratatui::{buffer::Buffer, layout::{Position, Rect}, widgets::StatefulWidget};
///
/// let mut state = MapState::new(Camera::new(LatLon::new(48.858, 2.34)?, 5.0)?);
/// let mut buffer = Buffer::empty(Rect::new(0, 0, 80, 24));
/// Map::new().render(buffer.area, &mut buffer, &mut state);
///
/// let mouse = Position::new(10, 5);
/// let place = state.position_at(mouse).expect("on the map").geodetic;
/// state.pan(3, 0);
/// assert_eq!(state.cell_of(place), Some(Position::new(7, 5)));
/// # Ok::<(), mapglass::coords::CoordError>(())
/// ```
pub struct MapState {
    camera: Camera,
    cell: CellSize,
    area: Rect,
    pub(super) layers: Stack,
    pub(super) renderer: Renderer,
    /// The position that the user went to or searched for. Labels are kept clear of it.
    pub(crate) mark: Option<LatLon>,
    /// The name that is written beside the mark.
    pub(crate) mark_name: Option<String>,
    pub(super) grab: Option<Grab>,
    /// The cell and time of the last click, used to detect a double click.
    pub(super) last_click: Option<(Position, Instant)>,
}

impl MapState {
    /// Creates a map with this camera. It shows only the built-in world, which needs no network,
    /// until you call [`Self::set_source`] or add layers.
    pub fn new(camera: Camera) -> Self {
        Self {
            camera,
            cell: CellSize::default(),
            area: Rect::ZERO,
            layers: Stack::new(),
            renderer: Renderer::default(),
            mark: None,
            mark_name: None,
            grab: None,
            last_click: None,
        }
    }

    /// Returns the camera, which holds the map's centre, zoom and bearing.
    pub fn camera(&self) -> &Camera {
        &self.camera
    }

    /// Returns the camera so that you can move, rotate or zoom it.
    pub fn camera_mut(&mut self) -> &mut Camera {
        &mut self.camera
    }

    /// Returns the size of a terminal cell in view pixels.
    pub fn cell_size(&self) -> CellSize {
        self.cell
    }

    /// Sets the size of a terminal cell. Match it to the shape of the font, so that the map is not
    /// stretched; see [`CellSize::shaped_like`].
    pub fn set_cell_size(&mut self, cell: CellSize) {
        self.cell = cell;
    }

    /// Returns the map's layers, ordered from bottom to top.
    pub fn layers(&self) -> &Stack {
        &self.layers
    }

    /// Returns the map's layers so that you can add, change or remove them.
    pub fn layers_mut(&mut self) -> &mut Stack {
        &mut self.layers
    }

    /// Returns the tile source of the base map, or the built-in source if there is no base map.
    pub fn source(&self) -> &Source {
        let tiles = self.layers.base().and_then(|(_, layer)| layer.tile_set());
        tiles.map_or(&BUILT_IN, |tiles| &tiles.source)
    }

    /// Sets the tile source of the base map. Its tiles load on background threads.
    pub fn set_source(&mut self, source: Source) {
        self.layers.set_base(source);
    }

    /// Registers a callback for when the map should be drawn again, for example because a tile has
    /// arrived. The callback usually runs on another thread, and it replaces any earlier one.
    pub fn on_change(&mut self, wake: impl Fn() + Send + Sync + 'static) {
        self.layers.set_waker(Arc::new(wake));
    }

    /// Returns the attribution text that you must show with the map. It credits all the data that
    /// the last frame showed.
    pub fn credit(&self) -> String {
        self.renderer.credit(&self.layers)
    }

    /// Whether any tiles that the last frame needed are still loading.
    pub fn is_loading(&self) -> bool {
        let mut coverages = self.layers.shown().filter_map(|(_, layer)| layer.supply.coverage());
        self.layers.shown_tiles().any(|tiles| tiles.progress().loading > 0)
            || coverages.any(|coverage| coverage.is_loading)
    }

    /// Returns the transformations between the four coordinate systems, for the area in which the
    /// map was last drawn.
    pub fn chain(&self) -> Chain {
        let Rect { x, y, width, height } = self.area;
        self.camera.chain(Pane::from_cells([x, y, width, height], self.cell))
    }

    /// Returns the position at the centre of a terminal cell, or `None` if the cell is off the map.
    pub fn position_at(&self, cell: Position) -> Option<coords::Position> {
        if !self.area.contains(cell) {
            return None;
        }
        self.chain().shown_at(self.cell.center_of(cell.x, cell.y))
    }

    /// Returns the terminal cell that shows a position, or `None` if the position is out of view.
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

    /// Moves the centre right by `columns` cells and down by `rows` cells. Negative numbers move it
    /// left and up. Panning stops at the edge of the map.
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

    /// Zooms in by `steps` levels, or out if `steps` is negative. The place that is shown in `cell`
    /// stays in that cell.
    pub fn zoom_at(&mut self, cell: Position, steps: f64) {
        self.zoom_about(self.cell.center_of(cell.x, cell.y), steps);
    }

    pub(crate) fn zoom_about(&mut self, pivot: coords::DocumentPoint, steps: f64) {
        let pane = self.chain().pane();
        self.camera.zoom_about(pane.to_view(pivot) - pane.center(), steps);
    }

    pub(crate) fn area(&self) -> Rect {
        self.area
    }

    /// Sets the area that the map occupies. Drawing does this too, so you only need it before the
    /// first frame, for example before [`Self::fit`].
    pub fn set_area(&mut self, area: Rect) {
        self.area = area;
    }

    /// The sheet under the current view, and the cells of the sheet that the pane shows.
    pub(crate) fn sheet(&self) -> (Sheet, SheetBox) {
        self.chain().sheet(self.cell)
    }

    /// Every terminal cell that shows this position. There are several if the world repeats.
    pub(crate) fn cells_of(&self, position: LatLon) -> Vec<Position> {
        let (sheet, window) = self.sheet();
        render::cells_of(position, &sheet, window, self.area)
    }
}
