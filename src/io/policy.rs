//! Whether a read may use the network, and how fresh its answer is.

use super::http::Cancel;

/// Whether a read may use the network.
#[derive(Clone)]
pub(crate) enum CachePolicy {
    /// Use only local files and the disk cache.
    LocalOnly,
    /// Download if necessary. The handle aborts the download.
    AllowNetwork(Cancel),
}

impl CachePolicy {
    /// For a read that nobody is going to cancel.
    pub(super) fn unless_offline(is_offline: bool) -> Self {
        if is_offline { Self::LocalOnly } else { Self::AllowNetwork(Cancel::default()) }
    }
}

/// The result of a read, and whether the network is still needed for it.
pub(crate) enum Answer<T> {
    /// The value is up to date.
    Fresh(T),
    /// The value comes from an expired cache entry. It can be shown, but should be revalidated.
    Stale(T),
    /// The value has to be downloaded, and the [`CachePolicy`] did not allow that.
    Remote,
}

impl<T> Answer<T> {
    pub fn into_value(self) -> Option<T> {
        match self {
            Self::Fresh(value) | Self::Stale(value) => Some(value),
            Self::Remote => None,
        }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Answer<U> {
        match self {
            Self::Fresh(value) => Answer::Fresh(change(value)),
            Self::Stale(value) => Answer::Stale(change(value)),
            Self::Remote => Answer::Remote,
        }
    }
}

impl<T, E> Answer<Result<T, E>> {
    pub fn transpose(self) -> Result<Answer<T>, E> {
        Ok(match self {
            Self::Fresh(outcome) => Answer::Fresh(outcome?),
            Self::Stale(outcome) => Answer::Stale(outcome?),
            Self::Remote => Answer::Remote,
        })
    }
}
