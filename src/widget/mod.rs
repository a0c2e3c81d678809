//! The map as a ratatui widget, which is the library's main entry point. The interactive explorer
//! and the `mapglass render` command are built on it too.
//!
//! `map` has the widget and `state` defines `MapState`. The other files add groups of methods to
//! `MapState`, except for `search`, which finds features in the layers.

mod drawing;
mod framing;
mod gestures;
mod inspect;
mod map;
mod near;
mod search;
mod state;

pub(crate) use framing::BUILT_IN_DETAIL;
pub use gestures::Response;
pub use inspect::Hit;
pub use map::Map;
pub(crate) use near::NearSearch;
pub(crate) use search::{FoundPlace, answer_among, find_places, search_limit};
pub use state::MapState;
