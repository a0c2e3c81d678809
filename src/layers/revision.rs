//! When a layer changed and where, so that only those parts are painted again.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::coords::MercatorBox;

/// With more edits than this between two frames, little is saved by knowing where they were.
const EDITS_KEPT: usize = 4096;

/// What changed since some revision.
pub(crate) enum Touched {
    Parts(Vec<MercatorBox>),
    Everything,
}

/// Revisions are unique across layers, so that one which replaces another never passes for it.
pub(super) struct History {
    /// Of the last change to the layer as a whole, such as its opacity.
    pub whole: u64,
    pub latest: u64,
    /// When the features last changed, and not only their look.
    pub of_features: u64,
    points: Log,
    shapes: Log,
}

#[derive(Default)]
struct Log {
    /// Each edit's revision with a part that it touched, the oldest first.
    edits: VecDeque<(u64, MercatorBox)>,
    /// Edits up to this revision are no longer in the list.
    forgotten: u64,
}

fn next_revision() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}

impl History {
    pub fn new() -> Self {
        let revision = next_revision();
        let (points, shapes) = Default::default();
        Self { whole: revision, latest: revision, of_features: revision, points, shapes }
    }

    pub fn note_new_look(&mut self) {
        *self = Self { of_features: self.of_features, ..Self::new() };
    }

    pub fn note_edit(&mut self, parts: Vec<MercatorBox>) {
        self.latest = next_revision();
        self.of_features = self.latest;
        let (points, shapes) = parts.into_iter().partition(|part| part.min == part.max);
        self.points.add(self.latest, points);
        self.shapes.add(self.latest, shapes);
    }

    /// Those of points, and those of lines and areas.
    pub fn edits_since(&self, revision: u64) -> [Touched; 2] {
        [&self.points, &self.shapes].map(|log| log.since(revision))
    }
}

impl Log {
    fn add(&mut self, revision: u64, parts: Vec<MercatorBox>) {
        self.edits.extend(parts.into_iter().take(EDITS_KEPT + 1).map(|part| (revision, part)));
        let excess = self.edits.len().saturating_sub(EDITS_KEPT);
        self.forgotten =
            self.edits.drain(..excess).next_back().map_or(self.forgotten, |(at, _)| at);
    }

    fn since(&self, revision: u64) -> Touched {
        if revision < self.forgotten {
            return Touched::Everything;
        }
        let newer = self.edits.iter().rev().take_while(|(at, _)| *at > revision);
        Touched::Parts(newer.map(|(_, part)| *part).collect())
    }
}
