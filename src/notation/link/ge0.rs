//! Decodes the short "ge0" codes of Organic Maps and related apps, as in
//! `https://omaps.app/8wAAAAAAAA/Name`.

use super::url::Url;
use crate::coords::LatLon;
use crate::notation::{Attempt, Reading, Readings};

const ALPHABET: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
/// One character for the zoom and nine for the position.
const LENGTH: usize = 10;
/// The nine characters hold six bits each, which belong alternately to the latitude and the
/// longitude.
const BITS_PER_AXIS: u32 = 27;

pub fn pin(url: &Url) -> Attempt {
    // After the app's own scheme, the code stands where a host would.
    let after_scheme = url.whole.split_once("://").map_or(url.whole, |(_, rest)| rest);
    let code = after_scheme.split(['/', '?']).find(|part| !part.contains('.'))?;
    let value = |digit| ALPHABET.iter().position(|&known| known == digit);
    let values: Vec<_> = code.bytes().map(value).collect::<Option<_>>()?;
    if values.len() != LENGTH {
        return None;
    }
    let (zoom, digits) = values.split_first()?;
    let mut lat_lon = [0.0; 2];
    for digit in digits {
        for bit in 0..6 {
            lat_lon[bit % 2] = lat_lon[bit % 2] * 2.0 + (digit >> (5 - bit) & 1) as f64;
        }
    }
    let [lat, lon] = lat_lon.map(|steps| (steps + 0.5) / f64::from(1 << BITS_PER_AXIS));
    let reading = Reading::new(LatLon::wrapping(lat * 180.0 - 90.0, lon * 360.0 - 180.0), "link");
    // The zoom is stored in quarter levels, starting from level 4.
    Some(Ok(Readings::from(reading).at_zoom(Some(*zoom as f64 / 4.0 + 4.0))))
}
