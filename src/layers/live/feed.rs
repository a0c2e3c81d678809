//! The end of a live layer that positions go into.

use std::fmt;
use std::sync::Arc;

use super::mailbox::{Mailbox, Tally};
use crate::features::{Feature, Id};

/// Moves the features of a live layer, from any thread. It never waits for the map to be drawn.
/// The stream has ended once the last clone is dropped.
///
/// ```
/// use mapglass::coords::LatLon;
/// use mapglass::features::Feature;
/// use mapglass::layers::{Layer, LiveOptions};
///
/// let mut map = mapglass::MapState::new(Default::default());
/// let (layer, feed) = Layer::live("ferries", LiveOptions::default().trail(20));
/// let ferries = map.layers_mut().push(layer);
///
/// for lon in [13.2, 13.1] {
///     feed.set(Feature::point(LatLon::new(54.9, lon)?).with_id("7").with("heading", 270));
/// }
/// // Drawing the map does this too.
/// map.layers_mut().catch_up(std::time::Instant::now());
/// assert_eq!(map.layers().get(ferries).unwrap().summary(), "1 point");
/// # Ok::<(), mapglass::coords::CoordError>(())
/// ```
#[derive(Clone)]
pub struct Feed(Arc<Sender>);

struct Sender {
    mailbox: Arc<Mailbox>,
    trail: usize,
}

impl Feed {
    pub(super) fn new(mailbox: Arc<Mailbox>, trail: usize) -> Self {
        Self(Arc::new(Sender { mailbox, trail }))
    }

    /// Adds a feature, in place of any with the same id. A number of degrees in an attribute
    /// such as `heading` or `course` makes a point an arrow.
    pub fn set(&self, mut feature: Feature) {
        let id = feature.id.take();
        self.0.mailbox.post(|contents| contents.put(id, Some(feature), self.0.trail));
    }

    /// Takes out the feature with this id, and its trail.
    pub fn remove(&self, id: impl Into<Id>) {
        self.0.mailbox.post(|contents| contents.put(Some(id.into()), None, 0));
    }

    /// Whether its layer has been dropped.
    pub fn is_closed(&self) -> bool {
        self.0.mailbox.open().is_closed
    }

    pub(super) fn tell(&self, change: impl FnOnce(&mut Tally)) {
        self.0.mailbox.post(|contents| change(&mut contents.tally));
    }

    /// The map hears only of a change.
    pub(super) fn set_error(&self, error: Option<String>) {
        if self.0.mailbox.open().tally.error != error {
            self.tell(|tally| tally.error = error);
        }
    }
}

impl Drop for Sender {
    fn drop(&mut self) {
        self.mailbox.post(|contents| contents.tally.has_ended = true);
    }
}

impl fmt::Debug for Feed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Feed").finish_non_exhaustive()
    }
}
