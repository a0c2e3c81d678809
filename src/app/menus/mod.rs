//! What each menu offers for the text typed so far.

mod crs;
mod own;
mod search;
mod source;
mod zoom;

use super::{App, Menu};
use crate::coords::LatLon;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum MenuKind {
    Search,
    Zoom,
    Crs,
    Source,
    Files,
    Pins,
    NewPin(LatLon),
    /// By the pin's id.
    RenamePin(String),
    DeletePin(String),
}

impl MenuKind {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Zoom => "Zoom or scale",
            Self::Source => "Source",
            Self::Files => "Layers",
            Self::Pins => "Pins",
            Self::NewPin(_) => "Name of the pin",
            Self::RenamePin(_) => "New name",
            Self::DeletePin(_) => "Delete the pin?",
            Self::Crs => "World coordinate system",
            Self::Search => "Go to",
        }
    }

    pub fn hint(&self) -> &'static str {
        match self {
            Self::Files => "Enter zooms, Tab hides or shows",
            Self::Pins => "Enter goes, Tab renames, Del deletes",
            _ => "Enter chooses, Esc closes",
        }
    }
}

impl App {
    pub(super) fn fill_menu(&self, menu: &mut Menu) {
        let text = menu.input.value().trim().to_owned();
        match menu.kind {
            MenuKind::Search => self.offer_places(menu, &text),
            MenuKind::Crs => self.offer_systems(menu, &text),
            MenuKind::Files => self.offer_files(menu, &text),
            MenuKind::Pins => self.offer_pins(menu, &text),
            MenuKind::NewPin(_) | MenuKind::RenamePin(_) | MenuKind::DeletePin(_) => {
                self.offer_pin_change(menu, &text)
            }
            MenuKind::Source => self.offer_sources(menu, &text),
            MenuKind::Zoom => zoom::fill(menu, &text, self.map.camera()),
        }
    }
}
