//! The memory budget that all layers share.
//!
//! Whatever holds much data makes a [`Claim`] for it. A claim that the budget cannot meet is
//! refused, and its owner then keeps less detail.

mod machine;

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

/// The budget where the size of the machine's memory is not known.
const FALLBACK_BYTES: u64 = 2 << 30;
/// The default budget is this share of what the process may use. The rest is for the program
/// itself, for the buffers of readers, and for the other programs on the machine.
const DEFAULT_SHARE: f64 = 0.4;

static LIMIT: OnceLock<u64> = OnceLock::new();
static CLAIMED: AtomicU64 = AtomicU64::new(0);

/// The size of the budget in bytes.
pub(crate) fn limit() -> u64 {
    *LIMIT.get_or_init(|| {
        let usable = machine::usable_bytes(Path::new("/"));
        usable.map_or(FALLBACK_BYTES, |bytes| (bytes as f64 * DEFAULT_SHARE) as u64)
    })
}

/// Sets the size of the budget. This has no effect once the budget has been used.
pub(crate) fn set_limit(bytes: u64) {
    _ = LIMIT.set(bytes);
}

/// Whether more is claimed than the budget allows, so that caches should shrink.
pub(crate) fn is_exceeded() -> bool {
    CLAIMED.load(Ordering::Relaxed) > limit()
}

/// How many bytes are not claimed.
pub(crate) fn available() -> u64 {
    limit().saturating_sub(CLAIMED.load(Ordering::Relaxed))
}

/// A share of the budget, which is given back when the claim is dropped.
#[derive(Debug, Default)]
pub(crate) struct Claim {
    bytes: u64,
}

impl Claim {
    /// A claim for memory that is in use, whatever the budget says.
    pub fn of(bytes: u64) -> Self {
        let mut claim = Self::default();
        claim.resize(bytes);
        claim
    }

    /// Changes the claim to `bytes`, unless that exceeds the budget. Returns whether it has.
    #[must_use]
    pub fn try_resize(&mut self, bytes: u64) -> bool {
        let fits = bytes <= self.bytes.saturating_add(available());
        if fits {
            self.resize(bytes);
        }
        fits
    }

    /// Changes the claim to `bytes`, for memory that is in use whatever the budget says.
    pub fn resize(&mut self, bytes: u64) {
        CLAIMED.fetch_add(bytes, Ordering::Relaxed);
        CLAIMED.fetch_sub(self.bytes, Ordering::Relaxed);
        self.bytes = bytes;
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.resize(0);
    }
}
