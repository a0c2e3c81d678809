//! Picks the town by which to describe a position.
//!
//! That is not always the town with the nearest centre. A city extends further than a village, a
//! district is skipped in favour of its city, and a town in another state or country counts as
//! further away.

use std::f32::consts::PI;
use std::sync::{LazyLock, OnceLock};

use super::towns::{self, Group};
use super::{Place, Region, Territory, regions};
use crate::coords::{Bounds, LatLon};

const EARTH_RADIUS_KM: f32 = 6371.0;
/// The population density from which a town's radius is estimated.
const PEOPLE_PER_KM2: f32 = 5000.0;
/// A town in another country is measured from its centre and not its edge, and that distance is
/// doubled. This is the most that the doubling may add.
const MAX_ABROAD_PENALTY_KM: f32 = 50.0;

static SPHERES: LazyLock<Vec<BoundingSphere>> =
    LazyLock::new(|| towns::groups().iter().map(BoundingSphere::around).collect());

/// A position in 3D, in kilometres from the Earth's centre. Straight-line distances between such
/// points need no special cases for the date line or the poles.
#[derive(Clone, Copy)]
struct Point([f32; 3]);

impl Point {
    fn from_position(position: LatLon) -> Self {
        let (sin_lat, cos_lat) = (position.lat().to_radians() as f32).sin_cos();
        let (sin_lon, cos_lon) = (position.lon().to_radians() as f32).sin_cos();
        Self([cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|part| part * EARTH_RADIUS_KM))
    }

    fn km_to(self, other: Self) -> f32 {
        self.0.iter().zip(other.0).map(|(a, b)| (a - b).powi(2)).sum::<f32>().sqrt()
    }
}

/// A sphere around a group of towns, which lets distant groups be skipped without decoding them.
struct BoundingSphere {
    group: &'static Group,
    centre: Point,
    radius_km: f32,
    points: OnceLock<Vec<Point>>,
}

impl BoundingSphere {
    fn around(group: &'static Group) -> Self {
        let centre = Point::from_position(group.bounds.at(0.5, 0.5));
        // The eastern corners are as far from the centre as the western ones.
        let [south, north] =
            [0.0, 1.0].map(|y| centre.km_to(Point::from_position(group.bounds.at(0.0, y))));
        Self { group, centre, radius_km: south.max(north), points: OnceLock::new() }
    }

    fn points(&self) -> &[Point] {
        self.points.get_or_init(|| {
            self.group.positions().iter().copied().map(Point::from_position).collect()
        })
    }
}

/// The distance to the nearest point of `bounds`. This is slower to compute than the distance to a
/// group's sphere, but is a much tighter bound from across an ocean.
fn km_to_bounds(position: LatLon, bounds: Bounds) -> f32 {
    let here = Point::from_position(position);
    let (sin_lat, cos_lat) = position.lat().to_radians().sin_cos();
    let to_meridian = |lon: f64| {
        // The latitude at which this meridian comes nearest to the position.
        let foot = sin_lat.atan2(cos_lat * (lon - position.lon()).to_radians().cos());
        let lat = foot.to_degrees().max(bounds.south).min(bounds.north);
        here.km_to(Point::from_position(LatLon::wrapping(lat, lon)))
    };
    let within = position.lon().max(bounds.west).min(bounds.east);
    [bounds.west, within, bounds.east].map(to_meridian).into_iter().fold(f32::INFINITY, f32::min)
}

/// The estimated radius of a town with this population.
pub(super) fn town_radius_km(population: u32) -> f32 {
    (population as f32 / (PEOPLE_PER_KM2 * PI)).sqrt()
}

/// The cost by which towns are compared: the kilometres beyond a town's edge. Inside the town it
/// falls from 0 to -1 at the centre, whatever the town's size, so that the centre of a suburb is
/// named after the suburb and not after the city next to it.
fn remoteness(distance_km: f32, population: u32) -> f32 {
    let radius = town_radius_km(population);
    if distance_km < radius { distance_km / radius - 1.0 } else { distance_km - radius }
}

/// The kinds of border that can lie between a position and a town.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Border {
    State,
    Country,
}

/// The border between a position in `territory` and a town in `region`, if there is one.
pub(super) fn border_between(territory: &Territory, region: &Region) -> Option<Border> {
    if region.country() != Some(territory.country) {
        return Some(Border::Country);
    }
    (region.name()? != territory.region?).then_some(Border::State)
}

/// Up to `count` towns, the nearest to `position` first. Districts of cities count as towns.
pub(crate) fn nearest_towns(position: LatLon, count: usize) -> Vec<Place> {
    let here = Point::from_position(position);
    let with_lower_bound =
        |sphere: &'static BoundingSphere| (here.km_to(sphere.centre) - sphere.radius_km, sphere);
    let mut spheres: Vec<_> = SPHERES.iter().map(with_lower_bound).collect();
    spheres.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut nearest: Vec<(f32, &Group, usize)> = Vec::new();
    for (lower_bound, sphere) in spheres {
        let limit = nearest.get(count.wrapping_sub(1)).map_or(f32::INFINITY, |last| last.0);
        if lower_bound >= limit {
            break;
        }
        if km_to_bounds(position, sphere.group.bounds) >= limit {
            continue;
        }
        let towns = sphere.points().iter().enumerate();
        let towns = towns.map(|(index, point)| (here.km_to(*point), sphere.group, index));
        nearest.extend(towns.filter(|town| town.0 < limit));
        nearest.sort_by(|a, b| a.0.total_cmp(&b.0));
        nearest.truncate(count);
    }
    nearest.into_iter().filter_map(|(_, group, index)| group.place(index)).collect()
}

/// The best town for `position`, which lies in `territory`.
///
/// Groups are visited in order of the lowest cost that any of their towns could have, and the
/// search stops when no remaining group can beat the best town so far.
pub(super) fn town(position: LatLon, territory: Option<&Territory>) -> Option<Place> {
    let here = Point::from_position(position);
    let with_lower_bound = |sphere: &'static BoundingSphere| {
        let distance = (here.km_to(sphere.centre) - sphere.radius_km).max(0.0);
        (remoteness(distance, sphere.group.largest_population), sphere)
    };
    let mut spheres: Vec<_> = SPHERES.iter().map(with_lower_bound).collect();
    // Only the first few groups are ever needed, so this is faster than sorting all of them.
    let lowest_first = std::iter::from_fn(|| {
        let lowest = (0..spheres.len()).min_by(|&a, &b| spheres[a].0.total_cmp(&spheres[b].0))?;
        Some(spheres.swap_remove(lowest))
    });

    let mut lowest_cost = f32::INFINITY;
    let mut best = None;
    for (lower_bound, sphere) in lowest_first {
        if lower_bound >= lowest_cost {
            break;
        }
        // The group's box gives a tighter lower bound, which may rule out this group alone.
        let distance = km_to_bounds(position, sphere.group.bounds);
        if remoteness(distance, sphere.group.largest_population) >= lowest_cost {
            continue;
        }
        let towns = sphere.points().iter().zip(sphere.group.ranking_data());
        for (index, (point, town)) in towns.enumerate() {
            let distance = here.km_to(*point);
            let domestic_cost = remoteness(distance, town.population);
            if domestic_cost >= lowest_cost || town.is_district {
                continue;
            }
            let region = regions::all().get(usize::from(town.region))?;
            let cost = match territory.and_then(|territory| border_between(territory, region)) {
                None => domestic_cost,
                // A city does not reach across a state's border, so only its centre counts.
                Some(Border::State) => distance,
                Some(Border::Country) => distance + distance.min(MAX_ABROAD_PENALTY_KM),
            };
            if cost < lowest_cost {
                lowest_cost = cost;
                best = Some((sphere.group, index));
            }
        }
    }
    let (group, index) = best?;
    group.place(index)
}
