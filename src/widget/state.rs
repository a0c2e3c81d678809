//! What a map remembers between frames.

use std::sync::{Arc, LazyLock};
use std::time::Instant;

use euclid::default::Point2D;
use ratatui::layout::{Position, Rect};

use crate::coords::{self, Camera, CellSize, Chain, LatLon, Pane, Sheet, SheetBox};
use crate::layers::Stack;
use crate::render::{self, Renderer};
use crate::tiles::Source;

static BUILT_IN: LazyLock<Source> = LazyLock::new(Source::default);

/// The mouse button is down on the map.
#[derive(Clone, Copy)]
pub(super) struct Grab {
    /// The cell that shows the grabbed spot now; outside the screen at a pole.
    pub at: Point2D<i32>,
    pub has_moved: bool,
}

/// A map's camera, layers and loaded tiles. Positions refer to the area that
/// the map was last drawn in.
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
    /// The spot that was asked for, which labels keep clear of.
    pub(crate) mark: Option<LatLon>,
    pub(super) grab: Option<Grab>,
    pub(super) last_click: Option<(Position, Instant)>,
}

impl MapState {
    /// A map of the built-in world.
    pub fn new(camera: Camera) -> Self {
        Self {
            camera,
            cell: CellSize::default(),
            area: Rect::ZERO,
            layers: Stack::new(),
            renderer: Renderer::default(),
            mark: None,
            grab: None,
            last_click: None,
        }
    }

    /// What the map looks at.
    pub fn camera(&self) -> &Camera {
        &self.camera
    }

    /// The camera, to move, turn or zoom.
    pub fn camera_mut(&mut self) -> &mut Camera {
        &mut self.camera
    }

    /// The size of a cell in view pixels.
    pub fn cell_size(&self) -> CellSize {
        self.cell
    }

    /// Sets the size of a cell, so that circles stay round in any font.
    pub fn set_cell_size(&mut self, cell: CellSize) {
        self.cell = cell;
    }

    /// All that the map shows, bottom first.
    pub fn layers(&self) -> &Stack {
        &self.layers
    }

    /// The layers, to add, change or remove.
    pub fn layers_mut(&mut self) -> &mut Stack {
        &mut self.layers
    }

    /// Where the base map's tiles come from.
    pub fn source(&self) -> &Source {
        let tiles = self.layers.base().and_then(|(_, layer)| layer.tile_set());
        tiles.map_or(&BUILT_IN, |tiles| &tiles.source)
    }

    /// Takes the base map's tiles from `source`, on background threads.
    pub fn set_source(&mut self, source: Source) {
        self.layers.set_base(source);
    }

    /// Has `wake` called, on another thread, whenever the map should be drawn again.
    pub fn on_change(&mut self, wake: impl Fn() + Send + Sync + 'static) {
        self.layers.set_waker(Arc::new(wake));
    }

    /// The credit that must be shown with the map. It names all that the last frame showed.
    pub fn credit(&self) -> String {
        self.renderer.credit(&self.layers)
    }

    /// Whether tiles of the last frame are still on their way.
    pub fn is_loading(&self) -> bool {
        self.layers.shown_tiles().any(|tiles| tiles.progress().loading > 0)
    }

    /// The four coordinate systems, for the area last drawn in.
    pub fn chain(&self) -> Chain {
        let Rect { x, y, width, height } = self.area;
        self.camera.chain(Pane::of_cells([x, y, width, height], self.cell))
    }

    /// What lies at the centre of a terminal cell; `None` off the map.
    pub fn position_at(&self, cell: Position) -> Option<coords::Position> {
        self.area
            .contains(cell)
            .then(|| self.chain().shown_at(self.cell.center_of(cell.x, cell.y)))?
    }

    /// The terminal cell that shows a position; `None` out of view.
    pub fn cell_of(&self, position: LatLon) -> Option<Position> {
        let document = self.chain().at_geodetic(position)?.document;
        let index =
            |pixels: f64, size: f64| u16::try_from((pixels / size + 1e-6).floor() as i64).ok();
        let cell = Position::new(
            index(document.x, self.cell.width())?,
            index(document.y, self.cell.height())?,
        );
        self.area.contains(cell).then_some(cell)
    }

    /// Moves the centre by whole cells, as far as the map goes.
    pub fn pan(&mut self, columns: i32, rows: i32) {
        if !self.camera.pan(self.cell.span(columns, rows)) {
            for (count, step) in [
                (columns, self.cell.span(columns.signum(), 0)),
                (rows, self.cell.span(0, rows.signum())),
            ] {
                (0..count.unsigned_abs()).all(|_| self.camera.pan(step));
            }
        }
    }

    /// Zooms by `steps` levels while the place in this terminal cell stays there.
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

    /// Sets the area before the first frame, so that a view can be fitted to it.
    pub fn set_area(&mut self, area: Rect) {
        self.area = area;
    }

    pub(crate) fn sheet(&self) -> (Sheet, SheetBox) {
        self.chain().sheet(self.cell)
    }

    /// Every terminal cell that shows this position.
    pub(crate) fn cells_of(&self, position: LatLon) -> Vec<Position> {
        let (sheet, window) = self.sheet();
        render::cells_of(position, &sheet, window, self.area)
    }
}
