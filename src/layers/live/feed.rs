//! `Feed`, the sending end of a live layer. It posts updates to the layer's mailbox.

use std::fmt;
use std::sync::Arc;

use super::mailbox::{FeedStats, Mailbox};
use crate::features::{Feature, Id};

/// A handle that adds, moves and removes the features of a live layer. Get one from
/// [`Layer::live`](crate::layers::Layer::live).
///
/// You can clone a feed and use it from any thread. It never waits for the map to be drawn. When
/// the last clone is dropped, the layer reports that its stream has ended.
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

/// Shared by all clones of a feed, so that it is dropped together with the last of them.
struct Sender {
    mailbox: Arc<Mailbox>,
    trail_length: usize,
}

impl Feed {
    pub(super) fn new(mailbox: Arc<Mailbox>, trail_length: usize) -> Self {
        Self(Arc::new(Sender { mailbox, trail_length }))
    }

    /// Adds a feature, replacing any feature with the same id.
    ///
    /// A point is drawn as an arrow if it has an attribute such as `heading` or `course` that gives
    /// its direction in degrees.
    pub fn set(&self, mut feature: Feature) {
        let id = feature.id.take();
        self.0.mailbox.post(|contents| contents.put(id, Some(feature), self.0.trail_length));
    }

    /// Removes the feature with this id, together with its trail.
    pub fn remove(&self, id: impl Into<Id>) {
        self.0.mailbox.post(|contents| contents.put(Some(id.into()), None, 0));
    }

    /// Whether the layer has been dropped. Further updates are then ignored.
    pub fn is_closed(&self) -> bool {
        self.0.mailbox.lock().is_closed
    }

    pub(super) fn update_stats(&self, change: impl FnOnce(&mut FeedStats)) {
        self.0.mailbox.post(|contents| change(&mut contents.stats));
    }

    /// Sets or clears the reason why no data arrives. The map is woken only if the reason changes.
    pub(super) fn set_error(&self, error: Option<String>) {
        if self.0.mailbox.lock().stats.error != error {
            self.update_stats(|stats| stats.error = error);
        }
    }
}

impl Drop for Sender {
    fn drop(&mut self) {
        self.mailbox.post(|contents| contents.stats.has_ended = true);
    }
}

impl fmt::Debug for Feed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Feed").finish_non_exhaustive()
    }
}
