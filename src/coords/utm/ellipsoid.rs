//! The constants of the WGS84 ellipsoid, and the types that the UTM and UPS formulas share.

/// In metres.
pub(crate) const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
pub(crate) const FLATTENING: f64 = 1.0 / 298.257_223_563;
pub(crate) const ECCENTRICITY: f64 = 0.081_819_190_842_621_5;

/// An easting and a northing on a grid, or an offset between two such points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Metres {
    pub east: f64,
    pub north: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Hemisphere {
    North,
    South,
}

impl Hemisphere {
    pub fn of(lat: f64) -> Self {
        if lat < 0.0 { Self::South } else { Self::North }
    }

    /// 1 in the north and -1 in the south.
    pub fn sign(self) -> f64 {
        if self == Self::North { 1.0 } else { -1.0 }
    }
}
