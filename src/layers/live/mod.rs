//! Features that another thread keeps moving.
//!
//! A [`Feed`] leaves the latest of each id in a mailbox, and never waits for the map. The layer
//! empties the mailbox when it is about to be drawn, so frames can be skipped and no position
//! is lost that would still show.

mod feed;
mod gpsd;
mod mailbox;
mod options;
mod rate;
mod reading;
mod roster;
mod state;
mod status;

pub use feed::Feed;
pub use options::LiveOptions;
pub use status::FeedStatus;

pub(crate) use gpsd::{GpsdAddress, follow as follow_gpsd};
pub(crate) use reading::follow as follow_path;
pub(super) use state::Live;
