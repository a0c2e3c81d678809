//! Records when and where a layer changed, so that only those parts of the map are painted again.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::coords::MercatorBox;

/// How many changed extents a log keeps. With more than this between two frames, repainting
/// everything costs little extra.
const MAX_LOGGED_EDITS: usize = 4096;

/// The parts of the map that have changed since some revision.
pub(crate) enum Touched {
    Parts(Vec<MercatorBox>),
    Everything,
}

/// The revisions of one layer. Revision numbers are unique across all layers, so a layer that
/// replaces another is never mistaken for it.
pub(crate) struct History {
    whole: u64,
    latest: u64,
    features: u64,
    /// Points are logged apart from lines and areas, because markers can be redrawn without
    /// painting the map under them again.
    points: EditLog,
    shapes: EditLog,
}

#[derive(Default)]
struct EditLog {
    /// The extents that edits touched, each with its edit's revision, oldest first.
    edits: VecDeque<(u64, MercatorBox)>,
    /// Edits up to and including this revision may have been dropped from the list.
    forgotten_through: u64,
}

fn next_revision() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}

impl History {
    pub(super) fn new() -> Self {
        let revision = next_revision();
        Self {
            whole: revision,
            latest: revision,
            features: revision,
            points: EditLog::default(),
            shapes: EditLog::default(),
        }
    }

    /// The revision of the last change of any kind.
    pub fn latest(&self) -> u64 {
        self.latest
    }

    /// The revision of the last change to the layer as a whole, such as a change of opacity.
    pub fn whole(&self) -> u64 {
        self.whole
    }

    /// The revision of the last change to the features themselves, as opposed to their appearance.
    pub fn features(&self) -> u64 {
        self.features
    }

    pub(super) fn record_appearance_change(&mut self) {
        *self = Self { features: self.features, ..Self::new() };
    }

    /// Records an edit of the features. An extent of zero size stands for a point.
    pub(super) fn record_edit(&mut self, extents: Vec<MercatorBox>) {
        self.latest = next_revision();
        self.features = self.latest;
        let (points, shapes) = extents.into_iter().partition(|extent| extent.min == extent.max);
        self.points.add(self.latest, points);
        self.shapes.add(self.latest, shapes);
    }

    /// Returns where points have changed since `revision`, and where lines and areas have.
    pub fn edits_since(&self, revision: u64) -> [Touched; 2] {
        [&self.points, &self.shapes].map(|log| log.since(revision))
    }
}

impl EditLog {
    fn add(&mut self, revision: u64, extents: Vec<MercatorBox>) {
        // One extent more than the limit is enough to make the log forget this revision.
        self.edits.extend(
            extents.into_iter().take(MAX_LOGGED_EDITS + 1).map(|extent| (revision, extent)),
        );
        let excess = self.edits.len().saturating_sub(MAX_LOGGED_EDITS);
        if let Some((last_dropped, _)) = self.edits.drain(..excess).next_back() {
            self.forgotten_through = last_dropped;
        }
    }

    fn since(&self, revision: u64) -> Touched {
        if revision < self.forgotten_through {
            return Touched::Everything;
        }
        let newer =
            self.edits.iter().rev().take_while(|(edit_revision, _)| *edit_revision > revision);
        Touched::Parts(newer.map(|(_, extent)| *extent).collect())
    }
}
