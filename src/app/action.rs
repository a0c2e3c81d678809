//! Everything that can be asked of the explorer.

use ratatui::layout::Position;

use super::appearance::AppearanceAction;
use super::base_map::BaseMapAction;
use super::inspector::InspectorAction;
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
use super::table::TableAction;
use super::tracks::TrackAction;
use crate::features::StyleOption;

#[derive(Clone, Debug)]
pub(crate) enum Action {
    // Each of these goes to the part that owns it.
    BaseMap(BaseMapAction),
    Inspector(InspectorAction),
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
    Table(TableAction),
    Tracks(TrackAction),
    /// Opens the table on the layer list's layer, or closes it.
    ToggleTable,
    /// A filter is asked for; any other question is answered with the cursor's column.
    StyleFromTable(StyleOption),

    /// Picks the pointer's position, adds it to the ruler, or inspects it.
    ChoosePointed,
    /// Copies the ruler's result if that came last, and else the pointer's position.
    CopyLatest,
    Copy(String),
    InTurn(Vec<Action>),
    /// Goes to what this cell of the overview map shows.
    GoToOverview(Position),
    /// Copies the command that reopens this view.
    CopyCommand,
    /// Another thread has news: tiles, a task's result or a source's extent.
    TakeNews,
    Redraw,
    Suspend,
    Quit,
}
