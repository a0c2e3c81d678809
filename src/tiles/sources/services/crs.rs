//! The coordinate systems that map services name, and a layer's extent in them.

use std::sync::Arc;

use euclid::{Box2D, point2, vec2};

use crate::coords::{Bounds, LatLon, System, World};

/// A box is converted to another CRS as a grid of points with this many steps along each side.
const PROJECTION_STEPS: u32 = 16;
/// The latitude at which Web Mercator ends, rounded up.
const MERCATOR_MAX_LAT: f64 = 85.06;
/// A converted box is widened by this share of its size, because its edges may bulge.
const MARGIN: f64 = 0.01;
/// Servers round their edges outward. An edge that passes the date line by more than this share of
/// a full turn, about one degree, is meant as it is written.
const MAX_ROUNDING: f64 = 0.003;

pub(super) type WorldBox = Box2D<f64, World>;

/// Looks up a CRS by a name that services use, including the legacy codes for Web Mercator.
pub(super) fn system_named(name: &str) -> Option<Arc<System>> {
    let code = name.rsplit([':', '/']).next().unwrap_or_default();
    let is_web = ["3857", "3785", "900913", "102100", "102113"].contains(&code);
    System::parse(if is_web { "3857" } else { name }).ok().map(Arc::new)
}

/// Whether a system's x does not count eastward or its y not northward, as in Krovak's and South
/// Africa's grids. Servers differ in which way up they draw those, so any other CRS is safer.
pub(super) fn has_turned_axes(system: &System) -> bool {
    /// Nearer to a pole, east and north may point anywhere on a projected map.
    const MAX_LAT: f64 = 60.0;
    const STEP_DEGREES: f64 = 0.01;
    let home = system.home();
    let north = LatLon::wrapping(home.lat() + STEP_DEGREES, home.lon());
    let east = LatLon::wrapping(home.lat(), home.lon() + STEP_DEGREES);
    match [home, north, east].map(|position| system.project(position)) {
        [Some(middle), Some(north), Some(east)] if home.lat().abs() < MAX_LAT => {
            north.y < middle.y || east.x < middle.x
        }
        _ => false,
    }
}

pub(super) fn is_web_mercator(system: &System) -> bool {
    system.code() == "EPSG:3857"
}

/// Whether a service writes the northing first. `name` is the service's name for the system: EPSG's
/// order applies to `EPSG:4326`, but not to `CRS:84`.
pub(super) fn is_north_first(name: &str, system: &System) -> bool {
    name.to_uppercase().contains("EPSG") && system.is_north_first()
}

/// Makes a box from its least x and y and its greatest x and y.
pub(super) fn box_of([min_x, min_y, max_x, max_y]: [f64; 4]) -> WorldBox {
    WorldBox::new(point2(min_x, min_y), point2(max_x, max_y))
}

/// Whether a box in a geographic system counts its longitudes past the date line, as weather models
/// do from 0 to 360.
pub(super) fn counts_past_date_line(extent: &WorldBox, system: &System) -> bool {
    let Some(turn) = system.full_turn() else { return false };
    let is_past = |x: f64| x > turn * (0.5 + MAX_ROUNDING);
    let is_short = |x: f64| x < turn * (0.5 - MAX_ROUNDING);
    let west = extent.min.x;
    let east = extent.max.x;
    (is_past(east) && is_short(-west)) || (is_past(-west) && is_short(east))
}

/// Makes bounds from a service's edges. Servers round outward, even past the poles and the date
/// line, so latitudes are clamped, and a width of 360° or more becomes the whole world's. Some
/// write a box with no area to mean "unknown", which gives `None`.
pub(super) fn bounds_of([west, south, east, north]: [f64; 4]) -> Option<Bounds> {
    let [west, east] = if east - west >= 360.0 {
        [-180.0, 180.0]
    } else if west >= 180.0 {
        [west - 360.0, east - 360.0]
    } else {
        [west, east]
    };
    Bounds::from_edges([west, south.max(-90.0), east, north.min(90.0)])
        .filter(|bounds| bounds.east > bounds.west && bounds.north > bounds.south)
}

/// The extent in which a layer with these bounds has data. Returns `None` if the bounds touch or
/// cross the date line, where such a box is unreliable.
pub(super) fn extent_of(bounds: Bounds, system: &System) -> Option<WorldBox> {
    if bounds.west <= -180.0 || bounds.east >= 180.0 {
        return None;
    }
    projected(bounds, system)
}

/// Projects as much of `bounds` as the CRS can show, and returns the box around it with a margin.
pub(super) fn projected(bounds: Bounds, system: &System) -> Option<WorldBox> {
    let limit = if is_web_mercator(system) { MERCATOR_MAX_LAT } else { 90.0 };
    let bounds = Bounds {
        south: bounds.south.clamp(-limit, limit),
        north: bounds.north.clamp(-limit, limit),
        ..bounds
    };
    box_around(shares().map(|[x, y]| bounds.at(x, y)), system)
}

/// Converts a box from one system to another.
pub(super) fn converted(extent: WorldBox, from: &System, to: &System) -> Option<WorldBox> {
    if from == to {
        return Some(extent);
    }
    let points = shares().map(|[x, y]| extent.min + vec2(extent.width() * x, extent.height() * y));
    box_around(points.filter_map(|point| from.unproject(point)), to)
}

/// The points of a grid over a box, as shares of its width and height.
fn shares() -> impl Iterator<Item = [f64; 2]> {
    let share = |step| f64::from(step) / f64::from(PROJECTION_STEPS);
    (0..=PROJECTION_STEPS)
        .flat_map(move |x| (0..=PROJECTION_STEPS).map(move |y| [share(x), share(y)]))
}

fn box_around(positions: impl Iterator<Item = LatLon>, system: &System) -> Option<WorldBox> {
    let extent = Box2D::from_points(positions.filter_map(|position| system.project(position)));
    let extent = extent.inflate(extent.width() * MARGIN, extent.height() * MARGIN);
    if extent.is_empty() { None } else { Some(extent) }
}
