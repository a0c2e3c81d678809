//! What a map remembers between frames.

use std::sync::Arc;
use std::time::Instant;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::Map;
use super::picture::Picture;
use crate::coords::{self, Camera, CellSize, Chain, LatLon, Pane, Sheet, SheetBox};
use crate::paint::Detail;
use crate::tiles::{Progress, Source, SourceInfo, TileStore, Waker, relief};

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
    source: Source,
    store: Option<TileStore>,
    waker: Option<Waker>,
    pub(super) picture: Option<Picture>,
    /// What the list of wanted tiles was made for.
    planned: Option<(SheetBox, Option<SourceInfo>, Detail)>,
}

impl MapState {
    /// A map of the built-in world.
    pub fn new(camera: Camera) -> Self {
        let (cell, area, source) = (CellSize::default(), Rect::ZERO, Source::default());
        Self { camera, cell, area, source, store: None, waker: None, picture: None, planned: None }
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
        &self.source
    }

    /// Takes tiles from `source`, on background threads.
    pub fn set_source(&mut self, source: Source) {
        self.store = TileStore::new(&source, self.waker.clone());
        (self.source, self.planned) = (source, None);
    }

    /// Has `wake` called, on another thread, whenever the map should be drawn again.
    pub fn on_change(&mut self, wake: impl Fn() + Send + Sync + 'static) {
        let waker = self.waker.insert(Arc::new(wake));
        self.store.iter().for_each(|store| store.set_waker(waker.clone()));
    }

    /// The credit that must be shown with the map.
    pub fn credit(&self) -> String {
        let progress = self.progress();
        let is_unseen = progress.shown + progress.loading + progress.failed == 0;
        match self.info().filter(|_| !(is_unseen && progress.absent > 0)) {
            Some(info) if !info.credit.is_empty() => info.credit,
            Some(_) => self.source.name().into(),
            None => relief::CREDIT.into(),
        }
    }

    /// Whether tiles of the last frame are still on their way.
    pub fn is_loading(&self) -> bool {
        self.progress().loading > 0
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

    pub(crate) fn forget_picture(&mut self) {
        (self.picture, self.planned) = (None, None);
    }

    pub(crate) fn sheet(&self) -> (Sheet, SheetBox) {
        self.chain().sheet(self.cell)
    }

    pub(crate) fn info(&self) -> Option<SourceInfo> {
        self.store.as_ref().and_then(TileStore::info)
    }

    pub(crate) fn progress(&self) -> Progress {
        self.store.as_ref().map(TileStore::progress).unwrap_or_default()
    }

    /// Blocks while the tiles of the prepared frame are `is_busy`, or until the deadline.
    pub(crate) fn wait_while(
        &self,
        deadline: Option<Instant>,
        is_busy: impl Fn(&Progress) -> bool,
    ) {
        self.store.iter().for_each(|store| store.wait_while(deadline, &is_busy));
    }

    /// Blocks until every tile of the present view has come or been given up.
    pub(crate) fn load_all(&mut self, look: &Map) {
        // The first round may only learn what a remote source holds.
        for _ in 0..2 {
            self.prepare(look, self.area);
            self.wait_while(None, |progress| progress.loading > 0 || progress.revalidating);
        }
    }

    /// Lays out a frame and asks for its tiles, without painting it. Returns
    /// whether the view is a new one.
    pub(crate) fn prepare(&mut self, look: &Map, area: Rect) -> bool {
        self.area = area;
        let (sheet, window) = self.sheet();
        let info = self.info();
        if self.picture.take_if(|picture| picture.sheet != sheet).is_some() {
            self.planned = None;
        }
        let picture = self.picture.get_or_insert_with(|| Picture::new(sheet, look.clone()));
        let plan = (window, info, look.detail);
        let is_new = self.planned.as_ref() != Some(&plan);
        if is_new {
            picture.show(window);
            let tiles = picture.plan(&self.camera, plan.1.as_ref(), look.detail);
            self.store.iter().for_each(|store| store.want(tiles.clone()));
            self.planned = Some(plan);
        }
        is_new
    }

    /// Draws the prepared frame.
    pub(super) fn draw(&mut self, look: &Map, buffer: &mut Buffer) {
        if let Some(picture) = &mut self.picture {
            picture.refresh(look, self.store.as_ref());
            picture.copy_to(self.area, buffer);
        }
    }
}
