//! `Limits`: how many features a view reads and holds.

use crate::memory;

/// A layer shows something, however little is left of the budget.
const MIN_ROOM_BYTES: u64 = 256 << 10;

#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// The size of the first sample, which is read and drawn within a tenth of a second or so.
    pub first_features: u64,
    /// So few features can be told apart, so only the memory budget keeps any from being shown.
    pub few_features: u64,
    /// More features or bytes than these would slow each frame, and add nothing that a screen shows.
    pub max_features: u64,
    pub max_bytes: u64,
    /// A view of more features than this on a server shows their density instead of downloading them.
    pub max_remote_features: u64,
    /// The view's share of the memory budget.
    pub room_bytes: u64,
}

impl Limits {
    pub fn now() -> Self {
        Self {
            first_features: 24_000,
            few_features: 50_000,
            max_features: 700_000,
            max_bytes: 72 << 20,
            max_remote_features: 200_000,
            // Half is left for other layers, and for the next view while this one is still shown.
            room_bytes: (memory::available() / 2).max(MIN_ROOM_BYTES),
        }
    }

    pub fn is_worth_holding(&self, count: u64, bytes: u64) -> bool {
        count <= self.few_features || count <= self.max_features && bytes <= self.max_bytes
    }

    pub fn allows(&self, count: u64, bytes: u64) -> bool {
        self.is_worth_holding(count, bytes) && bytes <= self.room_bytes
    }
}
