//! Gets the open menu's choices from the part that owns its prompt.

use super::App;
use crate::app::action::Action;
use crate::app::action_menus;
use crate::app::layers::{AddAction, LayerAction};
use crate::app::navigation;
use crate::app::prompt::{Choices, Prompt};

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
                self.search.choices(text, &self.map, self.pins.all()).map(Action::Search)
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
            Prompt::RasterStyle | Prompt::ServiceLayer => {
                self.layers.source_choices(text, self.map.layers()).map(Action::Layers)
            }
            Prompt::SaveRows => self.table.choices(text).map(Action::Table),
            Prompt::SavePicture => self.picture.choices(text).map(Action::Picture),
            Prompt::Commands => {
                action_menus::commands(text, self.base_maps.choices("", self.map.source()))
            }
            Prompt::Spot => action_menus::at_spot(&self.pointed(), &self.ruler, self.is_picking),
            Prompt::Pins(prompt) => self.pins.choices(prompt, text).map(Action::Pins),
        };
        self.panels.fill_menu(choices);
    }
}
