//! The receiving end of a feed. It turns the mailbox's updates into edits of the layer's features,
//! adds trails and headings, and fades and expires features that are no longer updated.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::bounded_lru::{BoundedLru, MAX_IDS, max_bytes};
use super::feed::Feed;
use super::field_limit::{MAX_FIELDS, NewFields};
use super::mailbox::{FeedStats, Mailbox, Update};
use super::options::LiveOptions;
use super::rate::Rate;
use super::status::FeedStatus;
use crate::features::{Edits, Feature, FeatureSet, Id, Motion};
use crate::text::number::grouped;
use crate::tiles::Waker;

/// The attributes that can give a heading, in order of preference. For a nested attribute such as
/// `nav.heading`, only the last part of the name is compared.
const HEADING_FIELDS: [&str; 8] =
    ["heading", "true_heading", "hdg", "course", "cog", "track", "true_track", "bearing"];
/// Pairs of a fraction of the expiry time and the strength that a feature is drawn with from then
/// on. Each step costs a frame, so there are only a few.
const FADE_STEPS: [(f64, f32); 3] = [(0.5, 0.65), (0.75, 0.4), (1.0, 0.0)];
/// After features have been faded or expired, the next round waits at least this long, so that
/// many features that are due at slightly different times share a frame.
const MIN_AGING_INTERVAL: Duration = Duration::from_millis(100);

/// The state that a live layer has in addition to its features.
pub(crate) struct Live {
    mailbox: Arc<Mailbox>,
    /// The ids whose turn has come, oldest first. Their updates stay in the mailbox until they are
    /// applied, so that its limits cover them and a newer update can still replace them.
    backlog: VecDeque<Id>,
    backlog_since: Instant,
    options: LiveOptions,
    last_seen: BoundedLru<LastSeen>,
    /// When the next feature is due to fade or expire.
    next_aging: Option<Instant>,
    stats: FeedStats,
    has_dropped_fields: bool,
    rate: Rate,
    pub is_paused: bool,
}

/// When a feature was last updated, and how far it has faded since.
struct LastSeen {
    received_at: Instant,
    strength: f32,
}

/// How far a feature has faded at some moment.
struct Fading {
    /// The strength to draw the feature with. It is 1 before fading starts, and 0 once the feature
    /// has expired.
    strength: f32,
    /// When the strength next drops.
    next_step: Option<Instant>,
}

impl Live {
    pub fn new(options: LiveOptions) -> (Self, Feed) {
        let mailbox = Arc::<Mailbox>::default();
        let feed = Feed::new(mailbox.clone(), options.trail);
        let live = Self {
            mailbox,
            backlog: VecDeque::new(),
            backlog_since: Instant::now(),
            options,
            last_seen: BoundedLru::default(),
            next_aging: None,
            stats: FeedStats::default(),
            has_dropped_fields: false,
            rate: Rate::default(),
            is_paused: false,
        };
        (live, feed)
    }

    pub fn set_waker(&self, waker: Waker) {
        self.mailbox.lock().waker = Some(waker);
    }

    /// When `catch_up` next has something to do. A time in the past means that it has work now.
    pub fn next_change(&self) -> Option<Instant> {
        if self.is_paused {
            return None;
        }
        let rate = if self.stats.has_ended { None } else { self.rate.next_change() };
        let backlog = if self.backlog.is_empty() { None } else { Some(self.backlog_since) };
        let times = [backlog, self.mailbox.lock().pending_since, self.next_aging, rate];
        times.into_iter().flatten().min()
    }

    /// Returns the edits that bring `set` up to date. At most `max_updates` updates are handled,
    /// oldest first, and the rest stay in the backlog.
    pub fn catch_up(&mut self, now: Instant, max_updates: usize, set: &FeatureSet) -> Edits {
        let mut edits = Edits::default();
        if self.is_paused {
            return edits;
        }
        // The backlog is refilled only when it is empty. So it holds each id at most once, and an id
        // that is updated all the time gets its turn like any other.
        if self.backlog.is_empty() {
            self.refill_backlog(now);
        }
        let mut new_fields = NewFields::default();
        for (id, mut update) in self.take_updates(max_updates) {
            if let Some(feature) = &mut update.feature {
                self.has_dropped_fields |= new_fields.trim(feature, set);
            }
            self.apply_update(id, update, now, set, &mut edits);
        }
        if self.backlog.is_empty() && self.next_aging.is_some_and(|time| time <= now) {
            self.age(now, set, &mut edits);
        }
        // Removals are applied first, so a feature that was placed and then evicted in this round
        // must not be placed at all.
        if !edits.removed.is_empty() {
            edits
                .placed
                .retain(|feature| feature.id().is_some_and(|id| self.last_seen.contains(id)));
        }
        edits
    }

    /// Takes the updates for the first ids of the backlog out of the mailbox. An id is passed over
    /// if the mailbox has had to drop its update.
    fn take_updates(&mut self, max_updates: usize) -> Vec<(Id, Update)> {
        let mut contents = self.mailbox.lock();
        let ids = std::iter::from_fn(|| self.backlog.pop_front());
        let updates = ids.filter_map(|id| contents.updates.remove(&id).map(|update| (id, update)));
        updates.take(max_updates).collect()
    }

    /// Lists the ids that wait in the mailbox, and copies its statistics.
    fn refill_backlog(&mut self, now: Instant) {
        let mut contents = self.mailbox.lock();
        self.backlog = contents.updates.oldest_first().map(|(id, _)| id.clone()).collect();
        if contents.pending_since.take().is_some() {
            let has_hit_limit = self.stats.has_hit_limit || contents.stats.has_hit_limit;
            self.stats = FeedStats { has_hit_limit, ..contents.stats.clone() };
        }
        drop(contents);
        self.rate.update(now, self.stats.reports);
        self.backlog_since = now;
    }

    /// Adds the edit for one update to `edits`.
    fn apply_update(
        &mut self,
        id: Id,
        update: Update,
        now: Instant,
        set: &FeatureSet,
        edits: &mut Edits,
    ) {
        let Fading { strength, next_step } = self.options.fading(update.received_at, now);
        let mut feature = match update.feature {
            Some(feature) if strength > 0.0 => feature,
            // The update is a removal, or it has expired while it waited.
            _ => {
                self.last_seen.remove(&id);
                edits.removed.push(id);
                return;
            }
        };
        let mut motion = feature.motion.take().unwrap_or_default();
        motion.heading = heading_of(&feature);
        motion.strength = motion.strength.min(strength);
        if self.options.trail > 0
            && let Some(position) = feature.position()
        {
            let old_trail = match set.index_of(&id).and_then(|index| set.store().motion_of(index)) {
                Some(old_motion) if !update.was_removed => old_motion.trail.as_slice(),
                _ => &[],
            };
            let new_positions = update.skipped_positions.into_iter().chain([position]);
            motion.trail = old_trail.iter().copied().chain(new_positions).collect();
            motion.trail.dedup();
            // The trail ends with the current position, so it has one more than the option says.
            let excess = motion.trail.len().saturating_sub(self.options.trail + 1);
            motion.trail.drain(..excess);
        }
        feature.motion = Some(motion);
        let seen = LastSeen { received_at: update.received_at, strength };
        let evicted = self.last_seen.put(id, seen, feature.estimated_bytes());
        self.stats.has_hit_limit |= !evicted.is_empty();
        self.next_aging = earliest(self.next_aging, next_step);
        edits.removed.extend(evicted);
        edits.placed.push(feature);
    }

    /// Adds edits that fade or remove the features which have not been updated for a while.
    fn age(&mut self, now: Instant, set: &FeatureSet, edits: &mut Edits) {
        let mut next_aging = None;
        let mut expired = Vec::new();
        for (id, seen) in self.last_seen.oldest_first() {
            let Fading { strength, next_step } = self.options.fading(seen.received_at, now);
            next_aging = earliest(next_aging, next_step);
            let old_strength = std::mem::replace(&mut seen.strength, strength);
            if strength == 1.0 {
                // All the remaining features are newer, so none of them has begun to fade.
                break;
            }
            if strength == 0.0 {
                expired.push(id.clone());
            } else if strength != old_strength
                && let Some(feature) = set.get(id)
            {
                edits.placed.push(faded(feature.into_owned(), strength));
            }
        }
        for id in &expired {
            self.last_seen.remove(id);
        }
        edits.removed.extend(expired);
        self.next_aging = next_aging.map(|time| time.max(now + MIN_AGING_INTERVAL));
    }

    pub fn status(&self, set: &FeatureSet) -> FeedStatus {
        FeedStatus {
            features: set.len(),
            per_second: self.rate.per_second,
            bad_lines: self.stats.bad_lines,
            is_paused: self.is_paused,
            has_ended: self.stats.has_ended && self.backlog.is_empty(),
            error: self.stats.error.clone(),
        }
    }

    /// Notes about the stream for the user. A note never changes once it has appeared, so the
    /// caller can tell which ones it has already shown.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let limit = self.stats.has_hit_limit.then(|| {
            let ids = grouped(MAX_IDS as f64);
            let megabytes = max_bytes() >> 20;
            format!(
                "beyond {ids} features or {megabytes} MB, the least recently updated are dropped"
            )
        });
        let field_limit = self.has_dropped_fields.then(|| {
            format!("beyond {} different fields, new ones are left out", grouped(MAX_FIELDS as f64))
        });
        self.stats.notes.iter().cloned().chain(limit).chain(field_limit)
    }

    pub fn bad_lines(&self) -> usize {
        self.stats.bad_lines
    }

    pub fn last_bad_line(&self) -> Option<String> {
        self.stats.last_bad_line.clone()
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        let mut contents = self.mailbox.lock();
        *contents = Default::default();
        contents.is_closed = true;
    }
}

impl LiveOptions {
    /// How far a feature that was last updated at `received_at` has faded by `now`.
    fn fading(&self, received_at: Instant, now: Instant) -> Fading {
        let Some(expiry) = self.expiry else { return Fading { strength: 1.0, next_step: None } };
        let steps = FADE_STEPS
            .map(|(fraction, strength)| (received_at + expiry.mul_f64(fraction), strength));
        let (past, coming) = steps.split_at(steps.partition_point(|&(time, _)| time <= now));
        let strength = past.last().map_or(1.0, |&(_, strength)| strength);
        let next_step = coming.first().map(|&(time, _)| time);
        Fading { strength, next_step }
    }
}

/// The earlier of two times, either of which may be missing.
fn earliest(first: Option<Instant>, second: Option<Instant>) -> Option<Instant> {
    first.into_iter().chain(second).min()
}

fn faded(mut feature: Feature, strength: f32) -> Feature {
    let motion: &mut Motion = feature.motion.get_or_insert_default();
    motion.strength = motion.strength.min(strength);
    feature
}

/// Reads the heading from a feature's attributes. Values that are out of range are ignored, because
/// ships send 511 when their heading is unknown.
fn heading_of(feature: &Feature) -> Option<f32> {
    let candidates = feature.attributes().filter_map(|(key, value)| {
        let key = key.rsplit('.').next()?;
        let rank = HEADING_FIELDS.iter().position(|name| key.eq_ignore_ascii_case(name))?;
        let degrees = value.as_f64().or_else(|| value.as_str()?.parse().ok())?;
        (-180.0..=360.0).contains(&degrees).then_some((rank, degrees as f32))
    });
    candidates.min_by_key(|(rank, _)| *rank).map(|(_, degrees)| degrees)
}
