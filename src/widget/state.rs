//! What a map remembers between frames.

use std::sync::Arc;

use ratatui::layout::{Position, Rect};

use super::feed::Feed;
use super::frame::{Placement, Plan};
use super::picture::Picture;
use crate::coords::{self, Camera, CellSize, Chain, LatLon, Pane, Sheet, SheetBox};
use crate::paint::Overlay;
use crate::tiles::{BUILT_IN_CREDIT, Progress, Source, SourceInfo, TileSpot, Waker};

/// A map's camera, source and loaded tiles. Positions refer to the area that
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
    /// What is painted, and where further labels come from.
    pub(super) feeds: [Feed; 2],
    /// The tiles in view, for each feed.
    pub(super) spots: [Vec<TileSpot>; 2],
    /// The user's layers, the uppermost last.
    pub(crate) overlays: Vec<Overlay>,
    waker: Option<Waker>,
    pub(super) plan: Option<Plan>,
    pub(super) picture: Option<Picture>,
    pub(super) placement: Option<Placement>,
}

impl MapState {
    /// A map of the built-in world.
    pub fn new(camera: Camera) -> Self {
        let (cell, area, feeds, spots, overlays, waker, plan, picture, placement) =
            Default::default();
        Self { camera, cell, area, feeds, spots, overlays, waker, plan, picture, placement }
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

    /// Where the tiles come from.
    pub fn source(&self) -> &Source {
        &self.feeds[0].source
    }

    /// Takes tiles from `source`, on background threads.
    pub fn set_source(&mut self, source: Source) {
        self.feeds[0] = Feed::new(source, self.waker.clone());
        self.forget_picture();
    }

    /// Takes further labels from a vector source, such as street names over imagery.
    pub(crate) fn set_label_source(&mut self, source: Source) {
        self.feeds[1] = Feed::new(source, self.waker.clone());
        self.forget_picture();
    }

    /// Has `wake` called, on another thread, whenever the map should be drawn again.
    pub fn on_change(&mut self, wake: impl Fn() + Send + Sync + 'static) {
        let waker = self.waker.insert(Arc::new(wake));
        self.feeds
            .iter()
            .flat_map(|feed| &feed.store)
            .for_each(|store| store.set_waker(waker.clone()));
    }

    /// The credit that must be shown with the map.
    pub fn credit(&self) -> String {
        let [painted, labelled] = self.feeds.each_ref().map(Feed::credit);
        let painted = painted.unwrap_or_else(|| BUILT_IN_CREDIT.into());
        labelled
            .filter(|more| !painted.contains(more))
            .map_or(painted.clone(), |more| format!("{painted}; {more}"))
    }

    /// Whether tiles of the last frame are still on their way.
    pub fn is_loading(&self) -> bool {
        self.feeds.iter().any(|feed| feed.progress().loading > 0)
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

    pub(crate) fn set_area(&mut self, area: Rect) {
        self.area = area;
    }

    pub(crate) fn sheet(&self) -> (Sheet, SheetBox) {
        self.chain().sheet(self.cell)
    }

    pub(crate) fn info(&self) -> Option<SourceInfo> {
        self.feeds[0].info()
    }

    pub(crate) fn progress(&self) -> Progress {
        self.feeds[0].progress()
    }

    pub(crate) fn label_source(&self) -> Option<&Source> {
        Some(&self.feeds[1].source).filter(|source| !source.is_built_in())
    }

    /// What is wrong with the source of further labels, if anything.
    pub(crate) fn label_trouble(&self) -> Option<String> {
        self.feeds[1]
            .progress()
            .trouble
            .map(|(what, _)| format!("{}: {what}", self.feeds[1].source.name()))
    }
}
