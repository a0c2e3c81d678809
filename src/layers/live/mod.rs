//! Live layers, whose features are updated from another thread.
//!
//! A [`Feed`] stores the latest update for each id in a mailbox, and never waits for the map. The
//! layer's end, `Live`, empties the mailbox just before the layer is drawn. So frames can be
//! skipped without losing any position that would still be visible.
//!
//! `reading` fills a feed from a file or a pipe, and `gpsd` fills one from a GPS receiver.

mod bounded_lru;
mod feed;
mod field_limit;
mod gpsd;
mod mailbox;
mod options;
mod rate;
mod reading;
mod state;
mod status;

pub use feed::Feed;
pub use options::LiveOptions;
pub use status::FeedStatus;

pub(crate) use gpsd::{GpsdAddress, follow as follow_gpsd};
pub(crate) use reading::follow as follow_path;
pub(crate) use state::Live;
