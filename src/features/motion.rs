//! What a live feature shows besides its place.

use super::geometry::Geometry;
use super::measure;
use crate::coords::LatLon;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Motion {
    /// Degrees clockwise from true north.
    pub heading: Option<f32>,
    /// How far the true position may be.
    pub accuracy_m: Option<f64>,
    /// Oldest first, and ending where it is now.
    pub trail: Vec<LatLon>,
    /// Falls from 1 as its position grows old.
    pub strength: f32,
}

impl Default for Motion {
    fn default() -> Self {
        Self { heading: None, accuracy_m: None, trail: Vec::new(), strength: 1.0 }
    }
}

impl Motion {
    /// The trail and the circle of accuracy, which are drawn but are no part of the feature.
    pub(super) fn traces(&self, position: LatLon) -> Vec<Geometry> {
        let circle = self.accuracy_m.map(|radius| measure::circle(position, radius));
        let trail = (self.trail.len() > 1).then(|| Geometry::Line(self.trail.clone()));
        circle.map(|ring| Geometry::Area(vec![ring])).into_iter().chain(trail).collect()
    }
}
