//! `geo:` URIs (RFC 5870), with the `z` and `q` parameters that Android adds.

use super::degrees::{self, Order};
use super::link::{Parameters, Target, angles};
use super::tidy::{number, numbers};
use super::{ReadError, china};

pub(super) fn read(text: &str) -> Option<Result<Target, ReadError>> {
    let lower = text.to_ascii_lowercase();
    let schemes = ["geo:", "google.navigation:", "google.streetview:"];
    let (start, scheme) =
        schemes.iter().flat_map(|scheme| lower.match_indices(scheme)).find(|&(at, scheme)| {
            let path = lower[at + scheme.len()..].trim_start_matches([' ', '/']);
            !lower[..at].ends_with(char::is_alphanumeric)
                && (scheme != "geo:"
                    || path.starts_with(|c: char| c.is_ascii_digit() || "+-.?".contains(c)))
        })?;
    let uri = text[start + scheme.len()..].trim_start_matches([' ', '/']);
    // Alone, it may have been typed with spaces; in a sentence a space ends it.
    let ends: &[char] = if start == 0 { &[] } else { &[' ', '"', '<', '>'] };
    let uri = uri.split(ends).next()?.trim_end_matches(['.', ',', ')']);
    // Apps also write `&` for `?`, and Android's own schemes have a query only.
    let (path, query) = match scheme {
        "geo:" => uri.split_once(['?', '&']).unwrap_or((uri, "")),
        _ => ("", uri),
    };
    let (coordinates, options) = path.split_once(';').unwrap_or((path, ""));
    let options = Parameters::new(&options.replace(';', "&"));
    let crs = options.get("crs").unwrap_or("wgs84").to_ascii_lowercase().replace('-', "");
    let to_wgs84 = match &*crs {
        "wgs84" | "epsg:4326" => |position| position,
        "gcj02" => china::from_gcj02,
        "bd09" => china::from_bd09,
        _ => {
            let cause = "a geo: URI is read only with crs=wgs84, gcj02 or bd09; convert it first";
            return Some(Err(ReadError::new(cause)));
        }
    };
    let query = Parameters::new(&query.replace('?', "&"));
    let coordinates =
        coordinates.split('(').next()?.replace("%2C", ",").replace("%2c", ",").replace("%20", "");
    let pair = match numbers(coordinates.split(',')).as_deref() {
        Some(&[lat, lon] | &[lat, lon, _]) => Some([lat, lon]),
        _ => None,
    };
    let zoom = query.among(&["z", "zoom"]).next().or(options.get("z")).and_then(number);
    let search = query.among(&["q", "cbll", "ll"]).next();
    let pin = search.and_then(|text| {
        degrees::read(&angles(text.rsplit('@').next()?)?, Order::LatitudeFirst)?.ok()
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
    Some(readings.map(|mut readings| {
        readings.best.position = to_wgs84(readings.best.position);
        Target::Position(readings.named("geo: URI").at_zoom(zoom))
    }))
}
