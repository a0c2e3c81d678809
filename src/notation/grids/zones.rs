//! The zones and latitude bands that UTM, UPS and MGRS share.

use std::fmt;
use std::ops::Range;

use super::{polar, value_in};
use crate::coords::LatLon;
use crate::coords::utm::ellipsoid::{Hemisphere, Metres};
use crate::coords::utm::krueger;
use crate::coords::utm::{self, central_meridian};
use crate::notation::error::GridError;

/// The northing of the equator in the southern hemisphere's zones (their false northing).
pub(super) const SOUTHERN_EQUATOR: f64 = 10_000_000.0;
/// The easting and the northing of a pole in UPS.
const POLE: f64 = 2_000_000.0;

/// The letters of the latitude bands, from the south. Each is 8° high, except X, which is 12°.
const BANDS: &[u8] = b"CDEFGHJKLMNPQRSTUVWX";

/// A UTM zone or a polar (UPS) zone. Each has its own plane of eastings and northings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Zone {
    Utm(u8, Hemisphere),
    Ups(Hemisphere),
}

impl Zone {
    fn containing(position: LatLon) -> Self {
        let hemisphere = Hemisphere::of(position.lat());
        match utm::zone_at(position) {
            Some(number) => Self::Utm(number, hemisphere),
            None => Self::Ups(hemisphere),
        }
    }

    pub fn project(self, position: LatLon) -> Metres {
        let offset = match self {
            Self::Utm(number, _) => krueger::project(position, central_meridian(number)),
            Self::Ups(pole) => polar::project(position, pole),
        };
        let origin = self.origin();
        Metres { east: origin.east + offset.east, north: origin.north + offset.north }
    }

    pub fn unproject(self, point: Metres) -> LatLon {
        let origin = self.origin();
        let offset = Metres { east: point.east - origin.east, north: point.north - origin.north };
        match self {
            Self::Utm(number, _) => krueger::unproject(offset, central_meridian(number)),
            Self::Ups(pole) => polar::unproject(offset, pole),
        }
    }

    /// The false easting and northing of the zone.
    fn origin(self) -> Metres {
        match self {
            Self::Utm(_, Hemisphere::North) => Metres { east: 500_000.0, north: 0.0 },
            Self::Utm(_, Hemisphere::South) => Metres { east: 500_000.0, north: SOUTHERN_EQUATOR },
            Self::Ups(_) => Metres { east: POLE, north: POLE },
        }
    }
}

pub(super) fn zone_number(digits: &str) -> Result<u8, GridError> {
    let number = digits.parse().ok().filter(|number| utm::ZONES.contains(number));
    number.ok_or_else(|| GridError::NoSuchZone(digits.into()))
}

/// The latitudes of the band with this upper-case letter.
pub(super) fn band_latitudes(letter: u8) -> Result<Range<f64>, GridError> {
    let index = value_in(BANDS, letter).ok_or(GridError::NoSuchBand(letter.into()))?;
    let south = utm::LATITUDES.start + 8.0 * index as f64;
    Ok(south..if letter == b'X' { utm::LATITUDES.end } else { south + 8.0 })
}

/// A position projected into its standard zone. It displays as the zone, such as "31U", or as a
/// single letter such as "Z" near a pole.
pub(super) struct GridPoint {
    pub zone: Zone,
    /// The latitude band, or the half of a polar zone.
    pub letter: u8,
    pub metres: Metres,
}

impl GridPoint {
    pub fn from_position(position: LatLon) -> Self {
        let zone = Zone::containing(position);
        let mut metres = zone.project(position);
        // Nudge the point, so that rounding error cannot move it from a grid line into the square
        // before it.
        metres.east += 1e-8;
        metres.north += 1e-8;
        let letter = match zone {
            Zone::Ups(Hemisphere::South) => b"AB"[usize::from(metres.east >= POLE)],
            Zone::Ups(Hemisphere::North) => b"YZ"[usize::from(metres.east >= POLE)],
            Zone::Utm(..) => {
                metres.north = metres.north.min(SOUTHERN_EQUATOR.next_down());
                let index = (position.lat().floor() - utm::LATITUDES.start) as usize / 8;
                BANDS[index.min(BANDS.len() - 1)]
            }
        };
        Self { zone, letter, metres }
    }
}

impl fmt::Display for GridPoint {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.zone {
            Zone::Utm(number, _) => write!(formatter, "{number}{}", self.letter as char),
            Zone::Ups(_) => write!(formatter, "{}", self.letter as char),
        }
    }
}
