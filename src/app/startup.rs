//! All that the explorer starts from.

use ratatui::layout::Size;

use super::layers::Opener;
use super::navigation::AwaitedView;
use super::search::Matches;
use crate::coords::LatLon;
use crate::formats::{Pin, PinFile};
use crate::paint::Look;
use crate::places::Geocoder;
use crate::settings::{Remembered, Settings};
use crate::tiles::{Catalog, Waker};
use crate::widget::MapState;

pub(crate) struct Startup {
    pub settings: Settings,
    pub screen: Size,
    /// With its layers, at the first view.
    pub map: MapState,
    pub look: Look,
    pub awaited_view: Option<AwaitedView>,
    /// The spot that was asked for.
    pub mark: Option<LatLon>,
    /// What else that place may have meant, to choose from.
    pub doubtful_place: Option<Matches>,
    /// What the user should know about the arguments.
    pub notes: Vec<String>,
    pub catalog: Catalog,
    pub opener: Opener,
    pub geocoder: Option<Geocoder>,
    /// `None` without a home folder.
    pub pin_file: Option<PinFile>,
    pub pins: Vec<Pin>,
    /// Nobody chose the base map, so another may stand in for it.
    pub has_usual_source: bool,
    /// Its view, glyphs and theme are in `map` and `settings` already.
    pub remembered: Remembered,
    /// A click or Enter ends the program with a position.
    pub is_picking: bool,
    /// Called, on another thread, when there is news for `Action::TakeNews`.
    pub waker: Waker,
}
