//! The explorer's state, and what each action does to it. No terminal is needed.

mod action;
mod command;
mod files;
mod input;
mod inspect;
mod keys;
mod layout;
mod menu;
mod menus;
mod navigate;
mod pins;
mod pointer;
mod ruler;
mod tasks;
mod trail;
mod update;

use ratatui::layout::{Position, Size};

pub(crate) use self::action::{Action, Effect};
pub(crate) use self::keys::KEY_TABLE;
pub(crate) use self::layout::Layout;
pub(crate) use self::menu::Menu;
use self::menus::MenuKind;
use self::pins::Pins;
pub(crate) use self::pins::layer_of as pins_layer;
use self::ruler::Ruler;
use self::tasks::Tasks;
use self::trail::Trail;
use crate::cells::Glyphs;
use crate::coords::LatLon;
use crate::notation::Notation;
use crate::paint::Look;
use crate::paint::Theme;
use crate::places::Geocoder;
use crate::settings::Settings;
use crate::terminal::InCell;
use crate::text::Description;
use crate::text::units::Units;
use crate::tiles::{Catalog, Source};
use crate::widget::MapState;

/// What lies over the map and takes the keys.
pub(crate) enum Panel {
    Help { scroll: usize },
    Menu(Menu),
    Inspect { found: Vec<Description>, scroll: usize },
}

pub(crate) struct App {
    pub map: MapState,
    pub look: Look,
    pub layout: Layout,
    pub panel: Option<Panel>,
    pub shows_chain: bool,
    /// The spot that was asked for.
    pub mark: Option<LatLon>,
    /// Stands in the footer until the next key.
    pub notice: Option<String>,
    /// A click or Enter ends the program with a position.
    pub is_picking: bool,
    /// Whether the pointer is the crosshair rather than the mouse.
    pub shows_crosshair: bool,
    /// Glyph sets that this terminal was seen not to know.
    pub unusable_glyphs: Vec<Glyphs>,
    pub notation: Notation,
    /// The user's own, which the theme key comes back to.
    pub own_theme: Option<Theme>,
    /// Once the user has chosen, the terminal's background no longer does.
    pub has_chosen_theme: bool,
    /// False at the start, which does not wait for the gazetteer.
    pub knows_places: bool,
    pub geocoder: Option<Geocoder>,
    searches: Vec<String>,
    trail: Trail,
    /// What the program started with, for the command that reopens the view.
    pub settings: Settings,
    /// The place of the feature last stepped to, among all that are shown.
    feature_at: Option<usize>,
    pub pins: Pins,
    pub ruler: Option<Ruler>,
    pub units: Units,
    pub catalog: Catalog,
    used_sources: Vec<Source>,
    tasks: Tasks,
    wants_sidebar: bool,
    /// `None` until it is moved: the middle of the pane.
    pointer: Option<Position>,
    /// Where in its cell the mouse is, if the terminal says.
    aim: Option<InCell>,
}

impl App {
    pub fn new(map: MapState, look: Look, screen: Size) -> Self {
        let mut app = Self {
            notation: Notation::default(),
            own_theme: None,
            has_chosen_theme: false,
            knows_places: false,
            geocoder: None,
            searches: Vec::new(),
            trail: Trail::default(),
            settings: Settings::default(),
            feature_at: None,
            pins: Pins::default(),
            ruler: None,
            units: Units::default(),
            catalog: Catalog::default(),
            used_sources: vec![map.source().clone()],
            tasks: Tasks::default(),
            map,
            look,
            layout: Layout::default(),
            panel: None,
            shows_chain: false,
            mark: None,
            notice: None,
            is_picking: false,
            shows_crosshair: true,
            unusable_glyphs: Vec::new(),
            wants_sidebar: true,
            pointer: None,
            aim: None,
        };
        app.lay_out(screen);
        app
    }

    fn lay_out(&mut self, screen: Size) {
        self.layout = Layout::new(screen, self.wants_sidebar);
        self.map.set_area(self.layout.map);
    }
}

#[cfg(test)]
mod tests;
