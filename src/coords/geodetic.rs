//! Positions and extents on the WGS84 ellipsoid.

use super::CoordError;

/// The approximate length of a degree of latitude. It is precise enough to choose how many digits
/// to show.
pub(crate) const METRES_PER_DEGREE: f64 = 111_320.0;

/// A latitude and longitude in degrees on WGS84. Both are always in range and never NaN.
///
/// ```
/// use mapglass::coords::LatLon;
/// let denver = LatLon::new(39.739, -104.985)?;
/// assert_eq!((denver.lat(), denver.lon()), (39.739, -104.985));
/// # Ok::<(), mapglass::coords::CoordError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LatLon {
    lat: f64,
    lon: f64,
}

impl LatLon {
    /// Creates a position. Note that the latitude comes first.
    ///
    /// # Errors
    ///
    /// Fails unless the latitude is within ±90 and the longitude is within ±180.
    pub fn new(lat: f64, lon: f64) -> Result<Self, CoordError> {
        if !(-90.0..=90.0).contains(&lat) {
            return Err(CoordError::Latitude(lat));
        }
        if !(-180.0..=180.0).contains(&lon) {
            return Err(CoordError::Longitude(lon));
        }
        Ok(Self { lat, lon })
    }

    /// Creates a position from computed values that may be out of range. The latitude is clamped,
    /// the longitude wraps around, and a value that is not finite becomes 0.
    pub(crate) fn wrapping(lat: f64, lon: f64) -> Self {
        let or_zero = |value: f64| if value.is_finite() { value } else { 0.0 };
        Self { lat: or_zero(lat).clamp(-90.0, 90.0), lon: wrap_degrees(or_zero(lon)) }
    }

    /// Returns the latitude, in degrees north of the equator.
    pub fn lat(self) -> f64 {
        self.lat
    }

    /// Returns the longitude, in degrees east of Greenwich.
    pub fn lon(self) -> f64 {
        self.lon
    }
}

/// Wraps an angle into ±180. An angle that is already in that range is returned unchanged.
pub(crate) fn wrap_degrees(degrees: f64) -> f64 {
    if degrees.abs() <= 180.0 {
        return degrees;
    }
    // None of these steps rounds, so adding whole turns to the result gives the same number again.
    match degrees % 360.0 {
        rest if rest >= 180.0 => rest - 360.0,
        rest if rest < -180.0 => rest + 360.0,
        rest => rest + 0.0,
    }
}

/// The approximate distance between two nearby positions.
pub(super) fn metres_between(a: LatLon, b: LatLon) -> f64 {
    let east = wrap_degrees(a.lon - b.lon) * a.lat.to_radians().cos();
    east.hypot(a.lat - b.lat) * METRES_PER_DEGREE
}

/// A bounding box in degrees. If it crosses the date line, `east` is greater than 180.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub west: f64,
    pub south: f64,
    pub east: f64,
    pub north: f64,
}

impl std::str::FromStr for Bounds {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split(',').map(|edge| edge.trim().parse().ok());
        let edges =
            numbers.collect::<Option<Vec<f64>>>().and_then(|numbers| numbers.try_into().ok());
        edges
            .and_then(Self::from_edges)
            .ok_or("write west,south,east,north in degrees, as in -0.2,51.4,0.1,51.6")
    }
}

impl std::fmt::Display for Bounds {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{},{},{},{}", self.west, self.south, self.east, self.north)
    }
}

impl Bounds {
    /// Creates bounds from west, south, east and north, the order that tile formats use. An east
    /// below west means that they cross the date line. Returns `None` if they are invalid.
    pub fn from_edges([west, south, east, north]: [f64; 4]) -> Option<Self> {
        let east = if east < west { east + 360.0 } else { east };
        let are_latitudes_valid = south <= north && south >= -90.0 && north <= 90.0;
        // The width may exceed a whole turn by a rounding error.
        let are_longitudes_valid = west.abs() <= 360.0 && east - west <= 360.001;
        (are_latitudes_valid && are_longitudes_valid).then_some(Self { west, south, east, north })
    }

    pub fn contains(&self, position: LatLon) -> bool {
        // The remainder is slow to compute, and most positions that are inside do not need it.
        (self.south..=self.north).contains(&position.lat)
            && ((self.west..=self.east).contains(&position.lon)
                || (position.lon - self.west).rem_euclid(360.0) <= self.east - self.west)
    }

    /// The box that holds only this position.
    pub fn of_point(position: LatLon) -> Self {
        Self { west: position.lon, south: position.lat, east: position.lon, north: position.lat }
    }

    /// The box with a margin on each side, in degrees. It may reach past a pole.
    pub fn widened(&self, east_west: f64, north_south: f64) -> Self {
        Self {
            west: self.west - east_west,
            south: self.south - north_south,
            east: self.east + east_west,
            north: self.north + north_south,
        }
    }

    pub fn encloses(&self, other: &Self) -> bool {
        let width = self.east - self.west;
        let reach = (other.west - self.west).rem_euclid(360.0) + (other.east - other.west);
        self.south <= other.south && other.north <= self.north && (width >= 360.0 || reach <= width)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let contains_west_edge =
            |a: &Self, b: &Self| (b.west - a.west).rem_euclid(360.0) <= a.east - a.west;
        self.south <= other.north
            && other.south <= self.north
            && (contains_west_edge(self, other) || contains_west_edge(other, self))
    }

    /// The position at these fractions of the width and height, from the south-west corner.
    pub fn at(&self, eastward: f64, northward: f64) -> LatLon {
        LatLon::wrapping(
            self.south + (self.north - self.south) * northward,
            self.west + (self.east - self.west) * eastward,
        )
    }
}
