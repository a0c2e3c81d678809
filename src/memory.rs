//! The memory budget that all layers share.
//!
//! Whatever holds much data makes a [`Claim`] for it. A claim that the budget cannot meet is
//! refused, and its owner then keeps less detail.

use std::sync::atomic::{AtomicU64, Ordering};

static LIMIT: AtomicU64 = AtomicU64::new(2 << 30);
static CLAIMED: AtomicU64 = AtomicU64::new(0);

/// The size of the budget in bytes.
pub(crate) fn limit() -> u64 {
    LIMIT.load(Ordering::Relaxed)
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
