//! Web Mercator on the unit square: the plane that tiles are cut from.

use std::f64::consts::{PI, TAU};

use euclid::{Box2D, Point2D};

use super::{Bounds, LatLon};

/// The world as a square of side 1, origin at the north-west corner, y down.
#[derive(Debug)]
pub(crate) enum Mercator {}

pub(crate) type MercatorPoint = Point2D<f64, Mercator>;
pub(crate) type MercatorBox = Box2D<f64, Mercator>;

/// The latitude at which the square ends: atan(sinh π).
pub(crate) const MERCATOR_MAX_LAT: f64 = 85.051_128_779_806_59;

/// The length of the equator on Web Mercator's sphere, in metres.
pub(crate) const EQUATOR_M: f64 = TAU * 6_378_137.0;

/// Whether two boxes overlap or touch. Unlike `intersects`, this also works for a point's box,
/// which has zero size.
pub(crate) fn touches(a: &MercatorBox, b: &MercatorBox) -> bool {
    a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.y <= b.max.y && b.min.y <= a.max.y
}

impl LatLon {
    /// Projects the position. Latitudes beyond `MERCATOR_MAX_LAT` fall outside the unit square. The
    /// poles would lie at infinity, so they are moved by about a metre.
    pub(crate) fn to_mercator(self) -> MercatorPoint {
        let lat = self.lat().clamp(-89.999_99, 89.999_99).to_radians();
        MercatorPoint::new(self.lon() / 360.0 + 0.5, 0.5 - lat.tan().asinh() / TAU)
    }

    pub(crate) fn from_mercator(point: MercatorPoint) -> Self {
        let lat = (PI * (1.0 - 2.0 * point.y)).sinh().atan();
        Self::wrapping(lat.to_degrees(), (point.x - 0.5) * 360.0)
    }

    /// The nearest position that lies on the square.
    pub(crate) fn within_mercator(self) -> Self {
        Self::wrapping(self.lat().clamp(-MERCATOR_MAX_LAT, MERCATOR_MAX_LAT), self.lon())
    }
}

impl Bounds {
    pub fn from_mercator(extent: MercatorBox) -> Self {
        let north_west = LatLon::from_mercator(extent.min);
        let south_east = LatLon::from_mercator(extent.max);
        let west = north_west.lon();
        Self {
            west,
            south: south_east.lat(),
            east: west + extent.width().min(1.0) * 360.0,
            north: north_west.lat(),
        }
    }

    /// The part of the bounds that lies on the square. Across the date line, x continues past 1.
    pub fn to_mercator(self) -> MercatorBox {
        let y = |lat| LatLon::wrapping(lat, 0.0).within_mercator().to_mercator().y;
        MercatorBox::new(
            MercatorPoint::new(self.west / 360.0 + 0.5, y(self.north)),
            MercatorPoint::new(self.east / 360.0 + 0.5, y(self.south)),
        )
    }
}
