//! The layer's end of a feed: trails, headings, and the fading of what has gone silent.

use std::collections::VecDeque;
use std::mem::take;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::feed::Feed;
use super::mailbox::{Letter, Mailbox, Tally};
use super::options::LiveOptions;
use super::rate::Rate;
use super::roster::{MOST_BYTES, MOST_IDS, Roster};
use super::status::FeedStatus;
use crate::features::{Edits, Feature, FeatureSet, Id, Motion};
use crate::text::number::grouped;
use crate::tiles::Waker;

/// Best first. An attribute of a nested object counts by its last part.
const HEADINGS: [&str; 8] =
    ["heading", "true_heading", "hdg", "course", "cog", "track", "true_track", "bearing"];
/// From each share of the time to expiry, the strength. Few steps cost few frames.
const FADING: [(f64, f32); 3] = [(0.5, 0.65), (0.75, 0.4), (1.0, 0.0)];
/// Those that fade at about the same time do so in one frame.
const AGING_STEP: Duration = Duration::from_millis(100);

pub(in crate::layers) struct Live {
    mailbox: Arc<Mailbox>,
    /// Taken from the mailbox at this time, and not yet opened.
    backlog: (Instant, VecDeque<(Id, Letter)>),
    options: LiveOptions,
    /// When each feature was last heard of, and the strength that it is drawn with.
    heard: Roster<(Instant, f32)>,
    next_aging: Option<Instant>,
    tally: Tally,
    rate: Rate,
    pub is_paused: bool,
}

impl Live {
    pub fn new(options: LiveOptions) -> (Self, Feed) {
        let (mailbox, heard, tally, rate): (Arc<Mailbox>, _, _, _) = Default::default();
        let feed = Feed::new(mailbox.clone(), options.trail);
        let backlog = (Instant::now(), VecDeque::new());
        (
            Self {
                mailbox,
                backlog,
                options,
                heard,
                next_aging: None,
                tally,
                rate,
                is_paused: false,
            },
            feed,
        )
    }

    pub fn set_waker(&self, waker: Waker) {
        self.mailbox.open().waker = Some(waker);
    }

    pub fn next_change(&self) -> Option<Instant> {
        let rate = self.rate.next_change().filter(|_| !self.tally.has_ended);
        let backlog = self.backlog.1.front().map(|_| self.backlog.0);
        let times = [backlog, self.mailbox.open().news_since, self.next_aging, rate];
        times.into_iter().flatten().min().filter(|_| !self.is_paused)
    }

    /// What brings `set` up to date, or nearer to that by the `most` features that have waited longest.
    pub fn catch_up(&mut self, now: Instant, most: usize, set: &FeatureSet) -> Edits {
        let mut edits = Edits::default();
        if self.is_paused {
            return edits;
        }
        // An id is in the backlog only once, so that its letters are opened in order.
        if self.backlog.1.is_empty() {
            self.empty_mailbox(now);
        }
        for _ in 0..most {
            let Some((id, letter)) = self.backlog.1.pop_front() else { break };
            self.open(id, letter, now, set, &mut edits);
        }
        if self.backlog.1.is_empty() && self.next_aging.is_some_and(|at| at <= now) {
            self.age(now, set, &mut edits);
        }
        if !edits.removed.is_empty() {
            edits.placed.retain(|feature| feature.id().is_some_and(|id| self.heard.contains(id)));
        }
        edits
    }

    fn empty_mailbox(&mut self, now: Instant) {
        let mut contents = self.mailbox.open();
        let letters = take(&mut contents.letters);
        if contents.news_since.take().is_some() {
            let has_met_limit = self.tally.has_met_limit || contents.tally.has_met_limit;
            self.tally = Tally { has_met_limit, ..contents.tally.clone() };
        }
        drop(contents);
        self.rate.update(now, self.tally.reports);
        self.backlog = (now, letters.into_oldest_first().collect());
    }

    fn open(&mut self, id: Id, letter: Letter, now: Instant, set: &FeatureSet, edits: &mut Edits) {
        let (strength, next_step) = self.options.fading(letter.heard, now);
        let Some(mut feature) = letter.feature.filter(|_| strength > 0.0) else {
            self.heard.remove(&id);
            return edits.removed.push(id);
        };
        let mut motion = feature.motion.take().unwrap_or_default();
        motion.heading = heading_of(&feature);
        motion.strength = motion.strength.min(strength);
        if let Some(position) = feature.position().filter(|_| self.options.trail > 0) {
            let earlier = set.index_of(&id).and_then(|at| set.motion_of(at));
            let earlier = earlier.filter(|_| !letter.is_reborn).map_or(&[][..], |it| &it.trail);
            motion.trail = earlier.iter().copied().chain(letter.passed).chain([position]).collect();
            motion.trail.dedup();
            motion.trail.drain(..motion.trail.len().saturating_sub(self.options.trail + 1));
        }
        feature.motion = Some(motion);
        let dropped = self.heard.put(id, (letter.heard, strength), feature.weight());
        self.tally.has_met_limit |= !dropped.is_empty();
        self.next_aging = self.next_aging.into_iter().chain(next_step).min();
        edits.removed.extend(dropped);
        edits.placed.push(feature);
    }

    fn age(&mut self, now: Instant, set: &FeatureSet, edits: &mut Edits) {
        let mut next_aging = None;
        let mut expired = Vec::new();
        for (id, (heard, drawn)) in self.heard.oldest_first() {
            let (strength, next_step) = self.options.fading(*heard, now);
            next_aging = next_aging.into_iter().chain(next_step).min();
            match std::mem::replace(drawn, strength) {
                _ if strength == 1.0 => break,
                _ if strength == 0.0 => expired.push(id.clone()),
                before if before == strength => {}
                _ => edits.placed.extend(set.get(id).map(|it| faded(it.into_owned(), strength))),
            }
        }
        expired.iter().for_each(|id| _ = self.heard.remove(id));
        edits.removed.extend(expired);
        self.next_aging = next_aging.map(|at: Instant| at.max(now + AGING_STEP));
    }

    pub fn status(&self, set: &FeatureSet) -> FeedStatus {
        FeedStatus {
            features: set.len(),
            per_second: self.rate.per_second,
            bad_lines: self.tally.bad_lines,
            is_paused: self.is_paused,
            has_ended: self.tally.has_ended && self.backlog.1.is_empty(),
            error: self.tally.error.clone(),
        }
    }

    /// Each stays as it is once it is there.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let limit = self.tally.has_met_limit.then(|| {
            let ids = grouped(MOST_IDS as f64);
            let megabytes = MOST_BYTES >> 20;
            format!("beyond {ids} features or {megabytes} MB, the longest silent are dropped")
        });
        self.tally.notes.iter().cloned().chain(limit)
    }

    pub fn bad_lines(&self) -> usize {
        self.tally.bad_lines
    }

    pub fn last_bad_line(&self) -> Option<String> {
        self.tally.last_bad_line.clone()
    }
}

impl Drop for Live {
    fn drop(&mut self) {
        let mut contents = self.mailbox.open();
        *contents = Default::default();
        contents.is_closed = true;
    }
}

impl LiveOptions {
    /// The strength of what was last heard of at that time, and when it next falls.
    fn fading(&self, heard: Instant, now: Instant) -> (f32, Option<Instant>) {
        let Some(expiry) = self.expiry else { return (1.0, None) };
        let steps = FADING.map(|(share, strength)| (heard + expiry.mul_f64(share), strength));
        let (past, coming) = steps.split_at(steps.partition_point(|&(at, _)| at <= now));
        (past.last().map_or(1.0, |step| step.1), coming.first().map(|step| step.0))
    }
}

fn faded(mut feature: Feature, strength: f32) -> Feature {
    let motion: &mut Motion = feature.motion.get_or_insert_default();
    motion.strength = motion.strength.min(strength);
    feature
}

/// Ships send 511 for none.
fn heading_of(feature: &Feature) -> Option<f32> {
    let candidates = feature.attributes().filter_map(|(key, value)| {
        let key = key.rsplit('.').next()?;
        let rank = HEADINGS.iter().position(|name| key.eq_ignore_ascii_case(name))?;
        let degrees = value.as_f64().or_else(|| value.as_str()?.parse().ok())?;
        (-180.0..=360.0).contains(&degrees).then_some((rank, degrees as f32))
    });
    candidates.min_by_key(|(rank, _)| *rank).map(|(_, degrees)| degrees)
}
