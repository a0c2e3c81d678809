//! What each menu offers for the text typed so far.

mod crs;
mod search;
mod source;
mod zoom;

use super::{App, Menu};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum MenuKind {
    Search,
    Zoom,
    Crs,
    Source,
}

impl MenuKind {
    pub fn title(self) -> &'static str {
        match self {
            Self::Zoom => "Zoom or scale",
            Self::Source => "Source",
            Self::Crs => "World coordinate system",
            Self::Search => "Go to",
        }
    }

    pub fn hint(self) -> &'static str {
        "Enter chooses, Esc closes"
    }
}

impl App {
    pub(super) fn fill_menu(&self, menu: &mut Menu) {
        let text = menu.input.value().trim().to_owned();
        match menu.kind {
            MenuKind::Search => self.offer_places(menu, &text),
            MenuKind::Crs => self.offer_systems(menu, &text),
            MenuKind::Source => self.offer_sources(menu, &text),
            MenuKind::Zoom => zoom::fill(menu, &text, self.map.camera()),
        }
    }
}
