//! The buffer between a feed and its layer. It holds the latest update for each id until the layer
//! collects it, so its size does not depend on how fast updates arrive.

use std::collections::VecDeque;
use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::bounded_lru::BoundedLru;
use crate::coords::LatLon;
use crate::features::{Feature, Id};
use crate::text::{clean, shortened};
use crate::tiles::Waker;

const MAX_NOTES: usize = 5;
/// A note may quote a line of the stream, which can be of any length.
const MAX_NOTE_WIDTH: usize = 300;

/// The latest update for one id.
pub(super) struct Update {
    /// The new feature, or `None` if the feature is to be removed.
    pub feature: Option<Feature>,
    /// Positions that were replaced before a frame showed them. The trail still needs them.
    pub skipped_positions: VecDeque<LatLon>,
    /// Whether an earlier update that the layer has not seen removed the feature. If so, its old
    /// trail is discarded.
    pub was_removed: bool,
    pub received_at: Instant,
}

/// Counts and messages about the stream since it began.
#[derive(Clone, Default)]
pub(super) struct FeedStats {
    /// How many updates and removals have been received.
    pub reports: u64,
    pub bad_lines: usize,
    /// The assumptions made in reading the stream, and the error for the first bad line.
    pub notes: Vec<String>,
    /// The error for the latest bad line after the first.
    pub last_bad_line: Option<String>,
    /// Whether features have been dropped to stay within the limits on count and memory.
    pub has_hit_limit: bool,
    /// Why no data is arriving at the moment, if that is known.
    pub error: Option<String>,
    pub has_ended: bool,
}

#[derive(Default)]
pub(super) struct Contents {
    pub updates: BoundedLru<Update>,
    pub stats: FeedStats,
    /// When the oldest change that the layer has not yet collected was posted.
    pub pending_since: Option<Instant>,
    pub waker: Option<Waker>,
    /// Set when the layer has been dropped.
    pub is_closed: bool,
}

#[derive(Default)]
pub(super) struct Mailbox(Mutex<Contents>);

impl Mailbox {
    pub fn lock(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Applies a change to the contents. Only the first change since the layer last collected them
    /// wakes the map.
    pub fn post(&self, change: impl FnOnce(&mut Contents)) {
        let mut contents = self.lock();
        if contents.is_closed {
            return;
        }
        change(&mut contents);
        if contents.pending_since.is_none() {
            contents.pending_since = Some(Instant::now());
            let waker = contents.waker.clone();
            drop(contents);
            if let Some(wake) = waker {
                wake();
            }
        }
    }
}

impl Contents {
    /// Stores an update, replacing any pending update for the same id. A `feature` of `None` is a
    /// removal.
    ///
    /// A feature without an id is given a unique negative one, so that it can be evicted later.
    pub fn put(&mut self, id: Option<Id>, mut feature: Option<Feature>, trail_length: usize) {
        self.stats.reports += 1;
        let id = id.unwrap_or_else(|| Id::from(-(self.stats.reports as i64)));
        if let Some(feature) = &mut feature {
            feature.id = Some(id.clone());
        }
        let mut skipped_positions = VecDeque::new();
        let mut was_removed = false;
        if let Some(earlier) = self.updates.remove(&id)
            && feature.is_some()
        {
            skipped_positions = earlier.skipped_positions;
            was_removed = earlier.was_removed || earlier.feature.is_none();
            if trail_length > 0
                && let Some(position) = earlier.feature.as_ref().and_then(Feature::position)
                && skipped_positions.back() != Some(&position)
            {
                skipped_positions.push_back(position);
            }
            let excess = skipped_positions.len().saturating_sub(trail_length + 1);
            skipped_positions.drain(..excess);
        }
        let bytes = feature.as_ref().map_or(0, Feature::estimated_bytes)
            + size_of::<LatLon>() * skipped_positions.len();
        let update =
            Update { feature, skipped_positions, was_removed, received_at: Instant::now() };
        let evicted = self.updates.put(id, update, bytes);
        self.stats.has_hit_limit |= !evicted.is_empty();
    }
}

impl FeedStats {
    /// Adds a note, unless it is a duplicate or there are enough notes already.
    pub fn note(&mut self, text: &str) {
        if self.notes.len() < MAX_NOTES {
            let text = shortened(&clean(text), MAX_NOTE_WIDTH);
            if !self.notes.contains(&text) {
                self.notes.push(text);
            }
        }
    }

    pub fn count_bad_line(&mut self, number: u64, cause: impl Display) {
        let text = shortened(&clean(&format!("line {number}: {cause}")), MAX_NOTE_WIDTH);
        self.bad_lines += 1;
        if self.bad_lines == 1 {
            self.notes.push(text);
        } else {
            self.last_bad_line = Some(text);
        }
    }
}
