//! The library's face: the map as a ratatui widget, with its state and its events.
//! The explorer and `render` use it too.

mod drawing;
mod framing;
mod gestures;
mod inspect;
mod map;
mod search;
mod state;

pub(crate) use framing::BUILT_IN_DETAIL;
pub use gestures::Response;
pub use inspect::Hit;
pub use map::Map;
pub(crate) use search::{find_features, search_limit};
pub use state::MapState;
