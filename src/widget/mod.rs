//! The map as a ratatui widget, which is the library's main entry point. The interactive explorer
//! and the `mapglass render` command are built on it too.
//!
//! `map` has the widget and `state` defines `MapState`. The state owns a `View` and its `Gestures`,
//! and lends its parts to `Framing`, `PaintedTiles`, `Inspection` and `Frame`, which each do one job.
//! `search` finds features in the layers.

mod drawing;
mod frame;
mod framing;
mod gestures;
mod inquiry;
mod inspect;
mod map;
mod near;
mod painted_tiles;
mod search;
mod selection;
mod state;
mod view;
mod viewport;

pub(crate) use frame::Frame;
pub use gestures::Response;
pub(crate) use inquiry::{Inquiry, Replier, Reply, Unwatched};
pub use inspect::Hit;
pub use map::Map;
pub(crate) use near::NearSearch;
pub(crate) use painted_tiles::BUILT_IN_DETAIL;
pub(crate) use search::{
    FoundPlace, Searched, SourceSearches, answer_among, id_in, id_remarks, search_limit,
};
pub(crate) use selection::Selection;
pub use state::MapState;
pub(crate) use viewport::Viewport;
