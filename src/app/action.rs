//! The top-level action type. Every key, click and background result becomes an [`Action`], which
//! `App::update` applies to the state.

use ratatui::layout::Position;

use super::appearance::AppearanceAction;
use super::base_map::BaseMapAction;
use super::faults::FaultAction;
use super::found::FoundAction;
use super::histogram::HistogramAction;
use super::inspector::InspectorAction;
use super::keeping::KeepAction;
use super::layers::LayerAction;
use super::live::LiveAction;
use super::navigation::NavigationAction;
use super::panels::PanelAction;
use super::picture::PictureAction;
use super::pins::PinAction;
use super::pointer::PointerAction;
use super::probe::ProbeAction;
use super::reload::ReloadAction;
use super::ruler::RulerAction;
use super::search::SearchAction;
use super::series::SeriesAction;
use super::sketch::SketchAction;
use super::table::TableAction;
use super::timeline::TimelineAction;
use super::tracks::TrackAction;
use crate::style::StyleOption;
use crate::terminal::Delivery;

#[derive(Clone, Debug)]
pub(crate) enum Action {
    // Each of these wraps the action type of one part of the explorer, and is passed to that part.
    BaseMap(BaseMapAction),
    Faults(FaultAction),
    Found(FoundAction),
    Histogram(HistogramAction),
    Inspector(InspectorAction),
    Keep(KeepAction),
    Layers(LayerAction),
    Live(LiveAction),
    Appearance(AppearanceAction),
    Navigation(NavigationAction),
    Panels(PanelAction),
    Picture(PictureAction),
    Pins(PinAction),
    Pointer(PointerAction),
    Probe(ProbeAction),
    Reload(ReloadAction),
    Ruler(RulerAction),
    Search(SearchAction),
    Series(SeriesAction),
    Sketch(SketchAction),
    Table(TableAction),
    Timeline(TimelineAction),
    Tracks(TrackAction),
    /// Opens the menu of styles for the raster whose histogram is shown.
    TypeRange,
    /// Opens the attribute table for the layer that is selected in the layer list, or closes it.
    ToggleTable,
    /// Opens the filter prompt for the table's layer, or colours, sizes or labels that layer by the
    /// cursor's column.
    StyleFromTable(StyleOption),

    /// A click or Enter on the map. Depending on the mode, it picks the pointer's position, adds it
    /// to the ruler, selects the feature's row in the table, or inspects the features there.
    ChoosePointed,
    /// Copies the ruler's result if the user measured last and no panel is open, and otherwise the
    /// pointer's position.
    CopyLatest,
    Copy(String),
    /// The event loop has learned where the last copy has arrived.
    CopyDelivered(Delivery),
    /// Prints the last copied text where the mouse can select it.
    OfferCopiedText,
    /// Performs several actions, one after another.
    Sequence(Vec<Action>),
    /// Centres the map on the place that this cell of the overview map shows.
    GoToOverview(Position),
    /// Handles what other threads have finished: loaded tiles, task results and source metadata.
    PollBackground,
    Redraw,
    Suspend,
    Quit,
}
