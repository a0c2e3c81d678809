//! Coordinates in a system that a link names.

use crate::coords::{LatLon, System, WorldPoint};
use crate::notation::degrees::from_web_metres;
use crate::notation::{ReadError, Reading, Readings};

pub enum Named {
    /// Degrees on WGS 84, or on a datum within two metres of it.
    Degrees,
    WebMercator,
    Other(Box<System>),
}

impl Named {
    /// From `EPSG:4326`, `CRS:84`, a URN or a bare code.
    pub fn new(name: &str) -> Result<Self, ReadError> {
        match &*code_of(name).to_uppercase() {
            "84" | "CRS84" | "WGS84" | "4326" | "4258" | "4269" | "4283" => Ok(Self::Degrees),
            "3857" | "3785" | "900913" | "102100" | "102113" => Ok(Self::WebMercator),
            code => System::parse(&format!("EPSG:{code}")).map(Box::new).map(Self::Other).map_err(
                |_| ReadError::new(format!("the link's coordinates are in {name}, which is not known here; convert them first")),
            ),
        }
    }

    pub fn unproject(&self, [x, y]: [f64; 2]) -> Option<LatLon> {
        match self {
            Self::Degrees => (y.abs() <= 90.0 && x.abs() <= 360.0).then(|| LatLon::wrapping(y, x)),
            Self::WebMercator => from_web_metres([x, y]),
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
        let cause = "the link's coordinates lie outside their system; check that it is whole";
        let position = self.unproject(x_y).ok_or_else(|| ReadError::new(cause))?;
        Ok(self.with_caveat(Reading::new(position, "link").into()))
    }

    pub fn with_caveat(&self, readings: Readings) -> Readings {
        let Self::Other(system) = self else { return readings };
        match system.caveat(readings.best.position) {
            Some(caveat) => {
                readings.doubting(&format!("{} is approximate: {caveat}", system.code()))
            }
            None => readings,
        }
    }
}

pub fn code_of(name: &str) -> &str {
    name.rsplit([':', '/', '#']).next().unwrap_or(name).trim()
}

/// Baidu's metres are Mercator on the Clarke 1866 ellipsoid. The result is still BD-09.
pub fn from_baidu(east: f64, north: f64) -> LatLon {
    from_mercator([east, north].map(|metres| metres / 6_378_206.4), 0.082_271_854)
}

/// The position that a tile of Yandex shows, whose Mercator is on the ellipsoid, not the sphere.
pub fn from_yandex_tile(on_sphere: LatLon) -> LatLon {
    let north = on_sphere.lat().to_radians().tan().asinh();
    from_mercator([on_sphere.lon().to_radians(), north], 0.081_819_191)
}

fn from_mercator([east, north]: [f64; 2], eccentricity: f64) -> LatLon {
    let mut lat = north.sinh().atan();
    for _ in 0..5 {
        lat = (north + eccentricity * (eccentricity * lat.sin()).atanh()).sinh().atan();
    }
    LatLon::wrapping(lat.to_degrees(), east.to_degrees())
}
