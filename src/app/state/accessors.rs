//! Read-only access to the explorer's state, for drawing the screen and interpreting input.

use std::time::{Instant, SystemTime};

use super::App;
use crate::app::action::Action;
use crate::app::aim::Aim;
use crate::app::appearance::Appearance;
use crate::app::found::Found;
use crate::app::help;
use crate::app::histogram::Histogram;
use crate::app::inspector;
use crate::app::layers::LayerList;
use crate::app::layout::Layout;
use crate::app::live::LiveView;
use crate::app::overview::Overview;
use crate::app::page::Page;
use crate::app::panels::{Panel, Panels};
use crate::app::pointer::{Pointed, Pointer};
use crate::app::probe::Probe;
use crate::app::request::Subject;
use crate::app::ruler::Ruler;
use crate::app::search::Search;
use crate::app::series::Series;
use crate::app::sketch::SketchView;
use crate::app::table::Table;
use crate::app::timeline::Timeline;
use crate::app::tracks::Tracks;
use crate::paint::Look;
use crate::saved_map::Shown;
use crate::settings::{Remembered, RememberedMark, View};
use crate::text::Description;
use crate::widget::MapState;

impl App {
    pub fn map(&self) -> &MapState {
        &self.map
    }

    pub fn found(&self) -> &Found {
        &self.found
    }

    pub fn histogram(&self) -> &Histogram {
        &self.histogram
    }

    /// The table takes the dock from the histogram, and so does the profile of a line being drawn.
    pub fn shows_histogram(&self) -> bool {
        let is_free = self.table.grid().is_none() && !self.ruler.is_drawing();
        is_free && self.sketch().is_none() && self.histogram.shown(self.map.layers()).is_some()
    }

    /// The chart of a series gives way to everything else that needs the dock.
    pub fn shows_series(&self) -> bool {
        let is_free =
            self.table.grid().is_none() && self.sketch().is_none() && !self.ruler.is_drawing();
        is_free && !self.shows_histogram() && self.series.chart().is_some()
    }

    pub fn series(&self) -> &Series {
        &self.series
    }

    pub fn timeline(&self) -> &Timeline {
        &self.timeline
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

    /// The files that are being read again, each with the time at which that began.
    pub fn reloading(&self) -> &[(String, Instant)] {
        self.reload.being_read()
    }

    pub fn ruler(&self) -> &Ruler {
        &self.ruler
    }

    /// Where the next point of the ruler or of a drawing would go.
    pub fn aim(&self) -> Aim {
        Aim::new(&self.pointed(), &self.map)
    }

    pub fn search(&self) -> &Search {
        &self.search
    }

    /// The drawing, while its tool has the keys and the mouse. The table and the ruler take them.
    pub fn sketch(&self) -> Option<SketchView<'_>> {
        if self.table.grid().is_some() || self.ruler.is_drawing() {
            None
        } else {
            self.sketch.view()
        }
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

    /// The map as it would be saved.
    pub fn shown(&self) -> Shown<'_> {
        self.appearance.shown(&self.map, &self.settings)
    }

    /// The view and the choices of this run, to be remembered for the next.
    pub fn changes(&self) -> Remembered {
        let holds_pointer = self.pointed().mark.is_some();
        let mark = self.map.mark.map(|position| RememberedMark { position, holds_pointer });
        Remembered {
            view: Some(View::of(self.search.own_view(&self.map), mark)),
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
            Panel::Inspector(found, subject) => {
                // The card leads the inspector. It is worded anew each time, for its clock.
                let is_on_mark = matches!(subject, Subject::Spot(at) if self.map.mark == Some(*at));
                let card = if is_on_mark { self.card_text() } else { None };
                let all: Vec<_> = card.into_iter().chain(found.iter().cloned()).collect();
                Some(inspector::page(&all, *subject, &self.map))
            }
            Panel::Layers | Panel::Style | Panel::Menu(_) => None,
        }
    }

    /// The card of the place that the user has just found, until the next key or click.
    pub fn card(&self) -> Option<Page> {
        if !self.found.shows_card() || self.panels.open().is_some() {
            return None;
        }
        let place = &self.found.place(&self.map)?.location;
        Some(inspector::card_page(self.card_text()?, place, &self.map))
    }

    fn card_text(&self) -> Option<Description> {
        let place = self.found.place(&self.map)?;
        let is_ready = self.search.has_gazetteer();
        is_ready.then(|| inspector::card(place, self.ruler.units(), SystemTime::now()))
    }
}
