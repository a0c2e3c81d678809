//! Decides which of two numbers is the latitude, and explains why if neither order is valid.

use crate::coords::{EQUATOR_M, LatLon, MercatorPoint};
use crate::notation::axis::Axis;
use crate::notation::error::DegreesError;
use crate::notation::{ReadError, Reading, Readings};

/// What the notation says about the order of its two numbers.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    LatitudeFirst,
    LongitudeFirst,
    /// Latitude first by custom, unless the numbers rule that out.
    Customary,
    /// An array, which has the longitude first in GeoJSON but the latitude first in Leaflet.
    Either,
}

const EITHER_FITS: &str = "read longitude first, as in GeoJSON; either order fits";
const ONLY_SWAPPED_FITS: &str = "read longitude first, since the first number cannot be a latitude";

impl Readings {
    /// The doubt without its remarks on axis order, for a caller that already knows the order.
    pub(crate) fn doubt_except_axis_order(&self) -> Option<String> {
        let rest = self.doubt.as_ref()?.replace(EITHER_FITS, "").replace(ONLY_SWAPPED_FITS, "");
        Some(rest.trim_matches([';', ' ']).to_owned()).filter(|rest| !rest.is_empty())
    }
}

impl Order {
    /// Reads two numbers, in the order they were written, as a position in `notation`.
    pub fn read(self, numbers: [f64; 2], notation: &str) -> Result<Readings, ReadError> {
        let mut readings = self.likeliest(numbers, notation)?;
        if matches!(self, Self::Customary | Self::Either) {
            readings.best.unordered = Some(numbers);
        }
        Ok(readings)
    }

    fn likeliest(self, [first, second]: [f64; 2], notation: &str) -> Result<Readings, ReadError> {
        let as_written =
            LatLon::new(first, second).map(|position| Reading::new(position, notation));
        let swapped = || {
            let read_as = format!("{notation}, longitude first");
            LatLon::new(second, first).map(|position| Reading::new(position, read_as))
        };
        match (self, as_written) {
            (Self::LatitudeFirst | Self::Customary, Ok(reading)) => Ok(reading.into()),
            (Self::LatitudeFirst, _) => {
                read_in_known_order(first, second, notation, Axis::Latitude)
            }
            (Self::LongitudeFirst, _) => {
                read_in_known_order(second, first, notation, Axis::Longitude)
            }
            (Self::Either, Ok(as_written)) => Ok(match swapped() {
                Ok(swapped) => Readings::from(swapped).with_alternatives([as_written], EITHER_FITS),
                Err(_) => as_written.into(),
            }),
            // The order is open, and the numbers are not a valid latitude and longitude as written.
            (_, Err(_)) => match swapped() {
                Ok(swapped) => Ok(Readings::from(swapped).with_doubt(ONLY_SWAPPED_FITS)),
                Err(_) if first.abs().max(second.abs()) > 360.0 => {
                    Err(not_degrees_error([first, second]))
                }
                Err(_) if first.abs().min(second.abs()) > 90.0 => {
                    Err(ReadError::new(DegreesError::NoLatitude))
                }
                // What is left may still be a longitude that counts from 0 to 360.
                Err(_) => read_in_known_order(first, second, notation, Axis::Latitude),
            },
        }
    }
}

/// Reads a position whose axis order is known. `leading` names the axis that is written first, for
/// the error message.
fn read_in_known_order(
    lat: f64,
    lon: f64,
    notation: &str,
    leading: Axis,
) -> Result<Readings, ReadError> {
    match LatLon::new(lat, lon) {
        Ok(position) => Ok(Reading::new(position, notation).into()),
        Err(_) if lat.abs() <= 90.0 && (180.0..=360.0).contains(&lon) => {
            let reading = Reading::new(LatLon::wrapping(lat, lon), notation);
            Ok(Readings::from(reading)
                .with_doubt("the longitude is above 180; read it as 0 to 360 east"))
        }
        Err(error) if LatLon::new(lon, lat).is_ok() => {
            Err(ReadError::new(DegreesError::Swapped { error, leading }))
        }
        Err(error) => Err(ReadError::new(DegreesError::OutOfRange(error))),
    }
}

/// The error for numbers that are too large to be degrees. Nothing says which system they are in,
/// so the message only suggests what they might be.
fn not_degrees_error(numbers: [f64; 2]) -> ReadError {
    // The numbers read as NMEA's ddmm.mmm.
    let [lat, lon] = numbers.map(|value| {
        let minutes = value % 100.0;
        if minutes.abs() < 60.0 { (value / 100.0).trunc() + minutes / 60.0 } else { f64::NAN }
    });
    let all_large = numbers.iter().all(|value| value.abs() >= 100.0);
    match (LatLon::new(lat, lon), from_web_mercator(numbers)) {
        (Ok(position), _) if all_large => ReadError::new(DegreesError::MayBeNmea(position)),
        (_, Some(position)) if all_large => {
            ReadError::new(DegreesError::MayBeWebMercator(position))
        }
        _ => ReadError::new(DegreesError::TooLarge),
    }
}

/// Converts Web Mercator (EPSG:3857) metres to a position. Returns `None` outside the projection's
/// square.
pub fn from_web_mercator(metres: [f64; 2]) -> Option<LatLon> {
    // Half the square's side, with a little to spare for rounded coordinates.
    const HALF_SIDE: f64 = 0.500_001;
    let [x, y] = metres.map(|value| value / EQUATOR_M);
    let on_square = x.abs() <= HALF_SIDE && y.abs() <= HALF_SIDE;
    on_square.then(|| LatLon::from_mercator(MercatorPoint::new(0.5 + x, 0.5 - y)))
}
