//! The features at a spot, and those in a view.

use euclid::vec2;

use super::set::FeatureSet;
use crate::coords::outline::{distance_to_line, encloses};
use crate::coords::{EQUATOR_M, LatLon, MercatorBox, MercatorPoint};

const MOST_FEATURES: usize = 20;

impl FeatureSet {
    /// For each feature, whether it reaches into the extent. A point must pass `admits` too.
    pub(crate) fn are_within(
        &self,
        extent: MercatorBox,
        admits: impl Fn(MercatorPoint) -> bool,
    ) -> Vec<bool> {
        let mut are_within = vec![false; self.len()];
        for turn in [-1.0, 0.0, 1.0] {
            let extent = extent.translate(vec2(turn - extent.center().x.floor(), 0.0));
            for (point, feature) in self.points_in(extent) {
                are_within[feature] = are_within[feature] || admits(point);
            }
            for shape in self.shapes_in(extent).filter(|shape| !shape.is_trace) {
                let mut edges =
                    shape.outlines.iter().flat_map(|outline| outline.points.array_windows::<2>());
                let rings = shape.outlines.iter().map(|outline| outline.points.iter().copied());
                let holds_middle = || {
                    rings.filter(|ring| encloses(ring.clone(), extent.center())).count() % 2 == 1
                };
                are_within[shape.feature] = are_within[shape.feature]
                    || edges.any(|edge| MercatorBox::from_points(edge).intersects(&extent))
                    || shape.is_area && holds_middle();
            }
        }
        are_within
    }

    /// Those within `reach_m`, the nearest first, and then the areas around the spot.
    pub(crate) fn features_near(&self, position: LatLon, reach_m: f64) -> Vec<usize> {
        let reach = reach_m / (EQUATOR_M * position.lat().to_radians().cos());
        let mut found = Vec::new();
        for at in [-1.0, 0.0, 1.0].map(|turn| position.to_mercator() + vec2(turn, 0.0)) {
            let around = MercatorBox::new(at, at).inflate(reach, reach);
            found.extend(
                self.points_in(around).map(|(point, feature)| ((point - at).length(), feature)),
            );
            found.extend(self.shapes_in(around).map(|shape| {
                let rings = shape.outlines.iter().map(|outline| outline.points.iter().copied());
                let is_inside = shape.is_area
                    && rings.filter(|ring| encloses(ring.clone(), at)).count() % 2 == 1;
                let edges = shape.outlines.iter().map(|outline| outline.edge().iter().copied());
                let nearest =
                    edges.map(|line| distance_to_line(line, at)).fold(f64::INFINITY, f64::min);
                (if is_inside { reach } else { nearest }, shape.feature)
            }));
        }
        found.retain(|(distance, _)| *distance <= reach);
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut seen = std::collections::HashSet::new();
        found
            .into_iter()
            .map(|(_, feature)| feature)
            .filter(|&feature| seen.insert(feature))
            .take(MOST_FEATURES)
            .collect()
    }
}
