//! Which of two numbers is the latitude.

use crate::coords::EQUATOR_M;

use crate::coords::{LatLon, MercatorPoint};
use crate::notation::{ReadError, Reading, Readings};

/// What the notation says about the order of its two numbers.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    LatitudeFirst,
    LongitudeFirst,
    /// Latitude first by custom, unless the numbers rule that out.
    Customary,
    /// An array, which GeoJSON fills one way round and Leaflet the other.
    Either,
}

const EITHER_FITS: &str = "read longitude first, as in GeoJSON; either order fits";
const ONLY_SWAPPED_FITS: &str = "read longitude first, since the first number cannot be a latitude";

impl Readings {
    /// The doubt that is left for a caller who knows the order of the two numbers.
    pub(crate) fn doubt_beside_order(&self) -> Option<String> {
        let rest = self.doubt.as_ref()?.replace(EITHER_FITS, "").replace(ONLY_SWAPPED_FITS, "");
        Some(rest.trim_matches([';', ' ']).to_owned()).filter(|rest| !rest.is_empty())
    }
}

impl Order {
    pub fn read(self, numbers: [f64; 2], notation: &str) -> Result<Readings, ReadError> {
        let mut readings = self.likeliest(numbers, notation)?;
        readings.best.unordered = matches!(self, Self::Customary | Self::Either).then_some(numbers);
        Ok(readings)
    }

    fn likeliest(self, [first, second]: [f64; 2], notation: &str) -> Result<Readings, ReadError> {
        let straight = LatLon::new(first, second).map(|at| Reading::new(at, notation));
        let swapped = || {
            let read_as = format!("{notation}, longitude first");
            LatLon::new(second, first).map(|at| Reading::new(at, read_as))
        };
        match (self, straight) {
            (Self::LatitudeFirst | Self::Customary, Ok(reading)) => Ok(reading.into()),
            (Self::LatitudeFirst, _) => fixed(first, second, notation, "latitude"),
            (Self::LongitudeFirst, _) => fixed(second, first, notation, "longitude"),
            (Self::Either, Ok(straight)) => Ok(match swapped() {
                Ok(swapped) => Readings::from(swapped).or([straight], EITHER_FITS),
                Err(_) => straight.into(),
            }),
            (_, Err(_)) => match swapped() {
                Ok(swapped) => Ok(Readings::from(swapped).doubting(ONLY_SWAPPED_FITS)),
                Err(_) if first.abs().max(second.abs()) > 360.0 => {
                    Err(not_degrees([first, second]))
                }
                Err(_) if first.abs().min(second.abs()) > 90.0 => Err(ReadError::new(
                    "neither number can be a latitude, which is within -90 to 90",
                )),
                Err(_) => fixed(first, second, notation, "latitude"),
            },
        }
    }
}

fn fixed(lat: f64, lon: f64, notation: &str, leading: &str) -> Result<Readings, ReadError> {
    match LatLon::new(lat, lon) {
        Ok(position) => Ok(Reading::new(position, notation).into()),
        Err(_) if lat.abs() <= 90.0 && (180.0..=360.0).contains(&lon) => {
            let reading = Reading::new(LatLon::wrapping(lat, lon), notation);
            Ok(Readings::from(reading)
                .doubting("the longitude is above 180; read it as 0 to 360 east"))
        }
        Err(error) if LatLon::new(lon, lat).is_ok() => Err(ReadError::new(format!(
            "{error}; the {leading} comes first here, so try swapping the numbers"
        ))),
        Err(error) => Err(ReadError::out_of_range(error)),
    }
}

/// Nothing in such numbers says which system they are in, so none is assumed.
fn not_degrees(numbers: [f64; 2]) -> ReadError {
    let shown = |at: LatLon| format!("{:.5}, {:.5}", at.lat(), at.lon());
    let [lat, lon] = numbers.map(|value| {
        let minutes = value % 100.0;
        if minutes.abs() < 60.0 { (value / 100.0).trunc() + minutes / 60.0 } else { f64::NAN }
    });
    let all_large = numbers.iter().all(|value| value.abs() >= 100.0);
    match (LatLon::new(lat, lon), from_web_metres(numbers)) {
        (Ok(position), _) if all_large => ReadError::new(format!(
            "not degrees: either NMEA ddmm.mmm without its letters ({}) or metres; \
             add N/S and E/W, or give the CRS",
            shown(position)
        )),
        (_, Some(position)) if all_large => ReadError::new(format!(
            "not degrees, and no CRS is given; as Web Mercator metres it is {}; \
             write SRID=3857;POINT(x y) for that, or put the zone before UTM",
            shown(position)
        )),
        _ => ReadError::new("a number is too large for degrees; check its decimal point"),
    }
}

/// From the x and y of EPSG:3857, if they lie on its square.
pub fn from_web_metres(metres: [f64; 2]) -> Option<LatLon> {
    let [x, y] = metres.map(|value| value / EQUATOR_M);
    let on_square = x.abs() <= 0.500_001 && y.abs() <= 0.500_001;
    on_square.then(|| LatLon::from_mercator(MercatorPoint::new(0.5 + x, 0.5 - y)))
}
