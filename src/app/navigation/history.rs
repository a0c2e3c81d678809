//! The history of views, for going back and forward as in a web browser.

use crate::coords::{Camera, LatLon};

/// A view that the user has jumped away from.
pub(super) struct Visit {
    pub camera: Camera,
    pub mark: Option<LatLon>,
}

#[derive(Default)]
pub(super) struct History {
    behind: Vec<Visit>,
    ahead: Vec<Visit>,
}

impl History {
    /// Records the current view before a jump. This discards the forward history.
    pub fn leave(&mut self, here: Visit) {
        self.behind.push(here);
        self.ahead.clear();
    }

    pub fn back(&mut self, here: Visit) -> Option<Visit> {
        let earlier = self.behind.pop()?;
        self.ahead.push(here);
        Some(earlier)
    }

    pub fn forward(&mut self, here: Visit) -> Option<Visit> {
        let later = self.ahead.pop()?;
        self.behind.push(here);
        Some(later)
    }
}
