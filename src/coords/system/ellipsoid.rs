//! The ellipsoid that stands for the earth in a datum, and positions in space relative to it.

use euclid::default::Vector3D;

use crate::coords::LatLon;

/// Every ellipsoid and sphere that has been used for the earth has a radius in this range. Venus,
/// the nearest planet in size, has 6,052 km.
const EARTH_RADII_M: std::ops::Range<f64> = 6_300_000.0..6_450_000.0;

/// A position in metres from the centre of the earth. The z axis points to the North Pole, and the
/// x axis to the meridian of Greenwich.
pub(in crate::coords) type Geocentric = Vector3D<f64>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::coords) struct Ellipsoid {
    /// The equatorial radius in metres, which formulas call `a`.
    pub semi_major: f64,
    /// Zero for a sphere.
    pub flattening: f64,
}

impl Ellipsoid {
    pub const WGS84: Self = Self::new(6_378_137.0, 298.257_223_563);

    /// As in WKT, an inverse flattening of 0 means a sphere.
    pub const fn new(semi_major: f64, inverse_flattening: f64) -> Self {
        let flattening = if inverse_flattening == 0.0 { 0.0 } else { 1.0 / inverse_flattening };
        Self { semi_major, flattening }
    }

    pub const fn from_radii(semi_major: f64, semi_minor: f64) -> Self {
        Self { semi_major, flattening: (semi_major - semi_minor) / semi_major }
    }

    pub const fn sphere(radius: f64) -> Self {
        Self::new(radius, 0.0)
    }

    pub fn semi_minor(self) -> f64 {
        self.semi_major * (1.0 - self.flattening)
    }

    pub fn eccentricity_squared(self) -> f64 {
        self.flattening * (2.0 - self.flattening)
    }

    pub fn is_sphere(self) -> bool {
        self.flattening == 0.0
    }

    /// Whether the size and the shape are those of the earth, and not of another planet.
    pub fn is_earth(self) -> bool {
        EARTH_RADII_M.contains(&self.semi_major) && (0.0..0.01).contains(&self.flattening)
    }

    /// Whether both radii agree to a centimetre. Files round the numbers in different ways, and
    /// GRS 80 differs from WGS 84 by only a tenth of a millimetre.
    pub fn is_like(self, other: Self) -> bool {
        (self.semi_major - other.semi_major).abs() < 0.01
            && (self.semi_minor() - other.semi_minor()).abs() < 0.01
    }

    /// The point in space of a position on the surface.
    pub fn to_geocentric(self, position: LatLon) -> Geocentric {
        let (sin_lat, cos_lat) = position.lat().to_radians().sin_cos();
        let (sin_lon, cos_lon) = position.lon().to_radians().sin_cos();
        let e2 = self.eccentricity_squared();
        let normal_radius = self.semi_major / (1.0 - e2 * sin_lat * sin_lat).sqrt();
        Geocentric::new(cos_lat * cos_lon, cos_lat * sin_lon, (1.0 - e2) * sin_lat) * normal_radius
    }

    /// The height of a point that is near the surface.
    pub fn height_of(self, point: Geocentric) -> f64 {
        let radii = Geocentric::new(self.semi_major, self.semi_major, self.semi_minor());
        (point.component_div(radii).length() - 1.0) * point.length()
    }

    /// The direction straight up at a point of the surface.
    pub fn up_at(self, point: Geocentric) -> Geocentric {
        Geocentric::new(point.x, point.y, point.z / (1.0 - self.eccentricity_squared())).normalize()
    }

    /// The position below a point in space, by Bowring's formula. Within some kilometres of the
    /// surface, its error is far less than a micrometre.
    pub fn position_below(self, point: Geocentric) -> LatLon {
        let major = self.semi_major;
        let minor = self.semi_minor();
        let e2 = self.eccentricity_squared();
        let from_axis = point.x.hypot(point.y);
        let reduced =
            euclid::default::Vector2D::new(from_axis * minor, point.z * major).normalize();
        let rise = point.z + e2 / (1.0 - e2) * minor * reduced.y.powi(3);
        let run = (from_axis - e2 * major * reduced.x.powi(3)).max(0.0);
        LatLon::wrapping(rise.atan2(run).to_degrees(), point.y.atan2(point.x).to_degrees())
    }
}
