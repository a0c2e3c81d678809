//! Text to position and back.

use crate::coords::LatLon;

/// Reads decimal `LAT,LON`.
pub(crate) fn read_decimal(text: &str) -> Result<LatLon, String> {
    let numbers = text.split([',', ' ']).filter(|part| !part.is_empty()).map(str::parse);
    match numbers.collect::<Result<Vec<f64>, _>>().as_deref() {
        Ok(&[lat, lon]) => LatLon::new(lat, lon).map_err(|error| error.to_string()),
        _ => Err("not a position; write LAT,LON, as in 48.858,2.340".into()),
    }
}
