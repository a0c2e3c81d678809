//! Parses `geo:` URIs (RFC 5870), with the `z` and `q` parameters that Android adds, and Android's
//! `google.navigation:` and `google.streetview:` URIs.

use super::degrees::{self, Order};
use super::error::LinkError;
use super::link::{Parameters, Target, angles};
use super::normalize::{number, numbers};
use super::{ReadError, china};
use crate::coords::LatLon;

const SCHEMES: [&str; 3] = ["geo:", "google.navigation:", "google.streetview:"];

/// Finds a URI anywhere in the text, and returns the position or the search that it stands for.
pub(super) fn read(text: &str) -> Option<Result<Target, ReadError>> {
    let (start, scheme) = find_scheme(text)?;
    let is_within_text = start > 0;
    let uri = cut_at_end(&text[start + scheme.len()..], is_within_text);
    // Apps also write `&` for `?`, and Android's own schemes have a query only.
    let (path, query) = match scheme {
        "geo:" => uri.split_once(['?', '&']).unwrap_or((uri, "")),
        _ => ("", uri),
    };
    let (coordinates, options) = path.split_once(';').unwrap_or((path, ""));
    let options = Parameters::new(&options.replace(';', "&"));
    let to_wgs84 = match datum_conversion(options.get("crs").unwrap_or("wgs84")) {
        Ok(conversion) => conversion,
        Err(error) => return Some(Err(error)),
    };
    let query = Parameters::new(&query.replace('?', "&"));
    let pair = lat_and_lon(coordinates);
    let zoom = query.among(&["z", "zoom"]).next().or(options.get("z")).and_then(number);
    let search = query.among(&["q", "cbll", "ll"]).next();
    // The search text may itself be a position, as in `q=48.5,2.25(Camp)` or `q=Camp@48.5,2.25`.
    let pin = search.and_then(|text| {
        degrees::read(&angles(text.rsplit('@').next()?)?, Order::LatitudeFirst)?.ok()
    });
    let readings = match (pin, pair, search) {
        (Some(pin), ..) => Ok(pin),
        // 0,0 is only a placeholder when `q` says where to go.
        (_, Some([0.0, 0.0]) | None, Some(text)) => {
            return Some(Ok(Target::Search { text: text.to_owned(), zoom }));
        }
        (_, Some(pair), _) => Order::LatitudeFirst.read(pair, "geo: URI"),
        // `geo:` may have been only a label, in a line that another parser can read.
        _ if is_within_text || uri.contains(' ') => return None,
        _ => Err(ReadError::new(LinkError::GeoUriNumbers)),
    };
    Some(readings.map(|mut readings| {
        readings.best.position = to_wgs84(readings.best.position);
        Target::Position(readings.with_notation("geo: URI").at_zoom(zoom))
    }))
}

/// The URI's part of the text after its scheme. A URI at the start of the text may have been typed
/// with spaces, but within a sentence a space ends it.
fn cut_at_end(after_scheme: &str, is_within_text: bool) -> &str {
    let uri = after_scheme.trim_start_matches([' ', '/']);
    let end = if is_within_text { uri.find([' ', '"', '<', '>']) } else { None };
    uri[..end.unwrap_or(uri.len())].trim_end_matches(['.', ',', ')'])
}

/// Parses `lat,lon`. A height and a label in brackets may follow, and are ignored.
fn lat_and_lon(coordinates: &str) -> Option<[f64; 2]> {
    let unlabelled = coordinates.split('(').next()?;
    let decoded = unlabelled.replace("%2C", ",").replace("%2c", ",").replace("%20", "");
    match numbers(decoded.split(','))?[..] {
        [lat, lon] | [lat, lon, _] => Some([lat, lon]),
        _ => None,
    }
}

/// The function that converts to WGS 84 from the datum that the URI's `crs` option names.
fn datum_conversion(crs: &str) -> Result<fn(LatLon) -> LatLon, ReadError> {
    match &*crs.to_ascii_lowercase().replace('-', "") {
        "wgs84" | "epsg:4326" => Ok(|position| position),
        "gcj02" => Ok(china::from_gcj02),
        "bd09" => Ok(china::from_bd09),
        _ => Err(ReadError::new(LinkError::GeoUriCrs)),
    }
}

/// The offset and the name of a scheme that starts a word. `geo:` counts only if a number or a
/// query follows it.
fn find_scheme(text: &str) -> Option<(usize, &'static str)> {
    let lower = text.to_ascii_lowercase();
    SCHEMES.into_iter().find_map(|scheme| {
        let (start, _) = lower.match_indices(scheme).find(|&(start, _)| {
            let starts_word = !lower[..start].ends_with(char::is_alphanumeric);
            let path = lower[start + scheme.len()..].trim_start_matches([' ', '/']);
            let has_value = path.starts_with(|c: char| c.is_ascii_digit() || "+-.?".contains(c));
            starts_word && (scheme != "geo:" || has_value)
        })?;
        Some((start, scheme))
    })
}
