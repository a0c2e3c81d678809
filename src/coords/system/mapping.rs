//! Converts between a position on a system's own datum and the system's x and y. It applies the
//! prime meridian, the projection, the unit and the directions of the axes, in that order.

use super::axes::Axes;
use super::ellipsoid::Ellipsoid;
use super::error::Fault;
use super::formula::Formula;
use super::model::Model;
use crate::coords::{LatLon, WorldPoint, wrap_degrees};

/// A flag of our own in a projection's parameters. The formula then works on a sphere whose radius
/// is the semi-major axis, as Esri's "auxiliary sphere" projections do.
pub(super) const ON_SPHERE: &str = "sphere";

/// An angle may be out of range by this many degrees, which is a rounding error.
const ANGLE_TOLERANCE: f64 = 1e-9;

#[derive(Debug)]
pub(super) struct Mapping {
    prime_meridian: f64,
    kind: Kind,
    /// The size of the unit, in metres or in degrees.
    unit_size: f64,
    axes: Axes,
}

#[derive(Debug)]
enum Kind {
    Geographic(Angles),
    Projected(Box<Formula>),
}

/// How a geographic system writes its longitudes and latitudes.
#[derive(Debug)]
struct Angles {
    /// The middle of the range of longitudes. It is 180 if they run from 0 to 360.
    middle_lon: f64,
    /// The longitude that is written as 0.
    zero_lon: f64,
    /// Multiplies the tangent of a latitude. It is 1 unless the latitudes are geocentric.
    lat_factor: f64,
}

impl Mapping {
    pub fn new(model: &Model) -> Result<Self, Fault> {
        let unit_size = model.unit.size();
        if !(unit_size.is_normal() && unit_size > 0.0) {
            return Err(Fault::Invalid("unit"));
        }
        let mut projection = model.projection.clone();
        let mut ellipsoid = model.datum.ellipsoid;
        if projection.remove(ON_SPHERE).is_some() {
            ellipsoid = Ellipsoid::sphere(ellipsoid.semi_major);
        }
        let kind = if model.method() == "longlat" {
            let is_geocentric = projection.get("geoc").is_some();
            Kind::Geographic(Angles {
                middle_lon: projection.degrees("lon_wrap")?.unwrap_or(0.0),
                zero_lon: projection.degrees("lon_0")?.unwrap_or(0.0),
                lat_factor: 1.0 - f64::from(is_geocentric) * ellipsoid.eccentricity_squared(),
            })
        } else {
            Kind::Projected(Box::new(Formula::new(&projection, ellipsoid)?))
        };
        let gives_angles = match &kind {
            Kind::Geographic(_) => true,
            Kind::Projected(formula) => formula.gives_degrees(),
        };
        if gives_angles != model.unit.is_angle() {
            return Err(Fault::Invalid("unit"));
        }
        let prime_meridian = model.datum.prime_meridian;
        Ok(Self { prime_meridian, kind, unit_size, axes: model.gis_axes() })
    }

    /// The keys of the projection's parameters that matter but are not applied.
    pub fn ignored_keys(&self) -> &[String] {
        match &self.kind {
            Kind::Geographic(_) => &[],
            Kind::Projected(formula) => formula.ignored_keys(),
        }
    }

    /// Whether x and y are plain longitudes and latitudes.
    pub fn is_unprojected(&self) -> bool {
        matches!(self.kind, Kind::Geographic(_))
    }

    /// The centre of the projection.
    pub fn origin(&self) -> LatLon {
        let origin = match &self.kind {
            Kind::Geographic(_) => LatLon::default(),
            Kind::Projected(formula) => formula.origin(),
        };
        moved_east(origin, self.prime_meridian)
    }

    /// Returns `None` outside the projection's domain.
    pub fn project(&self, position: LatLon) -> Option<WorldPoint> {
        self.project_by(Formula::project, position)
    }

    /// A faster [`Self::project`], whose result is meaningless outside the domain.
    pub fn project_unchecked(&self, position: LatLon) -> Option<WorldPoint> {
        self.project_by(Formula::forward, position)
    }

    fn project_by(
        &self,
        project: impl Fn(&Formula, LatLon) -> Option<WorldPoint>,
        position: LatLon,
    ) -> Option<WorldPoint> {
        let position = moved_east(position, -self.prime_meridian);
        let east_north = match &self.kind {
            Kind::Geographic(angles) => angles.write(position),
            Kind::Projected(formula) => project(formula, position)?,
        };
        Some(self.axes.to_xy().transform_point(east_north / self.unit_size))
    }

    /// Returns `None` for a point that no position projects to.
    pub fn unproject(&self, point: WorldPoint) -> Option<LatLon> {
        let east_north = self.axes.to_east_north().transform_point(point) * self.unit_size;
        let position = match &self.kind {
            Kind::Geographic(angles) => angles.read(east_north)?,
            Kind::Projected(formula) => formula.unproject(east_north)?,
        };
        Some(moved_east(position, self.prime_meridian))
    }
}

impl Angles {
    fn write(&self, position: LatLon) -> WorldPoint {
        let from_middle = wrap_degrees(position.lon() - self.zero_lon - self.middle_lon);
        WorldPoint::new(
            self.middle_lon + from_middle,
            scale_tangent(position.lat(), self.lat_factor),
        )
    }

    fn read(&self, point: WorldPoint) -> Option<LatLon> {
        let from_middle = point.x - self.middle_lon;
        let is_in_range =
            from_middle.abs() <= 180.0 + ANGLE_TOLERANCE && point.y.abs() <= 90.0 + ANGLE_TOLERANCE;
        let lon = from_middle.clamp(-180.0, 180.0) + self.middle_lon + self.zero_lon;
        let lat = scale_tangent(point.y.clamp(-90.0, 90.0), 1.0 / self.lat_factor);
        is_in_range.then(|| LatLon::wrapping(lat, lon))
    }
}

fn scale_tangent(degrees: f64, factor: f64) -> f64 {
    if factor == 1.0 { degrees } else { (degrees.to_radians().tan() * factor).atan().to_degrees() }
}

fn moved_east(position: LatLon, degrees: f64) -> LatLon {
    LatLon::wrapping(position.lat(), position.lon() + degrees)
}
