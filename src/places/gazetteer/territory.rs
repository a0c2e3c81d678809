//! The country of a position, from the borders and from the towns on either side.

use super::borders::{self, Territory};
use super::towns;
use crate::coords::{Bounds, LatLon, METRES_PER_DEGREE};

/// A town's centre this near says more than a border that can be kilometres off.
const TOWN_CENTRE_M: f64 = 500.0;

/// `None` at sea, and on unclaimed land.
pub(crate) fn territory_at(position: LatLon) -> Option<Territory> {
    let by_borders = borders::territory(position)?;
    let Some(neighbour) = by_borders.neighbour else { return Some(by_borders) };
    let north = TOWN_CENTRE_M / METRES_PER_DEGREE;
    let east = north / position.lat().to_radians().cos().max(0.01);
    let around = Bounds {
        west: position.lon() - east,
        south: position.lat() - north,
        east: position.lon() + east,
        north: position.lat() + north,
    };
    let mut near = Vec::new();
    for group in towns::groups().iter().filter(|group| around.overlaps(&group.bounds)) {
        let inside = group.positions().iter().enumerate().filter(|(_, at)| around.contains(**at));
        near.extend(inside.filter_map(|(index, _)| group.place(index)));
    }
    near.sort_by(|a, b| a.rough_distance_m(position).total_cmp(&b.rough_distance_m(position)));
    Some(if near.first().is_some_and(|town| town.country == Some(neighbour)) {
        Territory { country: neighbour, neighbour: Some(by_borders.country) }
    } else {
        by_borders
    })
}
