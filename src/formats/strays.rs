//! Tells a file with a few bad positions from one whose numbers are not angles at all.

use super::system::{SystemError, exceeds_the_globe, not_angles_error};
use super::tracer::Traced;
use crate::coords::System;
use crate::features::{Envelope, enclosing};

/// Counts the features whose coordinates exceed the globe in a geographic CRS.
#[derive(Default)]
pub(super) struct Strays {
    feature_count: usize,
    stray_count: usize,
    /// The bounds of all coordinates, valid or not.
    extent: Option<Envelope>,
}

impl Strays {
    pub fn add(&mut self, system: Option<&System>, traced: &Traced) {
        for extent in [traced.extent, traced.invalid_extent].into_iter().flatten() {
            self.extent = Some(enclosing(self.extent, extent));
        }
        let is_stray =
            traced.invalid_extent.is_some_and(|extent| exceeds_the_globe(system, extent));
        self.stray_count += usize::from(is_stray);
        self.feature_count += usize::from(is_stray || traced.extent.is_some());
    }

    /// How many of the features have coordinates.
    pub fn feature_count(&self) -> usize {
        self.feature_count
    }

    /// Fails if at least half of the features are strays. The others then fit on the globe only by
    /// chance, and would be drawn in the wrong place.
    pub fn check(&self, system: Option<&System>) -> Result<(), SystemError> {
        match self.extent {
            Some(extent) if self.stray_count * 2 >= self.feature_count.max(1) => {
                Err(not_angles_error(system, extent))
            }
            _ => Ok(()),
        }
    }
}
