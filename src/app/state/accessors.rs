//! Read-only access to the explorer's state, for drawing the screen and interpreting input.

use super::App;
use crate::app::action::Action;
use crate::app::appearance::Appearance;
use crate::app::help;
use crate::app::inspector;
use crate::app::layers::LayerList;
use crate::app::layout::Layout;
use crate::app::live::LiveView;
use crate::app::overview::Overview;
use crate::app::page::Page;
use crate::app::panels::{Panel, Panels};
use crate::app::pointer::{Pointed, Pointer};
use crate::app::probe::Probe;
use crate::app::ruler::{Aim, Ruler};
use crate::app::search::Search;
use crate::app::table::Table;
use crate::app::tracks::Tracks;
use crate::paint::Look;
use crate::settings::{Remembered, RememberedMark, View};
use crate::widget::MapState;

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

    /// Where the ruler's next point would go.
    pub fn aim(&self) -> Aim {
        Aim::new(&self.pointed(), &self.map)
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
    pub fn is_picking_point(&self) -> bool {
        self.is_picking_point && !self.ruler.is_drawing()
    }

    /// The view and the choices of this run, to be remembered for the next.
    pub fn changes(&self) -> Remembered {
        let holds_pointer = self.pointed().mark.is_some();
        let mark = self.map.mark.map(|position| RememberedMark { position, holds_pointer });
        Remembered {
            view: Some(View::of(self.map.camera(), mark)),
            notation: self.pointer.chosen_position_format().map(|format| format.name().into()),
            has_sidebar: self.panels.chosen_sidebar(),
            searches: self.search.new_searches().into(),
            ..self.appearance.changes()
        }
    }

    /// The help or the inspector, if one is open.
    pub fn page(&self) -> Option<Page> {
        match self.panels.open()? {
            Panel::Help { search } => Some(help::page(search.value().trim(), self.layout())),
            Panel::Inspector(found, subject) => Some(inspector::page(found, *subject, &self.map)),
            Panel::Layers | Panel::Menu(_) => None,
        }
    }
}
