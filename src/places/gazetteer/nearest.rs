//! Picks the town by which to describe a position.
//!
//! That is not always the nearest centre: a city reaches further than a village,
//! a district gives way to its city, and a town abroad counts as further away.

use std::f32::consts::PI;
use std::sync::{LazyLock, OnceLock};

use super::towns::{self, Group};
use super::{Country, Place, regions};
use crate::coords::{Bounds, LatLon};

const EARTH_RADIUS_KM: f32 = 6371.0;
const PEOPLE_PER_KM2: f32 = 5000.0;
/// A town abroad counts as twice as far, but as no more than this much further.
const ABROAD_KM: f32 = 50.0;

static BALLS: LazyLock<Vec<Ball>> =
    LazyLock::new(|| towns::groups().iter().map(Ball::around).collect());

/// Kilometres from the Earth's centre. Space has neither a date line nor poles.
#[derive(Clone, Copy)]
struct Point([f32; 3]);

impl Point {
    fn of(position: LatLon) -> Self {
        let [(sin_lat, cos_lat), (sin_lon, cos_lon)] =
            [position.lat(), position.lon()].map(|degrees| (degrees.to_radians() as f32).sin_cos());
        Self([cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|part| part * EARTH_RADIUS_KM))
    }

    fn km_to(self, other: Self) -> f32 {
        self.0.iter().zip(other.0).map(|(a, b)| (a - b).powi(2)).sum::<f32>().sqrt()
    }
}

/// Encloses a group's towns, so that far groups are passed over without being decoded.
struct Ball {
    group: &'static Group,
    centre: Point,
    radius_km: f32,
    points: OnceLock<Vec<Point>>,
}

impl Ball {
    fn around(group: &'static Group) -> Self {
        let centre = Point::of(group.bounds.at(0.5, 0.5));
        // By symmetry the western corners will do.
        let [south, north] = [0.0, 1.0].map(|y| centre.km_to(Point::of(group.bounds.at(0.0, y))));
        Self { group, centre, radius_km: south.max(north), points: OnceLock::new() }
    }

    fn points(&self) -> &[Point] {
        self.points.get_or_init(|| self.group.positions().iter().copied().map(Point::of).collect())
    }
}

/// Slower than the distance to the ball, but much tighter from across an ocean.
fn km_to_bounds(position: LatLon, bounds: Bounds) -> f32 {
    let here = Point::of(position);
    let (sin_lat, cos_lat) = position.lat().to_radians().sin_cos();
    let to_meridian = |lon: f64| {
        let foot = sin_lat.atan2(cos_lat * (lon - position.lon()).to_radians().cos());
        let lat = foot.to_degrees().max(bounds.south).min(bounds.north);
        here.km_to(Point::of(LatLon::wrapping(lat, lon)))
    };
    let within = position.lon().max(bounds.west).min(bounds.east);
    [bounds.west, within, bounds.east].map(to_meridian).into_iter().fold(f32::INFINITY, f32::min)
}

/// How far from its centre a town of this size is taken to extend.
pub(super) fn reach_km(population: u32) -> f32 {
    (population as f32 / (PEOPLE_PER_KM2 * PI)).sqrt()
}

/// Kilometres beyond a town's edge. Inside it falls to -1 at the centre whatever
/// the size, so that a suburb keeps its own centre against the city next to it.
fn remoteness(distance_km: f32, population: u32) -> f32 {
    let reach = reach_km(population);
    if distance_km < reach { distance_km / reach - 1.0 } else { distance_km - reach }
}

/// The town for `position`, which lies in `country`, and whether the town is in another.
pub(super) fn town(position: LatLon, country: Option<Country>) -> Option<(Place, bool)> {
    let here = Point::of(position);
    let at_best = |ball: &'static Ball| {
        let distance = (here.km_to(ball.centre) - ball.radius_km).max(0.0);
        (remoteness(distance, ball.group.largest_population), ball)
    };
    let mut balls: Vec<_> = BALLS.iter().map(at_best).collect();
    balls.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

    let mut least = f32::INFINITY;
    let mut best = None;
    for (at_best, ball) in balls {
        if at_best >= least {
            break;
        }
        let distance = km_to_bounds(position, ball.group.bounds);
        if remoteness(distance, ball.group.largest_population) >= least {
            continue;
        }
        for (index, (point, facts)) in ball.points().iter().zip(ball.group.facts()).enumerate() {
            let distance = here.km_to(*point);
            let at_home = remoteness(distance, facts.population);
            if at_home >= least || facts.is_district {
                continue;
            }
            let region = regions::all().get(usize::from(facts.region))?;
            let abroad = country.is_some() && region.country() != country;
            let cost = if abroad { distance + distance.min(ABROAD_KM) } else { at_home };
            if cost < least {
                least = cost;
                best = Some((ball.group, index, abroad));
            }
        }
    }
    let (group, index, abroad) = best?;
    Some((group.place(index)?, abroad))
}
