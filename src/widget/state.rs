//! `MapState`, which holds everything that a map keeps between frames, and its public methods.

use std::sync::{Arc, LazyLock};
use std::time::Instant;

use crossterm::event::Event;
use ratatui::layout::{Position, Rect};

use super::framing::Framing;
use super::gestures::{self, Gestures, Response};
use super::inspect::{Hit, Inspection};
use super::painted_tiles::PaintedTiles;
use super::view::View;
use crate::coords::{self, Camera, CellSize, Chain, CoordError, LatLon};
use crate::layers::{LayerId, Stack};
use crate::paint::shown_window;
use crate::render::Renderer;
use crate::tiles::Source;

/// The source that `MapState::source` returns when there is no base map.
static BUILT_IN: LazyLock<Source> = LazyLock::new(Source::default);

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
    pub(crate) view: View,
    pub(super) layers: Stack,
    pub(super) renderer: Renderer,
    /// The position that the user went to or searched for. Labels are kept clear of it.
    pub(crate) mark: Option<LatLon>,
    /// The name that is written beside the mark.
    pub(crate) mark_name: Option<String>,
    pub(crate) gestures: Gestures,
}

impl MapState {
    /// Creates a map with this camera. It shows only the built-in world, which needs no network,
    /// until you call [`Self::set_source`] or add layers.
    pub fn new(camera: Camera) -> Self {
        Self {
            view: View::new(camera),
            layers: Stack::new(),
            renderer: Renderer::default(),
            mark: None,
            mark_name: None,
            gestures: Gestures::default(),
        }
    }

    /// Returns the camera, which holds the map's centre, zoom and bearing.
    pub fn camera(&self) -> &Camera {
        &self.view.camera
    }

    /// Returns the camera so that you can move, rotate or zoom it.
    pub fn camera_mut(&mut self) -> &mut Camera {
        &mut self.view.camera
    }

    /// Returns the size of a terminal cell in view pixels.
    pub fn cell_size(&self) -> CellSize {
        self.view.cell
    }

    /// Sets the size of a terminal cell. Match it to the shape of the font, so that the map is not
    /// stretched; see [`CellSize::shaped_like`].
    pub fn set_cell_size(&mut self, cell: CellSize) {
        self.view.cell = cell;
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
        self.view.chain()
    }

    /// Returns the position at the centre of a terminal cell, or `None` if the cell is off the map.
    pub fn position_at(&self, cell: Position) -> Option<coords::Position> {
        if self.is_in_margin(cell) { None } else { self.view.position_at(cell) }
    }

    /// Returns the terminal cell that shows a position, or `None` if the position is out of view.
    pub fn cell_of(&self, position: LatLon) -> Option<Position> {
        self.view.cell_of(position)
    }

    /// Moves the centre right by `columns` cells and down by `rows` cells. Negative numbers move it
    /// left and up. Panning stops at the edge of the map.
    pub fn pan(&mut self, columns: i32, rows: i32) {
        self.view.pan(columns, rows);
    }

    /// Zooms in by `steps` levels, or out if `steps` is negative. The place that is shown in `cell`
    /// stays in that cell.
    pub fn zoom_at(&mut self, cell: Position, steps: f64) {
        self.view.zoom_about(self.view.cell.center_of(cell.x, cell.y), steps);
    }

    /// Sets the area that the map occupies. Drawing does this too, so you only need it before the
    /// first frame, for example before [`Self::fit`].
    pub fn set_area(&mut self, area: Rect) {
        self.view.area = area;
    }

    /// Pans or zooms the map in response to a terminal event, and reports what happened.
    ///
    /// | Event | Effect |
    /// |---|---|
    /// | drag with the left button | pans |
    /// | arrow keys, horizontal wheel | pan by a step |
    /// | wheel | zooms in or out at the pointer |
    /// | double click | zooms in at the pointer |
    /// | `+` or `=`, and `-` | zoom in and out at the centre |
    ///
    /// Returns `None` if the map does not use the event, so that your program can handle it. The
    /// terminal sends mouse events only after you have enabled mouse capture.
    ///
    /// ```
    /// use mapglass::crossterm::event::{Event, KeyCode};
    /// use mapglass::{MapState, Response};
    ///
    /// let mut state = MapState::new(Default::default());
    /// let zoom = state.camera().zoom();
    /// let plus = Event::Key(KeyCode::Char('+').into());
    /// assert_eq!(state.handle_event(&plus), Some(Response::Moved));
    /// assert_eq!(state.camera().zoom(), zoom + 1.0);
    /// assert_eq!(state.handle_event(&Event::Key(KeyCode::Char('q').into())), None);
    /// ```
    pub fn handle_event(&mut self, event: &Event) -> Option<Response> {
        match *event {
            Event::Key(key) if !key.is_release() => gestures::handle_key(&mut self.view, key),
            Event::Mouse(mouse) => {
                let center = self.view.cell.center_of(mouse.column, mouse.row);
                self.gestures.handle_mouse(&mut self.view, mouse, center, Instant::now())
            }
            _ => None,
        }
    }

    /// Moves the camera so that all of these positions are in view, with a margin.
    ///
    /// The view crosses the date line if that makes it narrower. A single position is shown with
    /// its surroundings. If there are no positions, the view does not change. Call
    /// [`Self::set_area`] first if the map has not been drawn yet.
    ///
    /// # Errors
    ///
    /// Fails if the camera's world coordinate system cannot show the middle of the positions.
    pub fn fit(&mut self, positions: impl IntoIterator<Item = LatLon>) -> Result<(), CoordError> {
        self.framing().fit(positions)
    }

    /// Moves the camera so that the whole layer is in view. If the layer is empty or the id is
    /// unknown, the view does not change.
    ///
    /// # Errors
    ///
    /// Fails if the camera's world coordinate system cannot show the middle of the layer.
    pub fn fit_layer(&mut self, id: LayerId) -> Result<(), CoordError> {
        self.framing().fit_layer(id)
    }

    /// Returns the features in or next to a terminal cell. Hits from the top layer come first, and
    /// within each layer the nearest comes first.
    pub fn features_at(&self, cell: Position) -> Vec<Hit> {
        let Some(position) = self.position_at(cell) else { return Vec::new() };
        self.inspection().features_near(position.geodetic)
    }

    /// Whether a cell lies in one of the empty margins beside a world that is drawn only once.
    pub(crate) fn is_in_margin(&self, cell: Position) -> bool {
        let (_, window) = self.view.sheet();
        let shown = shown_window(&self.chain(), self.cell_size(), window, &self.layers);
        let column = window.min.x + i64::from(cell.x) - i64::from(self.view.area.x);
        window.x_range().contains(&column) && !shown.x_range().contains(&column)
    }

    pub(crate) fn framing(&mut self) -> Framing<'_> {
        Framing { view: &mut self.view, layers: &self.layers }
    }

    pub(crate) fn painted_tiles(&self) -> PaintedTiles<'_> {
        PaintedTiles { view: &self.view, layers: &self.layers }
    }

    pub(crate) fn inspection(&self) -> Inspection<'_> {
        Inspection { view: &self.view, layers: &self.layers, renderer: &self.renderer }
    }
}
