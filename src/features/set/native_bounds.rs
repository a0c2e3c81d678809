//! The methods of `FeatureSet` that give its features in the file's own coordinates.

use euclid::default::Point2D;

use super::FeatureSet;
use crate::coords::LatLon;
use crate::features::native::{Envelope, NativeBounds, enclosing, visit_positions};

impl FeatureSet {
    /// The bounds of the features in the file's own coordinates, if it has one kind of x and y.
    pub(crate) fn native_bounds(&self) -> Option<Envelope> {
        match self.native_bounds {
            NativeBounds::Measured(bounds) => Some(bounds),
            NativeBounds::Undefined => None,
            NativeBounds::Unmeasured => {
                let mut bounds = None;
                for index in 0..self.len() {
                    visit_positions(&self.store.parts_of(index), &mut |position| {
                        if let Some(point) = self.native_point(position) {
                            bounds = Some(enclosing(bounds, Envelope::new(point, point)));
                        }
                    });
                }
                bounds
            }
        }
    }

    /// Converts a position back to the file's own x and y.
    pub(crate) fn native_point(&self, position: LatLon) -> Option<Point2D<f64>> {
        match &self.provenance.crs {
            Some(system) => Some(system.project(position)?.to_untyped()),
            None => Some(Point2D::new(position.lon(), position.lat())),
        }
    }
}
