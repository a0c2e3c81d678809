//! How a live layer treats what it is told.

use std::time::Duration;

/// What a live layer does besides moving its features. By default, nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LiveOptions {
    pub(super) trail: usize,
    pub(super) expiry: Option<Duration>,
}

impl LiveOptions {
    pub(crate) const LONGEST_TRAIL: usize = 10_000;
    /// An `Instant` cannot be moved by just any length.
    const LONGEST_EXPIRY: Duration = Duration::from_secs(1 << 32);

    /// Draws a line through this many of each point's earlier positions, and at most 10,000.
    #[must_use]
    pub fn trail(self, positions: usize) -> Self {
        Self { trail: positions.min(Self::LONGEST_TRAIL), ..self }
    }

    /// Drops a feature that is not heard of for this long. It fades after half the time.
    #[must_use]
    pub fn expire(self, silence: Duration) -> Self {
        Self { expiry: Some(silence.min(Self::LONGEST_EXPIRY)), ..self }
    }
}
