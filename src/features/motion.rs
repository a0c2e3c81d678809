//! What is drawn for a live feature besides its position: heading, accuracy, trail and fading.

use super::geometry::Geometry;
use super::measure;
use super::wire::wire_struct;
use crate::coords::LatLon;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Motion {
    /// Degrees clockwise from true north.
    pub heading: Option<f32>,
    /// The radius in metres within which the true position lies.
    pub accuracy_m: Option<f64>,
    /// Earlier positions, oldest first, ending with the current one.
    pub trail: Vec<LatLon>,
    /// How strongly the feature is drawn. It falls from 1 toward 0 as the position gets older.
    pub strength: f32,
}

wire_struct!(Motion { heading, accuracy_m, trail, strength });

impl Default for Motion {
    fn default() -> Self {
        Self { heading: None, accuracy_m: None, trail: Vec::new(), strength: 1.0 }
    }
}

impl Motion {
    /// The accuracy circle and the trail, which are drawn but are not part of the geometry.
    pub(super) fn traces(&self, position: LatLon) -> Vec<Geometry> {
        let mut traces = Vec::new();
        if let Some(radius) = self.accuracy_m {
            traces.push(Geometry::Area(vec![measure::circle(position, radius)]));
        }
        if self.trail.len() > 1 {
            traces.push(Geometry::Line(self.trail.clone()));
        }
        traces
    }
}
