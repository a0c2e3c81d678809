//! Where on the earth a raster's own plane lies.

use std::sync::Arc;

use euclid::{Box2D, point2, vec2};

use super::blocks::Level;
use crate::coords::{Bounds, LatLon, System, WorldPoint};

/// Along each side.
const SAMPLES: u32 = 40;

pub(super) struct Footprint {
    pub system: Arc<System>,
    /// The width of the world, in a system that repeats it.
    period: Option<f64>,
    middle: WorldPoint,
    pub bounds: Bounds,
}

impl Footprint {
    /// `None` if the system has no position for any of it.
    pub fn new(system: Arc<System>, level: &Level) -> Option<Self> {
        let size = level.size.to_f64();
        let at = |x: f64, y: f64| {
            level.to_world.transform_point(point2(size.width * x, size.height * y))
        };
        let whole = Bounds { west: -180.0, south: -90.0, east: 180.0, north: 90.0 };
        let mut footprint =
            Self { period: period_of(&system), system, middle: at(0.5, 0.5), bounds: whole };

        let share = |step| f64::from(step) / f64::from(SAMPLES);
        let grid: Vec<_> = (0..=SAMPLES)
            .flat_map(|x| (0..=SAMPLES).map(move |y| at(share(x), share(y))))
            .collect();
        let extent = Box2D::from_points(&grid);
        if footprint.system.code() == "EPSG:4326" {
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
            footprint.bounds = around(&positions)?;
        }
        let to_pixel = level.to_world.inverse()?;
        for lat in [-90.0, 90.0].into_iter().filter(|_| footprint.period.is_none()) {
            let pole = footprint.point_at(LatLon::wrapping(lat, 0.0));
            if pole
                .is_some_and(|pole| Box2D::from_size(size).contains(to_pixel.transform_point(pole)))
            {
                let Bounds { south, north, .. } = footprint.bounds;
                footprint.bounds = Bounds { south: south.min(lat), north: north.max(lat), ..whole };
            }
        }
        if footprint.bounds.west >= 180.0 {
            footprint.bounds.west -= 360.0;
            footprint.bounds.east -= 360.0;
        }
        Some(footprint)
    }

    /// In the copy of the world that the raster is in.
    pub fn point_at(&self, position: LatLon) -> Option<WorldPoint> {
        let point = self.system.project(position)?;
        let turns =
            self.period.map_or(0.0, |period| ((self.middle.x - point.x) / period).round() * period);
        Some(point + vec2(turns, 0.0))
    }

    fn position_at(&self, point: WorldPoint) -> Option<LatLon> {
        let turn = self.period.unwrap_or_default();
        [0.0, -turn, turn]
            .into_iter()
            .find_map(|turn| self.system.unproject(point + vec2(turn, 0.0)))
    }
}

/// Where the meridians are evenly spaced upright lines.
fn period_of(system: &System) -> Option<f64> {
    let x = |lat, lon| Some(system.project(LatLon::wrapping(lat, lon))?.x);
    let steps = [x(0.0, 20.0)? - x(0.0, 10.0)?, x(50.0, 20.0)? - x(50.0, 10.0)?];
    let is_even = steps[0] > 0.0 && (steps[1] / steps[0] - 1.0).abs() < 1e-6;
    if system.is_geographic() { Some(360.0) } else { is_even.then_some(steps[0] * 36.0) }
}

/// Without the widest gap in longitude, unless that is only the gap between two samples.
fn around(positions: &[LatLon]) -> Option<Bounds> {
    let lats = || positions.iter().map(|position| position.lat());
    let south = lats().reduce(f64::min)?;
    let north = lats().reduce(f64::max)?;
    let mut lons: Vec<_> = positions.iter().map(|position| position.lon()).collect();
    lons.sort_by(f64::total_cmp);
    lons.push(lons[0] + 360.0);
    let &[end, start] =
        lons.array_windows().max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
    let (west, east) = match start - end > 1.5 * 360.0 / f64::from(SAMPLES) {
        true if start >= 180.0 => (start - 360.0, end),
        true => (start, end + 360.0),
        false => (-180.0, 180.0),
    };
    Some(Bounds { west, south, east, north })
}
