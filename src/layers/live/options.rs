//! The options of a live layer: trails and expiry.

use std::time::Duration;

/// Options for [`Layer::live`](crate::layers::Layer::live). By default, points leave no trail and
/// features never expire.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LiveOptions {
    pub(super) trail: usize,
    pub(super) expiry: Option<Duration>,
}

impl LiveOptions {
    pub(crate) const MAX_TRAIL: usize = 10_000;
    /// About 136 years. Adding a much longer time to an `Instant` could overflow.
    const MAX_EXPIRY: Duration = Duration::from_secs(1 << 32);

    /// Draws a trail behind each point, through this many of its earlier positions. The limit is
    /// 10,000.
    #[must_use]
    pub fn trail(self, positions: usize) -> Self {
        Self { trail: positions.min(Self::MAX_TRAIL), ..self }
    }

    /// Removes a feature that has not been updated for this long. The feature starts to fade after
    /// half of the time.
    #[must_use]
    pub fn expire(self, silence: Duration) -> Self {
        Self { expiry: Some(silence.min(Self::MAX_EXPIRY)), ..self }
    }
}
