//! Spatial queries on a set: which features are in a view, and which are near a position.

use std::collections::HashSet;

use euclid::vec2;

use super::Shown;
use crate::coords::{EQUATOR_M, LatLon, MercatorBox, MercatorPoint};

const MAX_NEAR_FEATURES: usize = 20;
/// Shapes can extend past the date line, so the world's copies on both sides are searched too.
const WORLD_COPIES: [f64; 3] = [-1.0, 0.0, 1.0];

/// How a position lies to a feature.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relation {
    /// Near a point or a line.
    Near,
    Inside,
    /// Near an area, but outside it.
    Beside,
}

/// The square around a position that reaches `radius_m` metres each way.
pub(crate) fn extent_around(position: LatLon, radius_m: f64) -> MercatorBox {
    let radius = in_mercator_units(radius_m, position);
    let center = position.to_mercator();
    MercatorBox::new(center, center).inflate(radius, radius)
}

fn in_mercator_units(metres: f64, at: LatLon) -> f64 {
    metres / (EQUATOR_M * at.lat().to_radians().cos())
}

impl Shown<'_> {
    /// For each feature, whether it passes the filter and reaches into `extent`. A point must also
    /// pass `is_visible`. An edge is judged by its bounding box, so one that passes close by may
    /// count too.
    pub fn are_within(
        self,
        extent: MercatorBox,
        is_visible: impl Fn(MercatorPoint) -> bool,
    ) -> Vec<bool> {
        let mut are_within = vec![false; self.store.len()];
        for copy in WORLD_COPIES {
            let extent = extent.translate(vec2(copy - extent.center().x.floor(), 0.0));
            for (point, feature) in self.points_in(extent) {
                are_within[feature] = are_within[feature] || is_visible(point);
            }
            for shape in self.unordered_shapes_in(extent).filter(|shape| !shape.is_trace) {
                are_within[shape.feature] = are_within[shape.feature] || shape.overlaps(extent);
            }
        }
        are_within
    }

    /// The indices of the features within `radius_m` metres of a position: first the points and the
    /// lines, nearest first, then the areas that contain the position, and then the other areas. Of
    /// more than `MAX_NEAR_FEATURES`, the containing areas are the last to be left out.
    pub fn near(self, position: LatLon, radius_m: f64) -> Vec<usize> {
        let radius = in_mercator_units(radius_m, position);
        let mut found = Vec::new();
        for copy in WORLD_COPIES {
            let center = position.to_mercator() + vec2(copy, 0.0);
            let around = MercatorBox::new(center, center).inflate(radius, radius);
            for (point, feature) in self.points_in(around) {
                found.push((Relation::Near, (point - center).length(), feature));
            }
            for shape in self.shapes_in(around) {
                found.push(if shape.contains(center) {
                    (Relation::Inside, 0.0, shape.feature)
                } else {
                    let relation = if shape.is_area { Relation::Beside } else { Relation::Near };
                    (relation, shape.distance_to(center), shape.feature)
                });
            }
        }
        found.retain(|&(_, distance, _)| distance <= radius);
        // Ties keep the file's order, so that a part of a layer gives the same as the whole.
        found.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
        let mut seen = HashSet::new();
        found.retain(|&(.., feature)| seen.insert(feature));
        let count_of = |wanted| found.iter().filter(|(relation, ..)| *relation == wanted).count();
        let near_count = count_of(Relation::Near);
        let room = MAX_NEAR_FEATURES.saturating_sub(count_of(Relation::Inside)).max(1);
        found.drain(room.min(near_count)..near_count);
        found.into_iter().map(|(.., feature)| feature).take(MAX_NEAR_FEATURES).collect()
    }
}
