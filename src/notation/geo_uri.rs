//! `geo:` URIs (RFC 5870), with the `z` and `q` parameters that Android adds.

use super::ReadError;
use super::degrees::{self, Order};
use super::link::{Parameters, Target};
use super::tidy::{number, numbers, tidy};

pub(super) fn read(text: &str) -> Option<Result<Target, ReadError>> {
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
    let zoom = query.get("z").and_then(number);
    let search = query.get("q");
    let pin = search.and_then(|text| {
        degrees::read(tidy(text.split('(').next()?).ok()?.as_str(), Order::LatitudeFirst)?.ok()
    });
    let readings = match (pin, pair, search) {
        (Some(pin), ..) => Ok(pin),
        // 0,0 only fills the place of the coordinates when `q` says where to go.
        (_, Some([0.0, 0.0]) | None, Some(text)) => {
            return Some(Ok(Target::Search { text: text.to_owned(), zoom }));
        }
        (_, Some(pair), _) => Order::LatitudeFirst.read(pair, "geo: URI"),
        // Perhaps `geo:` was only a label in a line that another reader can take.
        _ if start > 0 || uri.contains(' ') => return None,
        _ => Err(ReadError::new("a geo: URI needs two numbers, as in geo:48.858,2.340")),
    };
    Some(readings.map(|readings| Target::Position(readings.named("geo: URI").at_zoom(zoom))))
}
