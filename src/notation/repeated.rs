//! Reads one position that is given several times over, with slashes between. That is what copying
//! from Wikipedia gives: `40°25′N 3°42′O / 40.417, -3.700`.

use super::Readings;
use crate::coords::LatLon;

/// The forms may be rounded differently, at most to whole minutes.
const MAX_DIFFERENCE_DEGREES: f64 = 1.0 / 60.0;
const MAX_FORMS: usize = 4;

/// Returns the last form if it is beyond doubt and all the others can mean the same place.
pub(super) fn read(text: &str, read_form: impl Fn(&str) -> Option<Readings>) -> Option<Readings> {
    let (earlier, last) = text.rsplit_once(" / ")?;
    let earlier: Vec<&str> = earlier.split(" / ").collect();
    if earlier.len() >= MAX_FORMS {
        return None;
    }
    let readings = read_form(last).filter(|readings| readings.doubt.is_none())?;
    let agrees = |form: Readings| {
        let mut all = form.alternatives.iter().chain([&form.best]);
        all.any(|reading| is_close(reading.position, readings.best.position))
    };
    earlier.into_iter().all(|form| read_form(form).is_some_and(agrees)).then_some(readings)
}

fn is_close(one: LatLon, other: LatLon) -> bool {
    (one.lat() - other.lat()).abs().max((one.lon() - other.lon()).abs()) <= MAX_DIFFERENCE_DEGREES
}
