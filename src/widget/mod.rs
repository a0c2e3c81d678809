//! The map as a ratatui widget, which is the library's main entry point. The interactive explorer
//! and the `mapglass render` command are built on it too.
//!
//! `map` has the widget and `state` defines `MapState`. The other files add groups of methods to
//! `MapState`, except for `search`, which finds features in the layers.

mod drawing;
mod framing;
mod gestures;
mod inquiry;
mod inspect;
mod map;
mod near;
mod search;
mod selection;
mod state;
mod viewport;

pub(crate) use framing::BUILT_IN_DETAIL;
pub use gestures::Response;
pub(crate) use inquiry::{Inquiry, Replier, Reply, Unwatched};
pub use inspect::Hit;
pub use map::Map;
pub(crate) use near::NearSearch;
pub(crate) use search::{
    FoundPlace, Searched, SourceSearches, answer_among, id_in, id_remarks, search_limit,
};
pub(crate) use selection::Selection;
pub use state::MapState;
pub(crate) use viewport::Viewport;
