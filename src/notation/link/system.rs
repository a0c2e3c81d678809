//! Converts coordinates from the CRS that a link names, and from Baidu's and Yandex's variants of
//! Mercator.

use crate::coords::{LatLon, System, WorldPoint};
use crate::notation::degrees::from_web_mercator;
use crate::notation::error::LinkError;
use crate::notation::{ReadError, Reading, Readings};

const CLARKE_1866_RADIUS_M: f64 = 6_378_206.4;
const CLARKE_1866_ECCENTRICITY: f64 = 0.082_271_854;
const WGS84_ECCENTRICITY: f64 = 0.081_819_191;

/// A coordinate system that a link names.
pub enum LinkCrs {
    /// Degrees on WGS 84, or on a datum within two metres of it.
    Degrees,
    WebMercator,
    Other(Box<System>),
}

impl LinkCrs {
    /// Parses a name such as `EPSG:4326` or `CRS:84`, a URN, or a bare code.
    pub fn new(name: &str) -> Result<Self, ReadError> {
        match &*code_of(name).to_uppercase() {
            "84" | "CRS84" | "WGS84" | "4326" | "4258" | "4269" | "4283" => Ok(Self::Degrees),
            "3857" | "3785" | "900913" | "102100" | "102113" => Ok(Self::WebMercator),
            code => match System::parse(&format!("EPSG:{code}")) {
                Ok(system) => Ok(Self::Other(Box::new(system))),
                Err(_) => Err(ReadError::new(LinkError::UnknownSystem { name: name.into() })),
            },
        }
    }

    pub fn unproject(&self, [x, y]: [f64; 2]) -> Option<LatLon> {
        match self {
            Self::Degrees => (y.abs() <= 90.0 && x.abs() <= 360.0).then(|| LatLon::wrapping(y, x)),
            Self::WebMercator => from_web_mercator([x, y]),
            Self::Other(system) => system.unproject(WorldPoint::new(x, y)),
        }
    }

    /// Whether the position is where the system is meant to be used, or within a degree of it.
    pub fn covers(&self, position: LatLon) -> bool {
        let Self::Other(system) = self else { return true };
        system.area().is_none_or(|mut area| {
            area.west -= 1.0;
            area.south -= 1.0;
            area.east += 1.0;
            area.north += 1.0;
            area.contains(position)
        })
    }

    pub fn read(&self, x_y: [f64; 2]) -> Result<Readings, ReadError> {
        let position =
            self.unproject(x_y).ok_or_else(|| ReadError::new(LinkError::OutsideSystem))?;
        Ok(self.with_caveat(Reading::new(position, "link").into()))
    }

    /// Adds a doubt if the conversion from this system is only approximate at the position.
    pub fn with_caveat(&self, readings: Readings) -> Readings {
        let Self::Other(system) = self else { return readings };
        match system.caveat(readings.best.position) {
            Some(caveat) => {
                readings.with_doubt(&format!("{} is approximate: {caveat}", system.code()))
            }
            None => readings,
        }
    }
}

/// The code at the end of a CRS's name: "4326" for `urn:ogc:def:crs:EPSG::4326`.
pub fn code_of(name: &str) -> &str {
    name.rsplit([':', '/', '#']).next().unwrap_or(name).trim()
}

/// Unprojects Baidu's metres, which are Mercator on the Clarke 1866 ellipsoid. The result is still
/// in BD-09.
pub fn from_baidu(east: f64, north: f64) -> LatLon {
    from_mercator(
        [east, north].map(|metres| metres / CLARKE_1866_RADIUS_M),
        CLARKE_1866_ECCENTRICITY,
    )
}

/// Corrects a position that was computed from a Yandex tile as if it were Web Mercator. Yandex's
/// Mercator is on the ellipsoid, not on the sphere.
pub fn from_yandex_tile(on_sphere: LatLon) -> LatLon {
    let north = on_sphere.lat().to_radians().tan().asinh();
    from_mercator([on_sphere.lon().to_radians(), north], WGS84_ECCENTRICITY)
}

/// Inverts the ellipsoidal Mercator projection by iteration. The input is in units of the
/// equatorial radius.
fn from_mercator([east, north]: [f64; 2], eccentricity: f64) -> LatLon {
    let mut lat = north.sinh().atan();
    for _ in 0..5 {
        lat = (north + eccentricity * (eccentricity * lat.sin()).atanh()).sinh().atan();
    }
    LatLon::wrapping(lat.to_degrees(), east.to_degrees())
}
