//! The planes that a shape can be written in.

use std::sync::Arc;

use crate::coords::{Camera, EQUATOR_M, LatLon, MERCATOR_MAX_LAT, System};
use crate::features::planar::{self, Point};
use crate::formats::is_wgs84;
use crate::text::number::decimals_for;

/// Six decimals of a degree are about 10 cm on the ground.
pub(super) const DEGREE_DECIMALS: usize = 6;
/// Other coordinates have enough decimals for steps of this length.
const RESOLUTION_M: f64 = 0.05;
const WEB_MERCATOR: &str = "EPSG:3857";
/// The edge of the web map may be passed by this much, through rounding.
const ROUNDING_DEGREES: f64 = 1e-9;
/// A step that makes up more than this part of its edge has jumped from one side of the map to the
/// other.
const MAX_STEP_FRACTION: f64 = 1.0 / 3.0;

pub(in crate::app) enum Plane {
    /// Longitude and latitude on WGS84.
    Degrees,
    /// Web Mercator in metres. It stands in for `web`, whose pixels no other program knows.
    WebMercator,
    System(Arc<System>),
}

impl Plane {
    /// The plane that the map is drawn in.
    pub fn of(camera: &Camera) -> Self {
        match camera.projection().system() {
            // The globe's own plane changes as it turns, and is of no use to another program.
            None if camera.globe_radius().is_some() => Self::Degrees,
            None => Self::WebMercator,
            Some(system) if is_wgs84(system) => Self::Degrees,
            Some(system) => Self::System(system.clone()),
        }
    }

    /// The name by which other programs know the plane's CRS. Degrees need none.
    pub fn crs_name(&self) -> Option<String> {
        match self {
            Self::Degrees => None,
            Self::WebMercator => Some(WEB_MERCATOR.into()),
            Self::System(system) => Some(system.portable_code()),
        }
    }

    pub(super) fn decimals(&self) -> usize {
        match self {
            Self::Degrees => DEGREE_DECIMALS,
            Self::WebMercator => decimals_for(RESOLUTION_M),
            Self::System(system) => decimals_for(RESOLUTION_M / system.metres_per_unit()),
        }
    }

    /// The width after which the plane repeats, if it does.
    fn period(&self) -> Option<f64> {
        match self {
            Self::Degrees => Some(360.0),
            Self::WebMercator => Some(EQUATOR_M),
            Self::System(_) => None,
        }
    }

    fn project(&self, position: LatLon) -> Option<Point> {
        match self {
            Self::Degrees => Some(Point::new(position.lon(), position.lat())),
            Self::WebMercator if position.lat().abs() > MERCATOR_MAX_LAT + ROUNDING_DEGREES => None,
            Self::WebMercator => {
                let on_square = position.to_mercator();
                Some(Point::new(on_square.x - 0.5, 0.5 - on_square.y) * EQUATOR_M)
            }
            Self::System(system) => Some(system.project(position)?.to_untyped()),
        }
    }

    /// Projects the positions along an edge. Where the plane repeats, each point is the copy that
    /// is nearest to the point before, beginning with `previous`. Returns `None` if the edge leaves
    /// the map.
    pub(super) fn follow(&self, edge: &[LatLon], previous: Option<Point>) -> Option<Vec<Point>> {
        let mut points: Vec<Point> = Vec::with_capacity(edge.len());
        for &position in edge {
            let mut point = self.project(position)?;
            if let Some(period) = self.period()
                && let Some(before) = points.last().copied().or(previous)
            {
                point.x += ((before.x - point.x) / period).round() * period;
            }
            points.push(point);
        }
        let max_step = planar::length(&points) * MAX_STEP_FRACTION;
        let jumps = || points.windows(2).any(|ends| ends[0].distance_to(ends[1]) > max_step);
        if self.period().is_none() && jumps() { None } else { Some(points) }
    }

    /// Moves the points by whole worlds, so that the westernmost lies in the world's usual range.
    pub(super) fn start_in_first_copy(&self, points: &mut [Point]) {
        let Some(period) = self.period() else { return };
        let [west, ..] = planar::envelope(points);
        let worlds = ((west + RESOLUTION_M) / period + 0.5).floor();
        for point in points {
            point.x -= worlds * period;
        }
    }
}
