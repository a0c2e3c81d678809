//! Combines two angles into a position, using their hemisphere letters to tell the axes apart.

use super::angle::Angle;
use super::order::Order;
use super::token::Token;
use crate::coords::LatLon;
use crate::notation::axis::Axis;
use crate::notation::error::DegreesError;
use crate::notation::{ReadError, Reading, Readings};

/// Two angles in the order they were written.
#[derive(Clone, Copy)]
pub struct Pair(pub Angle, pub Angle);

impl Pair {
    /// Parses the pair at the start of `tokens`, and returns it with the remaining tokens.
    pub fn leading(tokens: &[Token]) -> Option<(Self, &[Token])> {
        let (first, rest) = Angle::leading(tokens)?;
        let separated = rest.strip_prefix(&[Token::Separator]);
        let (second, rest) = Angle::leading(separated.unwrap_or(rest))?;
        // The letter of `48.5 E 2.3` could belong to either number.
        let stray_letter = first.hemisphere.is_some() && second.hemisphere.is_none();
        (separated.is_some() || !stray_letter).then_some((Self(first, second), rest))
    }

    /// Converts the pair to a position. Hemisphere letters decide which angle is the latitude;
    /// `order` applies only if there are none.
    pub fn read(self, order: Order) -> Result<Readings, ReadError> {
        let Self(first, second) = self;
        match (first.axis(), second.axis()) {
            (None, None) => order.read([first.value()?, second.value()?], self.notation()),
            (Some(Axis::Latitude), Some(Axis::Latitude)) => {
                Err(ReadError::new(DegreesError::TwoLatitudes))
            }
            (Some(Axis::Longitude), Some(Axis::Longitude)) => {
                Err(ReadError::new(DegreesError::TwoLongitudes))
            }
            (Some(Axis::Latitude), _) | (_, Some(Axis::Longitude)) => self.read_lettered(),
            _ => Self(second, first).read_lettered(),
        }
    }

    /// The name of the notation of the more detailed angle.
    fn notation(self) -> &'static str {
        let finer = self.1.seconds.is_some() || self.0.is_decimal();
        if finer { self.1.notation() } else { self.0.notation() }
    }

    /// Reads a pair that has at least one hemisphere letter and whose first angle is the latitude.
    fn read_lettered(self) -> Result<Readings, ReadError> {
        let Self(mut lat, mut lon) = self;
        match (lat.degrees.whole_digits, lon.degrees.whole_digits) {
            // Digits that are run together, as in `4830S 00215E`. Both angles need a letter.
            (3..=4, 4..=5) | (4, 3) | (6, 6..=7) if lat.axis().and(lon.axis()).is_some() => {
                lat = lat.unpacked();
                lon = lon.unpacked();
            }
            (5.., 5..) => {
                return Err(ReadError::new(DegreesError::Metres));
            }
            _ => {}
        }
        let notation = Self(lat, lon).notation();
        let position = LatLon::new(lat.value()?, lon.value()?)
            .map_err(|error| ReadError::new(DegreesError::OutOfRange(error)))?;
        let mirrored = |lat_sign: f64, lon_sign: f64, how: &str| {
            let position = LatLon::wrapping(position.lat() * lat_sign, position.lon() * lon_sign);
            Reading::new(position, format!("{notation}, {how}"))
        };
        let mut readings = Readings::from(Reading::new(position, notation));
        if lat.has_double_negative() || lon.has_double_negative() {
            let [lat_sign, lon_sign] =
                [lat, lon].map(|angle| if angle.has_double_negative() { -1.0 } else { 1.0 });
            let doubt = "read the minus sign as repeating S or W, not as cancelling it";
            readings = readings.with_alternatives(
                [mirrored(lat_sign, lon_sign, "minus cancelling the letter")],
                doubt,
            );
        }
        Ok(readings)
    }
}
