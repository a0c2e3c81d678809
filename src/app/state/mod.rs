//! [`App`] holds all parts of the explorer. For each action it calls the part that owns it, carries
//! out the requests that come back, and then updates whatever depends on the new state.

mod accessors;
mod dispatch;
mod menus;

use crossterm::event::MouseEventKind;

use super::action::Action;
use super::appearance::{Appearance, AppearanceAction};
use super::base_map::BaseMaps;
use super::faults::FaultTour;
use super::found::Found;
use super::histogram::Histogram;
use super::inspector::{Inspector, InspectorAction, area_card_room};
use super::keeping::{KeepAction, Keeper};
use super::layers::{Aftermath, LayerAction, LayerList, MAX_PROBLEMS_SHOWN, Openings};
use super::layout::Dock;
use super::live::{AutoFit, LiveAction, LiveView};
use super::navigation::{Navigation, NavigationAction};
use super::overview::Overview;
use super::panels::{Panel, PanelAction, Panels};
use super::picture::PictureSaver;
use super::pins::Pins;
use super::pointer::{Pointer, PointerAction, PositionFormat};
use super::probe::Probe;
use super::prompt::Prompt;
use super::reload::Reload;
use super::request::{Destination, Effect, PointerReset, Request, Requests};
use super::ruler::{Pick, Ruler, RulerAction};
use super::search::{Search, SearchAction};
use super::series::Series;
use super::sketch::{Sketch, SketchAction};
use super::startup::Startup;
use super::table::Table;
use super::tasks::Tasks;
use super::timeline::Timeline;
use super::tracks::Tracks;
use super::turning::Turning;
use crate::paint::Night;
use crate::settings::Settings;
use crate::widget::MapState;
use std::time::Instant;

pub(crate) struct App {
    map: MapState,
    base_maps: BaseMaps,
    faults: FaultTour,
    found: Found,
    histogram: Histogram,
    inspector: Inspector,
    keeper: Keeper,
    layers: LayerList,
    live: LiveView,
    appearance: Appearance,
    navigation: Navigation,
    overview: Overview,
    panels: Panels<Action>,
    picture: PictureSaver,
    pins: Pins,
    pointer: Pointer,
    probe: Probe,
    reload: Reload,
    ruler: Ruler,
    search: Search,
    series: Series,
    sketch: Sketch,
    table: Table,
    timeline: Timeline,
    tracks: Tracks,
    turning: Turning,
    tasks: Tasks<Action>,
    /// The settings at startup, with the title and the parts that the user has since chosen for
    /// exports. A saved map takes from them what the rest of the state does not hold.
    settings: Settings,
    is_picking_point: bool,
    /// The effect that the current action has left for the event loop.
    effect: Option<Effect>,
}

impl App {
    pub fn new(startup: Startup) -> Self {
        let Startup { mut map, settings, waker, remembered, .. } = startup;
        let language = startup.look.language.clone();
        let position_format =
            remembered.notation.as_deref().and_then(PositionFormat::named).unwrap_or_default();
        let wake = waker.clone();
        map.on_change(move || wake());
        let mut notes = startup.notes;
        notes.extend(map.layers().iter().flat_map(|(_, layer)| layer.remarks(MAX_PROBLEMS_SHOWN)));
        let notice = (!notes.is_empty()).then(|| notes.join("\n"));
        let openings = Openings::new(startup.slow_start, &map, startup.opener, waker.clone());
        let mut app = Self {
            base_maps: BaseMaps::new(
                startup.catalog.clone(),
                map.source().clone(),
                startup.has_default_source,
            ),
            faults: FaultTour::default(),
            found: Found::default(),
            histogram: Histogram::default(),
            inspector: Inspector::new(waker.clone()),
            keeper: Keeper::new(startup.map_file),
            layers: LayerList::new(&startup.catalog, openings),
            live: LiveView::new(
                (!startup.has_center).then(|| AutoFit::new(settings.zoom, settings.scale)),
            ),
            appearance: Appearance::new(
                startup.look,
                settings.graphics.unwrap_or_default(),
                settings.theme.is_some(),
            ),
            navigation: Navigation::new(startup.awaited_view, map.camera()),
            overview: Overview::new(),
            panels: Panels::new(startup.screen, remembered.has_sidebar != Some(false), notice),
            picture: PictureSaver::default(),
            pins: Pins::new(startup.pin_file, startup.pins, &mut map),
            pointer: Pointer::new(position_format),
            probe: Probe::default(),
            reload: Reload::new(waker.clone()),
            ruler: Ruler::new(settings.units.unwrap_or_default(), startup.pick),
            search: Search::new(startup.geocoder, remembered.searches, language, waker.clone()),
            series: Series::new(waker.clone()),
            sketch: Sketch::new(startup.drawings_folder, waker.clone()),
            table: Table::new(waker.clone()),
            timeline: Timeline::of(map.layers()),
            tracks: Tracks::default(),
            turning: Turning::default(),
            tasks: Tasks::new(waker),
            is_picking_point: startup.pick == Some(Pick::Point),
            effect: None,
            settings,
            map,
        };
        if let Some(mark) = remembered.view.and_then(|view| view.mark) {
            app.map.mark = Some(mark.position);
            if !mark.holds_pointer {
                app.pointer.reset(PointerReset::AtCenter);
            }
        }
        // The view of a saved map may have moved far from its mark.
        let center = app.map.camera().center();
        let is_away = |mark| app.map.view.cells_of(mark) != app.map.view.cells_of(center);
        if app.settings.mark.is_some() && app.map.mark.is_some_and(is_away) {
            app.pointer.reset(PointerReset::AtCenter);
        }
        app.poll_openings();
        app.perform(Action::Search(SearchAction::LoadGazetteer));
        if startup.pick.is_none() {
            app.perform(Action::Sketch(SketchAction::ListKept));
        }
        if let Some(place) = startup.place {
            // Someone who names a place on the command line has come for the map, so no card covers it.
            app.found.add(place.into(), false);
        }
        if let Some(matches) = startup.ambiguous_place {
            app.panels.open_prompt(Prompt::Search, matches.typed.clone());
            app.perform(Action::Search(SearchAction::Found(matches)));
        }
        app
    }

    /// Applies an action. This is the only way to change the explorer's state.
    pub fn update(&mut self, action: Action) -> Option<Effect> {
        let mut camera_before = None;
        if is_deliberate(&action) {
            self.panels.dismiss_notice();
            self.found.dismiss_card();
            self.layers.openings.on_user_action();
            if !matches!(action, Action::Inspector(InspectorAction::Step(_))) {
                self.inspector.give_up();
            }
            camera_before = Some(self.map.camera().clone());
        }
        self.perform(action);
        if let Some(before) = camera_before.filter(|before| before != self.map.camera()) {
            self.live.on_user_moved_view(&before, &mut self.map);
            self.layers.openings.on_user_moved_view();
        }
        self.settle();
        self.effect.take()
    }

    /// Brings the parts of the look that depend on the time up to date, before a frame is drawn.
    /// `is_screen_behind` says that the last frame has not been sent in full.
    pub fn follow_clock(&mut self, now: Instant, is_screen_behind: bool) {
        let (sheet, _) = self.map.view.sheet();
        // Close to the ground, a drag turns the globe only now and then, and slides it in between.
        let is_dragged = self.map.gestures.is_grabbed() && !self.map.camera().can_slide();
        let is_rough = self.turning.is_rough(sheet.projection().globe(), is_dragged, now);
        self.appearance.follow_clock(is_rough);
        self.timeline.follow_clock(now, is_screen_behind, self.map.layers_mut());
    }

    /// When [`Self::follow_clock`] would next change the picture.
    pub fn next_change(&self, now: Instant) -> Option<Instant> {
        let night = self.look().night.as_ref().and_then(Night::until_it_moves);
        let changes =
            [self.turning.next_change(), night.map(|wait| now + wait), self.timeline.next_change()];
        changes.into_iter().flatten().min()
    }

    /// Requests the tiles in view, and returns whether that set of tiles has changed.
    pub fn request_tiles(&mut self) -> bool {
        self.map.prepare(self.appearance.look())
    }

    /// Paints what has changed on the map, for the next frame to copy.
    pub fn paint_map(&mut self) {
        self.map.update(self.appearance.look());
        self.histogram.measure(&self.map, self.appearance.look());
        let sidebar = self.layout().sidebar;
        if !sidebar.is_empty() {
            self.overview.paint(&self.map, self.appearance.look(), sidebar.height);
        }
    }

    pub fn take_aftermath(&mut self) -> Aftermath {
        self.layers.openings.take_aftermath()
    }

    pub fn is_saving(&self) -> bool {
        self.tasks.is_saving()
    }

    /// Waits until the last change to an unsaved drawing is on disk.
    pub fn keep_drawing(&mut self) {
        self.sketch.finish();
    }

    /// Waits for what is being saved. Returns the failures that the user has not seen, and where an
    /// unsaved drawing is kept.
    pub fn finish(&mut self) -> Vec<String> {
        let mut messages = Vec::new();
        for result in self.tasks.finish() {
            match result {
                Ok(saved @ Action::Sketch(SketchAction::Saved { .. })) => self.perform(saved),
                Ok(saved @ Action::Keep(KeepAction::Saved { .. })) => self.perform(saved),
                Ok(_) => {}
                Err(error) => messages.push(error.to_string()),
            }
        }
        messages.extend(self.sketch.finish());
        if self.settings.save_map.is_none() {
            messages.extend(self.keeper.unsaved_changes(self.shown()));
        }
        messages
    }

    /// Shows what has arrived of the inputs that are being opened, and fits the view to it.
    fn poll_openings(&mut self) {
        self.perform(Action::Layers(LayerAction::PollOpenings));
        self.lay_out();
        for request in self.layers.openings.frame(&mut self.map) {
            self.fulfil(request);
        }
    }

    fn perform(&mut self, action: Action) {
        for request in self.dispatch(action) {
            self.fulfil(request);
        }
    }

    fn fulfil(&mut self, request: Request<Action>) {
        match request {
            Request::Notify(text) => self.panels.notify(text),
            Request::GoTo(to) => {
                // Going back must lead to the user's own view.
                self.search.end_preview(&mut self.map);
                // For the other tools, a search only leads to the region in which to draw.
                if let Destination::Place(place) = &to
                    && self.ruler.is_measuring()
                {
                    self.perform(Action::Ruler(RulerAction::AddStop(place.position)));
                }
                // A new layer may have opened the dock, which leaves less room to fit the layer in.
                self.lay_out();
                let to = self.live.go_to(to, self.map.layers());
                self.perform(Action::Navigation(NavigationAction::GoTo(to)));
            }
            Request::Choose(feature) => {
                self.tracks.choose(&feature, self.map.layers());
                self.live.choose(&feature, self.map.layers());
                for request in wrap(self.table.choose(&feature, &self.map), Action::Table) {
                    self.fulfil(request);
                }
            }
            Request::ResetPointer(reset) => {
                if reset == PointerReset::OnMark {
                    self.ruler.supersede();
                }
                self.pointer.reset(reset);
            }
            Request::ChoosePointed => self.perform(Action::ChoosePointed),
            Request::NoteBaseMap => self.base_maps.note(self.map.source()),
            Request::ClosePanel => self.panels.close_all(),
            Request::ShowStyle => self.panels.show(Panel::Style),
            Request::OpenPrompt(prompt, text) => self.panels.open_prompt(prompt, text),
            Request::Complete { typed, completed } => self.panels.complete(&typed, completed),
            Request::SetChoices { typed, choices } => {
                self.panels.set_search_results(&typed, choices);
            }
            Request::Refill(prompt) => {
                if self.panels.menu().is_some_and(|menu| menu.prompt == prompt) {
                    self.fill_menu();
                }
            }
            Request::Present(place) => {
                // A card would hide the map from someone who is drawing on it.
                let shows_card = !self.ruler.is_drawing() && self.sketch().is_none();
                if shows_card
                    && let Some(room) = area_card_room(&place.location, &self.map)
                    && self.map.framing().show_place_above(&place.location, room.height).is_ok()
                {
                    self.fulfil(Request::ResetPointer(PointerReset::OnMark));
                }
                self.found.add(*place, shows_card);
            }
            Request::Describe(found, subject) => self.panels.show(Panel::Inspector(found, subject)),
            Request::Run(task) => self.tasks.run(task),
            Request::Save(task) => self.tasks.save(task),
            Request::Perform(action) => self.perform(action),
            Request::Effect(effect) => self.effect = Some(effect),
        }
    }

    /// Updates everything that is derived from the parts' state, so that drawing only has to read.
    fn settle(&mut self) {
        self.map.layers_mut().take_arrivals();
        for request in wrap(self.sketch.settle(self.map.layers_mut()), Action::Sketch) {
            self.fulfil(request);
        }
        self.histogram.follow(self.layers.selected());
        self.timeline.settle(self.layers.selected(), self.map.layers_mut());
        for request in wrap(self.series.settle(&self.timeline, self.map.layers()), Action::Series) {
            self.fulfil(request);
        }
        let is_inspecting = matches!(self.panels.open(), Some(Panel::Inspector(..)));
        let answers = self.inspector.settle(is_inspecting, &self.map, self.ruler.units());
        for request in wrap(answers, Action::Inspector) {
            self.fulfil(request);
        }
        self.lay_out();
        self.table.refresh(&self.map);
        // The table closes if its layer is gone, which changes the layout.
        self.lay_out();
        self.table.settle(self.panels.layout().dock, self.map.layers_mut());
        self.ruler.settle(&self.map);
        self.reload.settle(self.map.layers());
        let readings =
            wrap(self.probe.settle(&self.map, self.pointer.on(&self.map).place()), Action::Probe);
        let heights = wrap(self.tracks.settle(self.map.layers()), Action::Tracks);
        for request in readings.into_iter().chain(heights) {
            self.fulfil(request);
        }
        if self.panels.open().is_none() {
            self.perform(Action::Layers(LayerAction::CheckServices));
        }
        if self.panels.stale_menu().is_some() {
            self.fill_menu();
        }
        let prompt = self.panels.menu().filter(|menu| menu.prompt == Prompt::Search);
        let searches =
            wrap(self.search.settle(prompt, self.panels.layout(), &mut self.map), Action::Search);
        let outlines = wrap(self.found.settle(&mut self.map), Action::Found);
        for request in searches.into_iter().chain(outlines) {
            self.fulfil(request);
        }
        if let Some(page) = self.page() {
            self.panels.limit_scroll(page.overflow());
        }
    }

    /// Gives the dock the rows that it needs, and the map the rest.
    fn lay_out(&mut self) {
        let dock = if self.table.grid().is_some() {
            Dock::Table
        } else if self.sketch().is_some() {
            Dock::Drawing
        } else if self.shows_histogram() {
            Dock::Histogram
        } else if self.shows_series() {
            Dock::Series
        } else {
            self.tracks.dock(self.map.layers())
        };
        self.panels.set_strips(dock, self.timeline.row_count());
        // The dock may open while the user is clicking the ruler's points, or a place for its series. Pan by half the change
        // in height, so that the map does not shift under the mouse.
        let before = self.map.view.area;
        let after = self.layout().map;
        if (self.ruler.is_drawing() || dock == Dock::Series)
            && !self.pointer.is_idle()
            && before.width == after.width
        {
            let added_rows = f64::from(after.height) - f64::from(before.height);
            let added_pixels = added_rows * self.map.cell_size().height();
            self.map.camera_mut().pan(euclid::vec2(0.0, added_pixels / 2.0));
        }
        self.map.set_area(self.layout().map);
    }
}

/// Turns the requests of one part into requests of the whole explorer.
fn wrap<A: 'static>(requests: Requests<A>, wrap: fn(A) -> Action) -> Requests<Action> {
    requests.into_iter().map(|request| request.map(wrap)).collect()
}

/// Whether the user did this on purpose, unlike a mouse move or a background event. Only such an
/// action dismisses a notice or stops the view from following a live layer.
fn is_deliberate(action: &Action) -> bool {
    match action {
        Action::Pointer(PointerAction::Mouse { event, .. }) => {
            !matches!(event.kind, MouseEventKind::Moved | MouseEventKind::Up(_))
        }
        Action::PollBackground
        | Action::CopyDelivered(_)
        | Action::Live(LiveAction::CatchUp(_))
        | Action::Panels(PanelAction::Resize(_))
        | Action::Appearance(
            AppearanceAction::AdaptToTerminal(_) | AppearanceAction::SetPixelGrid(_),
        ) => false,
        _ => true,
    }
}
