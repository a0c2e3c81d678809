//! The explorer's parts put together: it hands each action to its part, and does what the part asks.

use crossterm::event::MouseEventKind;

use super::action::Action;
use super::appearance::{Appearance, AppearanceAction};
use super::base_map::{BaseMapAction, BaseMaps};
use super::inspector::{self, Inspector, InspectorAction};
use super::layers::{AddAction, LayerAction, LayerList, PROBLEMS_SHOWN};
use super::layout::{Dock, Layout};
use super::live::{Fitting, LiveAction, LiveView};
use super::navigation::{self, Navigation, NavigationAction};
use super::overview::Overview;
use super::page::Page;
use super::panels::{Panel, PanelAction, Panels};
use super::pins::Pins;
use super::pointer::{Pointed, Pointer, PointerAction, Wording};
use super::probe::Probe;
use super::prompt::{Choices, Prompt};
use super::reload::{Reload, ReloadAction};
use super::request::{Destination, Effect, Request, Requests, Rest, copy};
use super::ruler::{Ruler, RulerAction};
use super::search::{Search, SearchAction};
use super::startup::Startup;
use super::table::{Table, TableAction};
use super::tasks::Tasks;
use super::tracks::Tracks;
use super::{command, help, offers};
use crate::features::Question;
use crate::paint::Look;
use crate::settings::{Remembered, Settings, View};
use crate::widget::MapState;

pub(crate) struct App {
    map: MapState,
    base_maps: BaseMaps,
    inspector: Inspector,
    layers: LayerList,
    live: LiveView,
    appearance: Appearance,
    navigation: Navigation,
    overview: Overview,
    panels: Panels<Action>,
    pins: Pins,
    pointer: Pointer,
    probe: Probe,
    reload: Reload,
    ruler: Ruler,
    search: Search,
    table: Table,
    tracks: Tracks,
    tasks: Tasks<Action>,
    /// As the program was started, for the command that reopens the view.
    settings: Settings,
    is_picking: bool,
    /// What the action in hand has left for the event loop.
    effect: Option<Effect>,
}

/// Reading, for the screen and the meaning of input.
impl App {
    pub fn map(&self) -> &MapState {
        &self.map
    }

    pub fn layers(&self) -> &LayerList {
        &self.layers
    }

    pub fn live(&self) -> &LiveView {
        &self.live
    }

    pub fn appearance(&self) -> &Appearance {
        &self.appearance
    }

    pub fn look(&self) -> &Look {
        self.appearance.look()
    }

    pub fn overview(&self) -> &Overview {
        &self.overview
    }

    pub fn panels(&self) -> &Panels<Action> {
        &self.panels
    }

    pub fn layout(&self) -> &Layout {
        self.panels.layout()
    }

    pub fn pointer(&self) -> &Pointer {
        &self.pointer
    }

    pub fn pointed(&self) -> Pointed<'_> {
        self.pointer.on(&self.map)
    }

    pub fn probe(&self) -> &Probe {
        &self.probe
    }

    pub fn ruler(&self) -> &Ruler {
        &self.ruler
    }

    pub fn search(&self) -> &Search {
        &self.search
    }

    pub fn table(&self) -> &Table {
        &self.table
    }

    pub fn tracks(&self) -> &Tracks {
        &self.tracks
    }

    /// Whether a click or Enter ends the program with a position.
    pub fn is_picking(&self) -> bool {
        self.is_picking
    }

    /// What this run leaves to be remembered.
    pub fn changes(&self) -> Remembered {
        Remembered {
            view: Some(View::of(self.map.camera())),
            notation: self.pointer.chosen_wording().map(|wording| wording.name().into()),
            has_sidebar: self.panels.chosen_sidebar(),
            searches: self.search.new_searches().into(),
            ..self.appearance.changes()
        }
    }

    /// The help or the inspector, if one is open.
    pub fn page(&self) -> Option<Page> {
        match self.panels.open()? {
            Panel::Help => Some(help::page(self.layout())),
            Panel::Inspector(found, subject) => Some(inspector::page(found, *subject, &self.map)),
            Panel::Layers | Panel::Menu(_) => None,
        }
    }
}

impl App {
    pub fn new(startup: Startup) -> Self {
        let Startup { mut map, settings, waker, remembered, .. } = startup;
        map.mark = startup.mark;
        let wording = remembered.notation.as_deref().and_then(Wording::named).unwrap_or_default();
        let wake = waker.clone();
        map.on_change(move || wake());
        let mut notes = startup.notes;
        notes.extend(map.layers().iter().flat_map(|(_, layer)| layer.remarks(PROBLEMS_SHOWN)));
        let notice = (!notes.is_empty()).then(|| notes.join("\n"));
        let mut app = Self {
            base_maps: BaseMaps::new(
                startup.catalog.clone(),
                map.source().clone(),
                startup.has_usual_source,
            ),
            inspector: Inspector::default(),
            layers: LayerList::new(&startup.catalog, startup.opener),
            live: LiveView::new(
                startup.mark.is_none().then(|| Fitting::new(settings.zoom, settings.scale)),
            ),
            appearance: Appearance::new(
                startup.look,
                settings.graphics.unwrap_or_default(),
                settings.theme.is_some(),
            ),
            navigation: Navigation::new(startup.awaited_view, map.camera()),
            overview: Overview::new(),
            panels: Panels::new(startup.screen, remembered.has_sidebar != Some(false), notice),
            pins: Pins::new(startup.pin_file, startup.pins, &mut map),
            pointer: Pointer::new(wording),
            probe: Probe::default(),
            reload: Reload::new(waker.clone()),
            ruler: Ruler::new(settings.units.unwrap_or_default()),
            search: Search::new(startup.geocoder, remembered.searches),
            table: Table::default(),
            tracks: Tracks::default(),
            tasks: Tasks::new(waker),
            is_picking: startup.is_picking,
            effect: None,
            settings,
            map,
        };
        app.lay_out();
        app.perform(Action::Search(SearchAction::LoadGazetteer));
        if let Some(matches) = startup.doubtful_place {
            app.panels.ask(Prompt::Search, matches.typed.clone());
            app.perform(Action::Search(SearchAction::Found(matches)));
        }
        app
    }

    /// The only way to change the explorer's state.
    pub fn update(&mut self, action: Action) -> Option<Effect> {
        let view = is_on_purpose(&action).then(|| self.map.camera().clone());
        if view.is_some() {
            self.panels.dismiss_notice();
        }
        self.perform(action);
        if let Some(before) = view.filter(|before| before != self.map.camera()) {
            self.live.yield_view(&before, &mut self.map);
        }
        self.settle();
        self.effect.take()
    }

    /// Asks for the tiles in view, and returns whether they are others than before.
    pub fn request_tiles(&mut self) -> bool {
        self.map.prepare(self.appearance.look())
    }

    /// Paints what has changed on the map, for the next frame to copy.
    pub fn paint_map(&mut self) {
        self.map.update(self.appearance.look());
        if !self.layout().sidebar.is_empty() {
            self.overview.paint(&self.map, self.appearance.look());
        }
    }

    /// Waits for what is being saved, and returns the failures that the user has not seen.
    pub fn finish(&mut self) -> Vec<String> {
        self.tasks.finish()
    }

    fn perform(&mut self, action: Action) {
        for request in self.dispatch(action) {
            self.fulfil(request);
        }
    }

    fn dispatch(&mut self, action: Action) -> Requests<Action> {
        let map = &mut self.map;
        match action {
            Action::BaseMap(action) => wrap(self.base_maps.update(action, map), Action::BaseMap),
            Action::Inspector(action) => {
                let (pointed, units) = (self.pointer.on(map), self.ruler.units());
                wrap(self.inspector.update(action, map, &pointed, units), Action::Inspector)
            }
            Action::Layers(action) => wrap(self.layers.update(action, map), Action::Layers),
            Action::Live(action) => {
                let pointed = self.pointer.on(map).place();
                wrap(self.live.update(action, map, pointed), Action::Live)
            }
            Action::Reload(action) => {
                wrap(self.reload.update(action, map.layers_mut()), Action::Reload)
            }
            Action::Appearance(action) => {
                wrap(self.appearance.update(action, map), Action::Appearance)
            }
            Action::Navigation(action) => {
                let pivot = self.pointer.pivot(map);
                wrap(self.navigation.update(action, map, pivot), Action::Navigation)
            }
            Action::Panels(action) => self.panels.update(action),
            Action::Pins(action) => {
                let at = self.pointer.on(map).place();
                wrap(self.pins.update(action, map, at), Action::Pins)
            }
            Action::Pointer(action) => {
                if matches!(action, PointerAction::Show(_)) {
                    self.ruler.set_aside();
                }
                wrap(self.pointer.update(action, map), Action::Pointer)
            }
            Action::Probe(action) => {
                self.probe.update(action);
                Vec::new()
            }
            Action::Ruler(action) => wrap(self.ruler.update(action, map), Action::Ruler),
            Action::Search(action) => wrap(self.search.update(action, map), Action::Search),

            Action::Table(action) => {
                wrap(self.table.update(action, self.panels.layout().dock, map), Action::Table)
            }
            Action::Tracks(action) => {
                let station = self.tracks.station(map, &self.pointer.on(map));
                wrap(self.tracks.update(action, station, map), Action::Tracks)
            }
            Action::ToggleTable => {
                let is_closing = self.table.grid().is_some()
                    && !matches!(self.panels.open(), Some(Panel::Layers));
                let action = if is_closing {
                    TableAction::Close
                } else {
                    TableAction::Open(self.layers.selected())
                };
                vec![Request::Perform(Action::Table(action))]
            }
            Action::AskOfTable(question) => self.ask_of_table(question),
            Action::ChoosePointed => self.choose_pointed().into_iter().collect(),
            Action::CopyLatest if self.ruler.is_latest() && self.panels.open().is_none() => {
                copy(self.ruler.text(self.pointed().place()))
            }
            Action::CopyLatest => vec![Request::Perform(Action::Pointer(PointerAction::Copy))],
            Action::Copy(text) => copy(text),
            Action::InTurn(actions) => actions.into_iter().map(Request::Perform).collect(),
            Action::GoToOverview(cell) => Vec::from_iter(
                self.overview.position_at(cell).map(Destination::Center).map(Request::GoTo),
            ),
            Action::CopyCommand => command::copy_reopening(&self.settings, map, &self.appearance),
            Action::TakeNews => self.news(),
            Action::Redraw => {
                map.forget_picture();
                vec![Request::Effect(Effect::Redraw)]
            }
            Action::Suspend => vec![Request::Effect(Effect::Suspend)],
            Action::Quit => vec![Request::Effect(Effect::Quit)],
        }
    }

    fn fulfil(&mut self, request: Request<Action>) {
        match request {
            Request::Notify(text) => self.panels.notify(text),
            Request::GoTo(to) => {
                // A new layer may have brought a dock, which leaves less room to fit it in.
                self.lay_out();
                let to = self.live.go_to(to, self.map.layers());
                self.perform(Action::Navigation(NavigationAction::GoTo(to)));
            }
            Request::Choose(feature) => {
                self.table.choose(feature, &self.map);
                self.tracks.choose(feature, self.map.layers());
                self.live.choose(feature, self.map.layers());
            }
            Request::RestPointer(rest) => {
                if rest == Rest::OnMark {
                    self.ruler.set_aside();
                }
                self.pointer.rest(rest);
            }
            Request::ChoosePointed => self.perform(Action::ChoosePointed),
            Request::ClosePanel => self.panels.close_all(),
            Request::Ask(prompt, text) => self.panels.ask(prompt, text),
            Request::Complete { typed, completed } => self.panels.complete(&typed, completed),
            Request::Answer { typed, choices } => self.panels.answer(&typed, choices),
            Request::Refill(prompt) => {
                if self.panels.menu().is_some_and(|menu| menu.prompt == prompt) {
                    self.fill_menu();
                }
            }
            Request::Describe(found, subject) => self.panels.show(Panel::Inspector(found, subject)),
            Request::Run(task) => self.tasks.run(task),
            Request::Save(task) => self.tasks.save(task),
            Request::Perform(action) => self.perform(action),
            Request::Effect(effect) => self.effect = Some(effect),
        }
    }

    /// Brings what follows from the parts' state up to date, so that drawing only has to read.
    fn settle(&mut self) {
        self.lay_out();
        self.table.refresh(&self.map);
        // It may have closed.
        self.lay_out();
        self.table.settle(self.panels.layout().dock, self.map.layers_mut());
        self.reload.settle(self.map.layers());
        let readings =
            wrap(self.probe.settle(&self.map, self.pointer.on(&self.map).place()), Action::Probe);
        let heights = wrap(self.tracks.settle(self.map.layers()), Action::Tracks);
        readings.into_iter().chain(heights).for_each(|request| self.fulfil(request));
        if self.panels.open().is_none() {
            self.perform(Action::Layers(LayerAction::CheckServices));
        }
        if self.panels.stale_menu().is_some() {
            self.fill_menu();
        }
        if let Some(page) = self.page() {
            self.panels.limit_scroll(page.overflow());
        }
    }

    fn lay_out(&mut self) {
        let dock =
            self.table.grid().map_or_else(|| self.tracks.dock(self.map.layers()), |_| Dock::Table);
        self.panels.set_dock(dock);
        // While stops are being clicked, the map stays where it is under the mouse.
        let (before, after) = (self.map.area(), self.layout().map);
        if self.ruler.is_measuring() && !self.pointer.is_idle() && before.width == after.width {
            let lost = (f64::from(after.height) - f64::from(before.height))
                * self.map.cell_size().height();
            self.map.camera_mut().pan(euclid::vec2(0.0, lost / 2.0));
        }
        self.map.set_area(self.layout().map);
    }

    fn ask_of_table(&self, question: Question) -> Requests<Action> {
        let Some(grid) = self.table.grid() else { return Vec::new() };
        let name = grid.columns[grid.column].0.name();
        let asked = self
            .map
            .layers()
            .get(grid.layer)
            .and_then(|layer| layer.feature_set()?.asked(question));
        let action = match question {
            Question::Where => LayerAction::Ask(question),
            _ => LayerAction::Answer(question, (asked != Some(name)).then(|| name.into())),
        };
        [LayerAction::SelectLayer(grid.layer), action]
            .map(|action| Request::Perform(Action::Layers(action)))
            .into()
    }

    fn fill_menu(&mut self) {
        if let Some(menu) = self.panels.menu().filter(|menu| menu.prompt == Prompt::AddLayer) {
            let listing = AddAction::ListFolderOf(menu.input.value().into());
            self.perform(Action::Layers(LayerAction::Add(listing)));
        }
        let Some(menu) = self.panels.menu() else { return };
        let (text, camera) = (menu.text(), self.map.camera());
        let choices: Choices<Action> = match &menu.prompt {
            Prompt::Search => {
                self.search.choices(text, &self.map, self.pins.all()).map(Action::Search)
            }
            Prompt::Zoom => navigation::zoom_choices(text, camera).map(Action::Navigation),
            Prompt::Crs => navigation::crs_choices(text, camera.center()).map(Action::Navigation),
            Prompt::BaseMap => self.base_maps.choices(text, self.map.source()).map(Action::BaseMap),
            Prompt::AddLayer => self.layers.choices(menu.input.value()).map(Action::Layers),
            Prompt::Question(question) => {
                self.layers.answers(*question, text, self.map.layers()).map(Action::Layers)
            }
            Prompt::Notation => self.pointer.choices(&self.map).map(Action::Pointer),
            Prompt::RasterLook | Prompt::ServiceLayer => {
                self.layers.looks(text, self.map.layers()).map(Action::Layers)
            }
            Prompt::Save => self.table.choices(text).map(Action::Table),
            Prompt::Commands => offers::commands(text),
            Prompt::Spot => offers::at_spot(&self.pointed(), &self.ruler, self.is_picking),
            Prompt::Pins(prompt) => self.pins.choices(prompt, text).map(Action::Pins),
        };
        self.panels.fill_menu(choices);
    }

    fn choose_pointed(&self) -> Option<Request<Action>> {
        let pointed = self.pointed();
        Some(if self.is_picking {
            Request::Effect(Effect::Picked(pointed.position()?))
        } else if self.ruler.is_measuring() {
            Request::Perform(Action::Ruler(RulerAction::AddStop(pointed.place()?)))
        } else if self.table.grid().is_some() {
            Request::Perform(Action::Inspector(InspectorAction::Choose))
        } else {
            Request::Perform(Action::Inspector(InspectorAction::InspectFeatures))
        })
    }

    fn news(&self) -> Requests<Action> {
        let mut requests = Vec::new();
        for result in self.tasks.take_results() {
            requests.push(result.map_or_else(Request::Notify, Request::Perform));
        }
        requests.push(Request::Perform(Action::BaseMap(BaseMapAction::CheckUsual)));
        requests.push(Request::Perform(Action::Reload(ReloadAction::Check)));
        let mut tile_sets = self.map.layers().shown_tiles();
        if tile_sets.all(|tiles| tiles.is_names_only || tiles.info().is_some()) {
            requests.push(Request::Perform(Action::Navigation(NavigationAction::ExtentArrived)));
        }
        requests
    }
}

fn wrap<A: 'static>(requests: Requests<A>, wrap: fn(A) -> Action) -> Requests<Action> {
    requests.into_iter().map(|request| request.map(wrap)).collect()
}

/// Only such an action dismisses a notice, or takes the view from a live layer.
fn is_on_purpose(action: &Action) -> bool {
    match action {
        Action::Pointer(PointerAction::Mouse { event, .. }) => {
            !matches!(event.kind, MouseEventKind::Moved | MouseEventKind::Up(_))
        }
        Action::TakeNews
        | Action::Live(LiveAction::CatchUp(_))
        | Action::Panels(PanelAction::Resize(_))
        | Action::Appearance(AppearanceAction::Adapt(_) | AppearanceAction::PaintOn(_)) => false,
        _ => true,
    }
}
