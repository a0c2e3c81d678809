//! Locates a raster on the earth: finds its bounds in degrees, and converts positions to its CRS.

use std::sync::Arc;

use euclid::{Box2D, point2, vec2};

use super::blocks::Level;
use crate::coords::{Bounds, LatLon, System, World, WorldPoint};

/// The bounds are found by unprojecting a grid of points with this many steps along each side.
const GRID_STEPS: u32 = 40;
const WHOLE_WORLD: Bounds = Bounds { west: -180.0, south: -90.0, east: 180.0, north: 90.0 };

/// A raster's CRS and the area that the raster covers.
pub(super) struct Footprint {
    pub system: Arc<System>,
    /// The width of the world in the CRS's units, if the CRS repeats from east to west.
    period: Option<f64>,
    /// The centre of the raster.
    center: WorldPoint,
    pub bounds: Bounds,
    /// The bounds in the CRS's own x and y.
    pub extent: Box2D<f64, World>,
    /// Why the raster's place is only approximate, if it is so in any part.
    pub caveat: Option<String>,
}

impl Footprint {
    /// Returns `None` if no part of the raster has a valid position in its CRS.
    pub fn new(system: Arc<System>, level: &Level) -> Option<Self> {
        let size = level.size.to_f64();
        // The arguments are fractions of the raster's width and height.
        let point_in_raster = |x: f64, y: f64| {
            level.to_world.transform_point(point2(size.width * x, size.height * y))
        };
        let fraction = |step| f64::from(step) / f64::from(GRID_STEPS);
        let grid: Vec<_> = (0..=GRID_STEPS)
            .flat_map(|x| (0..=GRID_STEPS).map(move |y| point_in_raster(fraction(x), fraction(y))))
            .collect();
        let extent = Box2D::from_points(&grid);
        let mut footprint = Self {
            period: period_of(&system),
            system,
            center: point_in_raster(0.5, 0.5),
            bounds: WHOLE_WORLD,
            extent,
            caveat: None,
        };
        if footprint.system.code() == "EPSG:4326" {
            // The coordinates are already degrees, but may overshoot the ends of the earth.
            let east = extent.max.x.min(extent.min.x + 360.0);
            footprint.bounds = Bounds::from_edges([
                extent.min.x,
                extent.min.y.max(-90.0),
                east,
                extent.max.y.min(90.0),
            ])?;
        } else {
            let positions: Vec<_> =
                grid.iter().filter_map(|&point| footprint.position_at(point)).collect();
            footprint.bounds = bounds_around(&positions)?;
            // The centre comes first, because its caveat is the most typical.
            let center = footprint.position_at(footprint.center);
            footprint.caveat = center.into_iter().chain(positions).find_map(|position| {
                footprint.system.caveat(position).map(|caveat| caveat.to_string())
            });
        }
        let to_pixel = level.to_world.inverse()?;
        if footprint.period.is_none() {
            footprint.extend_to_poles(|point| {
                Box2D::from_size(size).contains(to_pixel.transform_point(point))
            });
        }
        // Some rasters count longitudes from 0 to 360.
        if footprint.bounds.west >= 180.0 {
            footprint.bounds.west -= 360.0;
            footprint.bounds.east -= 360.0;
        }
        Some(footprint)
    }

    /// A raster that contains a pole, as polar projections can, covers every longitude. This widens
    /// the bounds accordingly.
    fn extend_to_poles(&mut self, is_in_raster: impl Fn(WorldPoint) -> bool) {
        for lat in [-90.0, 90.0] {
            if self.point_at(LatLon::wrapping(lat, 0.0)).is_some_and(&is_in_raster) {
                let Bounds { south, north, .. } = self.bounds;
                self.bounds =
                    Bounds { south: south.min(lat), north: north.max(lat), ..WHOLE_WORLD };
            }
        }
    }

    /// Projects a position to the raster's CRS. If the CRS repeats, the point is placed in the copy
    /// of the world that is nearest to the raster.
    pub fn point_at(&self, position: LatLon) -> Option<WorldPoint> {
        let point = self.system.project(position)?;
        let shift =
            self.period.map_or(0.0, |period| ((self.center.x - point.x) / period).round() * period);
        Some(point + vec2(shift, 0.0))
    }

    /// Unprojects a point, which may lie in a neighbouring copy of the world.
    fn position_at(&self, point: WorldPoint) -> Option<LatLon> {
        let period = self.period.unwrap_or_default();
        [0.0, -period, period]
            .into_iter()
            .find_map(|shift| self.system.unproject(point + vec2(shift, 0.0)))
    }
}

/// The width of the world in a CRS whose meridians are evenly spaced vertical lines, such as
/// Mercator. Returns `None` for any other CRS.
fn period_of(system: &System) -> Option<f64> {
    // Measuring a geographic CRS would be less exact, because its datum shift varies.
    if let Some(turn) = system.full_turn() {
        return Some(turn);
    }
    let x = |lat, lon| Some(system.project(LatLon::wrapping(lat, lon))?.x);
    // In such a CRS, ten degrees of longitude are equally wide at every latitude. The width is
    // negative if x counts westward.
    let at_equator = x(0.0, 20.0)? - x(0.0, 10.0)?;
    let at_50_north = x(50.0, 20.0)? - x(50.0, 10.0)?;
    let is_even = (at_50_north / at_equator - 1.0).abs() < 1e-6;
    is_even.then_some(at_equator.abs() * 36.0)
}

/// The bounds of the sampled positions, which may cross the date line.
///
/// The bounds span every longitude except the widest gap between samples. If that gap is about the
/// normal spacing of a global grid, the raster goes all the way round.
fn bounds_around(positions: &[LatLon]) -> Option<Bounds> {
    let lats = || positions.iter().map(|position| position.lat());
    let south = lats().reduce(f64::min)?;
    let north = lats().reduce(f64::max)?;
    let mut lons: Vec<_> = positions.iter().map(|position| position.lon()).collect();
    lons.sort_by(f64::total_cmp);
    lons.push(lons[0] + 360.0);
    let &[gap_west, gap_east] =
        lons.array_windows().max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
    let global_spacing = 360.0 / f64::from(GRID_STEPS);
    let has_real_gap = gap_east - gap_west > 1.5 * global_spacing;
    let (west, east) = if !has_real_gap {
        (-180.0, 180.0)
    } else if gap_east >= 180.0 {
        (gap_east - 360.0, gap_west)
    } else {
        (gap_east, gap_west + 360.0)
    };
    Some(Bounds { west, south, east, north })
}
