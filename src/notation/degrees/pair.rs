//! Two angles as a position.

use super::angle::Angle;
use super::hemisphere::{Axis, Hemisphere};
use super::order::Order;
use super::token::Token;
use crate::coords::LatLon;
use crate::notation::{ReadError, Reading, Readings};

/// Two angles in the order they were written.
#[derive(Clone, Copy)]
pub struct Pair(pub Angle, pub Angle);

impl Pair {
    /// The pair that the tokens start with, and the tokens after it.
    pub fn leading(tokens: &[Token]) -> Option<(Self, &[Token])> {
        let (first, rest) = Angle::leading(tokens)?;
        let separated = rest.strip_prefix(&[Token::Separator]);
        let (second, rest) = Angle::leading(separated.unwrap_or(rest))?;
        // The letter of `48.5 E 2.3` could belong to either number.
        let stray_letter = first.hemisphere.is_some() && second.hemisphere.is_none();
        (separated.is_some() || !stray_letter).then_some((Self(first, second), rest))
    }

    /// Hemisphere letters settle the order; without them `order` does.
    pub fn read(self, order: Order) -> Result<Readings, ReadError> {
        let Self(first, second) = self;
        match (first.axis(), second.axis()) {
            (None, None) => order.read([first.value()?, second.value()?], self.notation()),
            (Some(Axis::Latitude), Some(Axis::Latitude)) => {
                Err(ReadError::new("two latitudes; mark the longitude with E or W"))
            }
            (Some(Axis::Longitude), Some(Axis::Longitude)) => {
                Err(ReadError::new("two longitudes; mark the latitude with N or S"))
            }
            (Some(Axis::Latitude), _) | (_, Some(Axis::Longitude)) => self.read_lettered(),
            _ => Self(second, first).read_lettered(),
        }
    }

    fn notation(self) -> &'static str {
        let finer = self.1.seconds.is_some() || self.0.is_decimal();
        if finer { self.1.notation() } else { self.0.notation() }
    }

    /// For a pair with its latitude first.
    fn read_lettered(self) -> Result<Readings, ReadError> {
        let Self(mut lat, mut lon) = self;
        match (lat.degrees.whole_digits, lon.degrees.whole_digits) {
            (3..=4, 4..=5) | (4, 3) | (6, 6..=7) if lat.axis().and(lon.axis()).is_some() => {
                lat = lat.unpacked();
                lon = lon.unpacked();
            }
            (5.., 5..) => {
                return Err(ReadError::new(
                    "metres and not degrees; put the UTM zone first, or give the CRS",
                ));
            }
            _ => {}
        }
        let notation = Self(lat, lon).notation();
        let position = LatLon::new(lat.value()?, lon.value()?).map_err(ReadError::out_of_range)?;
        let mirrored = |north: f64, east: f64, how: &str| {
            let position = LatLon::wrapping(position.lat() * north, position.lon() * east);
            Reading::new(position, format!("{notation}, {how}"))
        };
        let mut readings = Readings::from(Reading::new(position, notation));
        if lat.repeats_its_sign() || lon.repeats_its_sign() {
            let [north, east] = [lat, lon].map(|a| if a.repeats_its_sign() { -1.0 } else { 1.0 });
            let doubt = "read the minus sign as repeating S or W, not as cancelling it";
            readings = readings.or([mirrored(north, east, "minus cancelling the letter")], doubt);
        }
        if lon.hemisphere == Some(Hemisphere::LetterO) {
            let doubt = "read O as west (oeste, ouest); in German it is east";
            readings = readings.or([mirrored(1.0, -1.0, "O as east")], doubt);
        }
        Ok(readings)
    }
}
