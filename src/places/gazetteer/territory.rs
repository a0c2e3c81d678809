//! Finds the country of a position. The borders decide, but close to a border a nearby town can
//! overrule them.

use super::borders::{self, Territory};
use super::{Place, towns};
use crate::coords::{Bounds, LatLon, METRES_PER_DEGREE};

/// A town centre within this distance is better evidence than a border, which can be kilometres
/// off.
const TOWN_CENTRE_M: f64 = 500.0;
/// Keeps the search box finite near the poles, where the cosine of the latitude goes to 0.
const MIN_LONGITUDE_SCALE: f64 = 0.01;

/// The country at the position, or `None` at sea and on unclaimed land.
pub(crate) fn territory_at(position: LatLon) -> Option<Territory> {
    let by_borders = borders::territory(position)?;
    let Some(neighbour) = by_borders.neighbour else { return Some(by_borders) };
    let town = nearest_town_centre(position);
    Some(if town.is_some_and(|town| town.country == Some(neighbour)) {
        Territory { country: neighbour, neighbour: Some(by_borders.country) }
    } else {
        by_borders
    })
}

/// The nearest town whose centre lies within `TOWN_CENTRE_M` of the position along both axes.
fn nearest_town_centre(position: LatLon) -> Option<Place> {
    let north = TOWN_CENTRE_M / METRES_PER_DEGREE;
    let east = north / position.lat().to_radians().cos().max(MIN_LONGITUDE_SCALE);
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
    near.into_iter()
        .min_by(|a, b| a.rough_distance_m(position).total_cmp(&b.rough_distance_m(position)))
}
