//! Everything that the command line prepares for `App::new`.

use std::path::PathBuf;

use ratatui::layout::Size;

use super::layers::{Opener, SlowStart};
use super::navigation::AwaitedView;
use super::ruler::Pick;
use super::search::Matches;
use crate::formats::{Pin, PinFile};
use crate::paint::Look;
use crate::places::{Geocoder, Location};
use crate::settings::{Remembered, Settings};
use crate::tiles::{Catalog, Waker};
use crate::widget::MapState;

pub(crate) struct Startup {
    pub settings: Settings,
    pub screen: Size,
    /// The map, with its layers added and its camera at the first view.
    pub map: MapState,
    pub look: Look,
    pub awaited_view: Option<AwaitedView>,
    pub slow_start: SlowStart,
    /// The place that has the mark.
    pub place: Option<Location>,
    /// Whether the user has said where the centre is, so that a live layer must not move it.
    pub has_center: bool,
    /// The map file that was opened or saved, under whose name the map is offered to be saved.
    pub map_file: Option<PathBuf>,
    /// The candidates to choose from, if the place on the command line was ambiguous.
    pub ambiguous_place: Option<Matches>,
    /// Warnings about the arguments, which are shown as the first notice.
    pub notes: Vec<String>,
    pub catalog: Catalog,
    pub opener: Opener,
    pub geocoder: Option<Geocoder>,
    /// The file that stores the pins, or `None` if there is no home folder.
    pub pin_file: Option<PinFile>,
    pub pins: Vec<Pin>,
    /// The folder that keeps unsaved drawings, or `None` if there is no home folder.
    pub drawings_folder: Option<PathBuf>,
    /// Whether the base map is the default one, which a fallback may replace during an outage.
    pub has_default_source: bool,
    /// The state of the last run. Its view, glyphs and theme are already in `map` and `settings`.
    pub remembered: Remembered,
    /// What a script is waiting for. Choosing it ends the program.
    pub pick: Option<Pick>,
    /// Other threads call this when there is something for `Action::PollBackground` to handle.
    pub waker: Waker,
}
