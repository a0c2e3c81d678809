//! Grids that are regular in a map projection. GRIB gives their first point by latitude and longitude.

use proj4rs::Proj;
use proj4rs::transform::transform;

use super::{Axis, Geometry, Point, Scan};
use crate::arrays::{ArrayError, Attribute, Attributes};
use crate::guard::guarded;
use crate::raster::NumberType;

/// The semi-axes in metres.
#[derive(Clone, Copy)]
pub(super) struct Earth {
    pub major: f64,
    pub minor: f64,
}

impl Earth {
    pub const IAU_1965: Self = Self { major: 6_378_160.0, minor: 6_356_775.0 };
    pub const DEFAULT: Self = Self::sphere(6_367_470.0);

    pub const fn sphere(radius: f64) -> Self {
        Self { major: radius, minor: radius }
    }

    pub fn describe(self, mapping: &mut Attributes) {
        if self.major == self.minor {
            mapping.set_number("earth_radius", self.major);
        } else {
            mapping.set_number("semi_major_axis", self.major);
            mapping.set_number("semi_minor_axis", self.minor);
        }
    }
}

/// Angles are in degrees.
pub(super) enum Projection {
    Mercator { parallel: f64 },
    Polar { parallel: f64, meridian: f64, is_south: bool },
    Conic { is_equal_area: bool, parallels: [f64; 2], origin: Point },
    Azimuthal { origin: Point },
}

/// What a section says about such a grid, apart from the projection.
pub(super) struct Plane {
    pub columns: usize,
    pub rows: usize,
    pub earth: Earth,
    pub scan: Scan,
}

/// A view from a geostationary satellite. Each pair is for x and y, in grid lengths.
pub(super) struct SpaceView {
    pub longitude: f64,
    /// From the earth's centre, in equatorial radii.
    pub distance: f64,
    pub earth_diameters: [f64; 2],
    /// How far the point below the satellite is from the first point, in the directions of the scan.
    pub centre: [f64; 2],
}

/// A transverse Mercator projection.
pub(super) struct Transverse {
    pub origin: Point,
    pub scale: f64,
    /// The easting and the northing of the origin, in metres.
    pub false_origin: [f64; 2],
}

fn impossible() -> ArrayError {
    ArrayError::damaged("the projection of its grid has impossible parameters")
}

fn wrapped(longitude: f64) -> f64 {
    longitude - 360.0 * (longitude / 360.0).round()
}

fn mapping(name: &str, numbers: &[(&str, &[f64])]) -> Attributes {
    let mut mapping = Attributes::default();
    mapping.set_text("grid_mapping_name", name);
    for (name, numbers) in numbers {
        mapping.set(name, Attribute::Numbers(NumberType::F64, numbers.to_vec()));
    }
    mapping
}

const PARALLEL: &str = "standard_parallel";
const ORIGIN_LATITUDE: &str = "latitude_of_projection_origin";
const ORIGIN_LONGITUDE: &str = "longitude_of_projection_origin";

impl Plane {
    /// `words` is the part of a PROJ string that has the method and its latitudes.
    fn project(&self, words: &str, lat: f64, east_of_origin: f64) -> Result<[f64; 2], ArrayError> {
        let shape = format!("+a={} +b={}", self.earth.major, self.earth.minor);
        let project = || {
            let from = Proj::from_proj_string(&format!("+proj=longlat {shape}")).ok()?;
            let to = Proj::from_proj_string(&format!("{words} {shape}")).ok()?;
            let mut point = (wrapped(east_of_origin).to_radians(), lat.to_radians(), 0.0);
            transform(&from, &to, &mut point).ok()?;
            Some([point.0, point.1])
        };
        guarded(project).flatten().ok_or_else(impossible)
    }

    /// `steps` are the distances between columns and between rows, in metres.
    pub fn place(
        &self,
        projection: Projection,
        first: Point,
        steps: [f64; 2],
    ) -> Result<Geometry, ArrayError> {
        let project = |words: &str, meridian| self.project(words, first.lat, first.lon - meridian);
        let (start, mapping) = match projection {
            Projection::Mercator { parallel } => {
                let words = format!("+proj=merc +lat_ts={parallel}");
                let [metres_per_degree, y] = self.project(&words, first.lat, 1.0)?;
                // With the origin in its middle, the grid does not cross the edge of the projection.
                let half_width = steps[0] * self.scan.x_sign() * (self.columns as f64 - 1.0) / 2.0;
                let meridian = (first.lon + half_width / metres_per_degree).round();
                let numbers =
                    [(PARALLEL, &[parallel][..]), (ORIGIN_LONGITUDE, &[wrapped(meridian)])];
                ([(first.lon - meridian) * metres_per_degree, y], mapping("mercator", &numbers))
            }
            Projection::Polar { parallel, meridian, is_south } => {
                let pole = if is_south { -90.0 } else { 90.0 };
                let parallel = parallel.copysign(pole);
                let words = format!("+proj=stere +lat_0={pole} +lat_ts={parallel}");
                let numbers = [
                    (PARALLEL, &[parallel][..]),
                    (ORIGIN_LATITUDE, &[pole]),
                    ("straight_vertical_longitude_from_pole", &[wrapped(meridian)]),
                ];
                (project(&words, meridian)?, mapping("polar_stereographic", &numbers))
            }
            Projection::Conic { is_equal_area, parallels, origin } => {
                let method = if is_equal_area { "aea" } else { "lcc" };
                let name = if is_equal_area {
                    "albers_conical_equal_area"
                } else {
                    "lambert_conformal_conic"
                };
                let [one, other] = parallels;
                let words =
                    format!("+proj={method} +lat_0={} +lat_1={one} +lat_2={other}", origin.lat);
                let numbers = [
                    (PARALLEL, &parallels[..]),
                    (ORIGIN_LATITUDE, &[origin.lat]),
                    ("longitude_of_central_meridian", &[wrapped(origin.lon)]),
                ];
                (project(&words, origin.lon)?, mapping(name, &numbers))
            }
            Projection::Azimuthal { origin } => {
                let words = format!("+proj=laea +lat_0={}", origin.lat);
                let numbers = [
                    (ORIGIN_LATITUDE, &[origin.lat][..]),
                    (ORIGIN_LONGITUDE, &[wrapped(origin.lon)]),
                ];
                (project(&words, origin.lon)?, mapping("lambert_azimuthal_equal_area", &numbers))
            }
        };
        self.geometry(start, steps, mapping)
    }

    /// Such a grid gives its first point in metres.
    pub fn transverse(
        &self,
        projection: &Transverse,
        first: [f64; 2],
        steps: [f64; 2],
    ) -> Result<Geometry, ArrayError> {
        let numbers = [
            (ORIGIN_LATITUDE, &[projection.origin.lat][..]),
            ("longitude_of_central_meridian", &[wrapped(projection.origin.lon)]),
            ("scale_factor_at_central_meridian", &[projection.scale]),
            ("false_easting", &[projection.false_origin[0]]),
            ("false_northing", &[projection.false_origin[1]]),
        ];
        self.geometry(first, steps, mapping("transverse_mercator", &numbers))
    }

    /// As in PROJ, a coordinate is the angle of the scan times the height of the satellite.
    pub fn view(&self, view: &SpaceView) -> Result<Geometry, ArrayError> {
        let height = (view.distance - 1.0) * self.earth.major;
        let diameter = 2.0 * view.distance.recip().asin() * height;
        let x_step = diameter / view.earth_diameters[0];
        let y_step = diameter * self.earth.minor / self.earth.major / view.earth_diameters[1];
        let x = -view.centre[0] * x_step * self.scan.x_sign();
        let y = -view.centre[1] * y_step * self.scan.y_sign();
        let numbers = [
            (ORIGIN_LATITUDE, &[0.0][..]),
            (ORIGIN_LONGITUDE, &[wrapped(view.longitude)]),
            ("perspective_point_height", &[height]),
        ];
        let mut mapping = mapping("geostationary", &numbers);
        mapping.set_text("sweep_angle_axis", "y");
        self.geometry([x, y], [x_step, y_step], mapping)
    }

    fn geometry(
        &self,
        start: [f64; 2],
        steps: [f64; 2],
        mut mapping: Attributes,
    ) -> Result<Geometry, ArrayError> {
        let are_finite = start.iter().chain(&steps).all(|number| number.is_finite());
        if !are_finite || steps.iter().any(|&step| step <= 0.0) {
            return Err(impossible());
        }
        self.earth.describe(&mut mapping);
        let x = Axis { first: start[0], step: steps[0] * self.scan.x_sign(), count: self.columns };
        let y = Axis { first: start[1], step: steps[1] * self.scan.y_sign(), count: self.rows };
        Ok(Geometry::Projected { y, x, mapping })
    }
}
