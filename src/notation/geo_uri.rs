//! `geo:` URIs (RFC 5870), with the `z` and `q` parameters that Android adds.

use super::ReadError;
use super::degrees::Order;
use super::interpret::{Meaning, interpret_query};
use super::link::Parameters;
use super::tidy::{number, numbers};

pub(super) fn read(text: &str) -> Option<Result<Meaning, ReadError>> {
    let lower = text.to_ascii_lowercase();
    let (start, scheme) = lower.match_indices("geo:").find(|&(at, scheme)| {
        let path = lower[at + scheme.len()..].trim_start_matches([' ', '/']);
        !lower[..at].ends_with(char::is_alphanumeric)
            && path.starts_with(|c: char| c.is_ascii_digit() || "+-?".contains(c))
    })?;
    let uri = text[start + scheme.len()..].trim_start_matches([' ', '/']);
    // Alone, it may have been typed with spaces; in a sentence a space ends it.
    let ends: &[char] = if start == 0 { &[] } else { &[' ', '"', '<', '>'] };
    let uri = uri.split(ends).next()?.trim_end_matches(['.', ',', ')']);
    let (path, query) = uri.split_once('?').unwrap_or((uri, ""));
    let (coordinates, options) = path.split_once(';').unwrap_or((path, ""));
    let options = Parameters::new(&options.replace(';', "&"));
    if options.get("crs").is_some_and(|crs| !crs.eq_ignore_ascii_case("wgs84")) {
        return Some(Err(ReadError::new(
            "a geo: URI is read only with crs=wgs84; convert it first",
        )));
    }
    let query = Parameters::new(query);
    let pair = match numbers(coordinates.split(',')).as_deref() {
        Some(&[lat, lon] | &[lat, lon, _]) => Some([lat, lon]),
        _ => None,
    };
    let meaning = match (pair, query.get("q").map(interpret_query)) {
        // 0,0 only fills the place of the coordinates when `q` says where to go.
        (Some([0.0, 0.0]) | None, Some(meaning)) => meaning,
        (_, Some(Ok(pin @ Meaning::Position(_)))) => Ok(pin),
        (Some(pair), _) => Order::LatitudeFirst.read(pair, "geo: URI").map(Meaning::Position),
        // Perhaps `geo:` was only a label in a line that another reader can take.
        (None, None) if start > 0 || uri.contains(' ') => return None,
        (None, None) => Err(ReadError::new("a geo: URI needs two numbers, as in geo:48.858,2.340")),
    };
    let zoom = query.get("z").and_then(number);
    Some(meaning.map(|meaning| meaning.map(|readings| readings.named("geo: URI").at_zoom(zoom))))
}
