//! What a feed has said since its layer last looked.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::roster::Roster;
use crate::coords::LatLon;
use crate::features::{Feature, Id};
use crate::text::{clean, shortened};
use crate::tiles::Waker;

const MOST_NOTES: usize = 5;
/// A note may quote the stream.
const NOTE_WIDTH: usize = 300;

/// The latest of one id.
pub(super) struct Letter {
    /// `None` removes it.
    pub feature: Option<Feature>,
    /// The positions that were overtaken before a frame showed them, for the trail.
    pub passed: VecDeque<LatLon>,
    /// It was removed in between, and so has lost its trail.
    pub is_reborn: bool,
    pub heard: Instant,
}

/// All that has happened so far, apart from the features.
#[derive(Clone, Default)]
pub(super) struct Tally {
    pub reports: u64,
    pub bad_lines: usize,
    /// What was assumed, and the first bad line.
    pub notes: Vec<String>,
    pub last_bad_line: Option<String>,
    pub has_met_limit: bool,
    /// Why nothing comes, for as long as that lasts.
    pub error: Option<String>,
    pub has_ended: bool,
}

#[derive(Default)]
pub(super) struct Contents {
    pub letters: Roster<Letter>,
    pub tally: Tally,
    /// Since when there is something that the layer has not seen.
    pub news_since: Option<Instant>,
    pub waker: Option<Waker>,
    /// The layer is gone.
    pub is_closed: bool,
}

#[derive(Default)]
pub(super) struct Mailbox(Mutex<Contents>);

impl Mailbox {
    pub fn open(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Wakes the map once, however much is posted before it looks.
    pub fn post(&self, change: impl FnOnce(&mut Contents)) {
        let mut contents = self.open();
        if contents.is_closed {
            return;
        }
        change(&mut contents);
        if contents.news_since.is_none() {
            contents.news_since = Some(Instant::now());
            let waker = contents.waker.clone();
            drop(contents);
            waker.iter().for_each(|wake| wake());
        }
    }
}

impl Contents {
    /// One without an id gets a negative number, by which it makes room for later ones.
    pub fn put(&mut self, id: Option<Id>, mut feature: Option<Feature>, trail: usize) {
        self.tally.reports += 1;
        let id = id.unwrap_or_else(|| Id::from(-(self.tally.reports as i64)));
        feature.iter_mut().for_each(|feature| feature.id = Some(id.clone()));
        let mut passed = VecDeque::new();
        let mut is_reborn = false;
        if let Some(earlier) = self.letters.remove(&id).filter(|_| feature.is_some()) {
            passed = earlier.passed;
            is_reborn = earlier.is_reborn || earlier.feature.is_none();
            let position = earlier.feature.and_then(|it| it.position()).filter(|_| trail > 0);
            passed.extend(position.filter(|position| passed.back() != Some(position)));
            passed.drain(..passed.len().saturating_sub(trail + 1));
        }
        let weight =
            feature.as_ref().map_or(0, Feature::weight) + size_of::<LatLon>() * passed.len();
        let letter = Letter { feature, passed, is_reborn, heard: Instant::now() };
        self.tally.has_met_limit |= !self.letters.put(id, letter, weight).is_empty();
    }
}

impl Tally {
    pub fn note(&mut self, text: &str) {
        if self.notes.len() < MOST_NOTES {
            let text = shortened(&clean(text), NOTE_WIDTH);
            self.notes.extend((!self.notes.contains(&text)).then_some(text));
        }
    }

    pub fn count_bad_line(&mut self, number: u64, cause: &str) {
        let text = shortened(&clean(&format!("line {number}: {cause}")), NOTE_WIDTH);
        self.bad_lines += 1;
        match self.bad_lines {
            1 => self.notes.push(text),
            _ => self.last_bad_line = Some(text),
        }
    }
}
