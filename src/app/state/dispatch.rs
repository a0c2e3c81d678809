//! Passes each action to the part that owns it, and handles the few that involve several parts.

use super::{App, wrap};
use crate::app::action::Action;
use crate::app::aim::Aim;
use crate::app::base_map::BaseMapAction;
use crate::app::inspector::InspectorAction;
use crate::app::layers::LayerAction;
use crate::app::navigation::NavigationAction;
use crate::app::panels::Panel;
use crate::app::picture;
use crate::app::pointer::PointerAction;
use crate::app::reload::ReloadAction;
use crate::app::request::{Destination, Effect, Request, Requests, copy, notify};
use crate::app::ruler::RulerAction;
use crate::app::search::SearchAction;
use crate::app::series::{Series, SeriesAction};
use crate::app::sketch::{Edit, SketchAction};
use crate::app::table::TableAction;
use crate::style::StyleOption;

impl App {
    pub(super) fn dispatch(&mut self, action: Action) -> Requests<Action> {
        let map = &mut self.map;
        match action {
            Action::BaseMap(action) => wrap(self.base_maps.update(action, map), Action::BaseMap),
            Action::Faults(action) => wrap(
                self.faults.update(action, map.layers(), self.layers.selected()),
                Action::Faults,
            ),
            Action::Found(action) => {
                self.found.update(action, map);
                Vec::new()
            }
            Action::Histogram(action) => {
                let mut requests = wrap(
                    self.histogram.update(action, map, self.appearance.look()),
                    Action::Histogram,
                );
                if self.table.grid().is_some() && self.histogram.shown(map.layers()).is_some() {
                    requests.push(Request::Perform(Action::Table(TableAction::Close)));
                }
                requests
            }
            Action::Inspector(action) => {
                let pointed = self.pointer.on(map);
                let units = self.ruler.units();
                wrap(self.inspector.update(action, map, &pointed, units), Action::Inspector)
            }
            Action::Keep(action) => {
                let shown = self.appearance.shown(map, &self.settings);
                let pending = self.layers.openings.pending().next().map(|job| job.spec.as_str());
                let mut left_out = Vec::new();
                if self.sketch.has_unsaved_work() {
                    left_out.push("The drawing is left out until you save it with D and S.");
                }
                if self.ruler.has_points() {
                    left_out.push("The ruler's shape is left out. B copies it as GeoJSON.");
                }
                wrap(self.keeper.update(action, shown, pending, &left_out), Action::Keep)
            }
            Action::Layers(action) => {
                let is_complete = self.layers.openings.pending().next().is_none();
                if is_complete && !matches!(action, LayerAction::PollOpenings) {
                    self.keeper.note_layers(self.appearance.shown(map, &self.settings));
                }
                wrap(self.layers.update(action, map), Action::Layers)
            }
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
            Action::Picture(action) => {
                let screen =
                    picture::Screen { appearance: &self.appearance, units: self.ruler.units() };
                wrap(self.picture.update(action, map, screen, &mut self.settings), Action::Picture)
            }
            Action::Pins(action) => {
                let at = self.pointer.on(map).place();
                wrap(self.pins.update(action, map, at), Action::Pins)
            }
            Action::Pointer(action) => {
                if matches!(action, PointerAction::Show(_)) {
                    self.ruler.supersede();
                }
                wrap(self.pointer.update(action, map), Action::Pointer)
            }
            Action::Probe(action) => {
                self.probe.update(action);
                Vec::new()
            }
            Action::Ruler(action) => {
                let aim = Aim::new(&self.pointer.on(map), map);
                wrap(self.ruler.update(action, &aim, map), Action::Ruler)
            }
            Action::Search(action) => {
                wrap(self.search.update(action, map, self.ruler.units()), Action::Search)
            }
            Action::Series(action) => {
                let pointed = self.pointer.on(map).place();
                if let SeriesAction::Show(at) = action {
                    map.mark = Some(at);
                    map.mark_name = None;
                }
                wrap(self.series.update(action, pointed), Action::Series)
            }
            Action::Timeline(action) => {
                wrap(self.timeline.update(action, map.layers_mut()), Action::Timeline)
            }
            Action::Sketch(action) => self.update_sketch(action),
            Action::Table(action) => {
                wrap(self.table.update(action, self.panels.layout().dock, map), Action::Table)
            }
            Action::Tracks(action) => {
                let station = self.tracks.station(map, &self.pointer.on(map));
                wrap(self.tracks.update(action, station, map), Action::Tracks)
            }
            Action::TypeRange => {
                let Some((id, ..)) = self.histogram.shown(map.layers()) else { return Vec::new() };
                let steps = [
                    LayerAction::SelectLayer(id),
                    LayerAction::OpenStylePrompt(StyleOption::ColorBy),
                ];
                steps.map(|step| Request::Perform(Action::Layers(step))).into()
            }
            Action::ToggleTable => {
                let is_closing = self.table.grid().is_some()
                    && !matches!(self.panels.open(), Some(Panel::Layers | Panel::Style));
                let action = if is_closing {
                    TableAction::Close
                } else {
                    TableAction::Open(self.layers.selected())
                };
                vec![Request::Perform(Action::Table(action))]
            }
            Action::StyleFromTable(option) => self.style_from_table(option),
            Action::ChoosePointed => self.choose_pointed().into_iter().collect(),
            Action::CopyLatest if self.ruler.is_latest() && self.panels.open().is_none() => {
                copy(self.ruler.text())
            }
            Action::CopyLatest => vec![Request::Perform(Action::Pointer(PointerAction::Copy))],
            Action::Copy(text) => copy(text),
            Action::CopyDelivered(delivery) => {
                self.panels.report_copy(delivery);
                Vec::new()
            }
            Action::OfferCopiedText => vec![Request::Effect(Effect::OfferCopiedText)],
            Action::Sequence(actions) => actions.into_iter().map(Request::Perform).collect(),
            Action::GoToOverview(cell) => match self.overview.position_at(cell) {
                Some(position) => vec![Request::GoTo(Destination::Center(position))],
                None => Vec::new(),
            },
            Action::PollBackground => {
                self.poll_openings();
                self.background_results()
            }
            Action::Redraw => {
                map.reset_renderer();
                vec![Request::Effect(Effect::Redraw)]
            }
            Action::Suspend => vec![Request::Effect(Effect::Suspend)],
            Action::Quit => match self.sketch.objection_to_quitting() {
                Some(objection) => notify(objection),
                None => vec![Request::Effect(Effect::Quit)],
            },
        }
    }

    /// The drawing tool needs the keys, so opening it closes the table and ends the ruler's work.
    fn update_sketch(&mut self, mut action: SketchAction) -> Requests<Action> {
        if matches!(action, SketchAction::Toggle | SketchAction::Open) && self.sketch().is_none() {
            if self.is_picking_point || self.ruler.is_picking() {
                return notify("Nothing can be drawn while a script is waiting for a pick.");
            }
            if self.ruler.is_drawing() {
                self.perform(Action::Ruler(RulerAction::Clear));
            }
            self.perform(Action::Table(TableAction::Close));
            action = SketchAction::Open;
        }
        let aim = self.aim();
        wrap(self.sketch.update(action, &aim, &mut self.map), Action::Sketch)
    }

    /// Opens the filter prompt for the table's layer, or styles the layer by the cursor's column.
    /// If the layer is already styled by that column, the style is cleared.
    fn style_from_table(&self, option: StyleOption) -> Requests<Action> {
        let Some(grid) = self.table.grid() else { return Vec::new() };
        let name = grid.columns[grid.column].0.name();
        let layer = self.map.layers().get(grid.layer);
        let current = layer.and_then(|layer| layer.style_option(option));
        let action = if option == StyleOption::Where {
            LayerAction::OpenStylePrompt(option)
        } else if current == Some(name) {
            LayerAction::SetStyleOption(option, None)
        } else {
            LayerAction::SetStyleOption(option, Some(name.into()))
        };
        vec![
            Request::Perform(Action::Layers(LayerAction::SelectLayer(grid.layer))),
            Request::Perform(Action::Layers(action)),
        ]
    }

    /// What a click or Enter on the map does in the current mode.
    fn choose_pointed(&self) -> Option<Request<Action>> {
        let pointed = self.pointed();
        Some(if self.is_picking_point() {
            Request::Effect(Effect::Picked(pointed.position()?))
        } else if self.ruler.is_drawing() {
            Request::Perform(Action::Ruler(RulerAction::AddPointed))
        } else if self.sketch().is_some() {
            Request::Perform(Action::Sketch(SketchAction::Edit(Edit::Choose)))
        } else if self.table.grid().is_some() {
            Request::Perform(Action::Inspector(InspectorAction::Choose))
        } else if let Some(at) = pointed.place()
            && Series::is_offered_at(at, &self.timeline, self.map.layers())
        {
            let show = Action::Series(SeriesAction::Show(at));
            let is_on_feature = self
                .map
                .inspection()
                .features_near(at)
                .iter()
                .any(|hit| self.map.layers().shown_sets().any(|(id, _)| id == hit.layer));
            let inspect =
                is_on_feature.then_some(Action::Inspector(InspectorAction::InspectFeatures));
            Request::Perform(Action::Sequence([show].into_iter().chain(inspect).collect()))
        } else {
            Request::Perform(Action::Inspector(InspectorAction::InspectFeatures))
        })
    }

    /// The results of finished tasks, and the checks that follow from loaded tiles or changed
    /// files.
    fn background_results(&self) -> Requests<Action> {
        let mut requests = Vec::new();
        for result in self.tasks.take_results() {
            requests.push(match result {
                Ok(action) => Request::Perform(action),
                Err(error) => Request::Notify(error.to_string()),
            });
        }
        requests.push(Request::Perform(Action::BaseMap(BaseMapAction::CheckDefault)));
        requests.push(Request::Perform(Action::Search(SearchAction::PollSources)));
        requests.push(Request::Perform(Action::Reload(ReloadAction::Check)));
        let mut tile_sets = self.map.layers().shown_tiles();
        if tile_sets.all(|tiles| tiles.is_names_only || tiles.info().is_some()) {
            requests.push(Request::Perform(Action::Navigation(NavigationAction::ExtentArrived)));
        }
        requests
    }
}
