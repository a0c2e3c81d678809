//! Gets the open menu's choices from the part that owns its prompt.

use super::App;
use crate::app::action::Action;
use crate::app::action_menus;
use crate::app::layers::{AddAction, LayerAction};
use crate::app::prompt::{Choices, Prompt};
use crate::app::ruler::{Routes, RulerAction};
use crate::app::search::SearchAction;
use crate::app::{navigation, picture};

impl App {
    /// Computes the choices for the text that is typed in the open menu.
    pub(super) fn fill_menu(&mut self) {
        if let Some(menu) = self.panels.menu().filter(|menu| menu.prompt == Prompt::AddLayer) {
            let listing = AddAction::ListFolderOf(menu.input.value().into());
            self.perform(Action::Layers(LayerAction::Add(listing)));
        }
        let Some(menu) = self.panels.menu() else { return };
        let text = menu.text();
        let camera = self.map.camera();
        let choices: Choices<Action> = match &menu.prompt {
            Prompt::Search => {
                let places =
                    self.search.choices(text, &self.map, self.pins.all(), self.ruler.units());
                self.with_routes(text, places.map(Action::Search))
            }
            Prompt::Zoom => navigation::zoom_choices(text, camera).map(Action::Navigation),
            Prompt::Crs => {
                navigation::crs_choices(text, &self.pointed(), &self.map).map(Action::Navigation)
            }
            Prompt::BaseMap => self.base_maps.choices(text, self.map.source()).map(Action::BaseMap),
            Prompt::AddLayer => self.layers.add_choices(menu.input.value()).map(Action::Layers),
            Prompt::StyleOption(option) => {
                self.layers.style_choices(*option, text, self.map.layers()).map(Action::Layers)
            }
            Prompt::Notation => self.pointer.choices(text, &self.map).map(Action::Pointer),
            Prompt::CopyShape => self.ruler.copy_choices(text, &self.map).map(Action::Copy),
            Prompt::RasterStyle | Prompt::ServiceLayer | Prompt::TileLayer => {
                self.layers.source_choices(text, self.map.layers()).map(Action::Layers)
            }
            Prompt::Property(property) => {
                self.layers.property_choices(*property, text, self.map.layers()).map(Action::Layers)
            }
            Prompt::Variable => {
                self.timeline.variable_choices(text, self.map.layers()).map(Action::Timeline)
            }
            Prompt::Step => self.timeline.step_choices(text).map(Action::Timeline),
            Prompt::SaveMap => self.keeper.choices(text).map(Action::Keep),
            Prompt::SaveRows => self.table.choices(text).map(Action::Table),
            Prompt::SavePicture => self.picture.choices(text, &self.settings).map(Action::Picture),
            Prompt::PictureTitle => picture::title_choices(text).map(Action::Picture),
            Prompt::Commands => {
                action_menus::commands(text, self.base_maps.choices("", self.map.source()))
            }
            Prompt::Spot => {
                action_menus::at_spot(&self.pointed(), &self.ruler, self.is_picking_point())
            }
            Prompt::Pins(prompt) => self.pins.choices(prompt, text).map(Action::Pins),
            Prompt::Sketch(prompt) => {
                self.sketch.choices(*prompt, text, self.map.layers()).map(Action::Sketch)
            }
        };
        self.panels.fill_menu(choices);
    }

    /// Adds rows to the search's own if the text can be read as a path, such as "Paris to Rome".
    fn with_routes(&self, text: &str, mut places: Choices<Action>) -> Choices<Action> {
        // A path would replace the shape that a script is waiting for.
        if self.ruler.is_picking() {
            return places;
        }
        let Some(routes) = Routes::read(text, &self.search, &self.map, self.pins.all()) else {
            return places;
        };
        let found = places.rows.iter().map(|row| row.label.as_str());
        let is_path_meant = routes.come_first(text, found);
        if let Some(failure) = routes.failure() {
            if is_path_meant {
                places.say_first(&failure);
            }
            return places;
        }
        let offered = routes.choices(self.ruler.units());
        let mut paths = Choices::none(offered.message);
        for row in offered.rows {
            let remember = Action::Search(SearchAction::Remember(text.into()));
            let show = Action::Ruler(RulerAction::ShowRoute(row.on_enter));
            paths.offer(row.label, row.detail, Action::Sequence(vec![remember, show]));
        }
        if is_path_meant {
            // The places lose their marks and distances, which would distract from the path.
            for row in &mut places.rows {
                row.place = None;
            }
            paths.rows.append(&mut places.rows);
            return paths;
        }
        places.rows.append(&mut paths.rows);
        places
    }
}
