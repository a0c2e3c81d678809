//! Finds a position in a link that the table of sites does not cover.
//!
//! Parameters that name their axis, such as `lat=`, are trusted. For any other two numbers the
//! order is a guess, and the result carries a doubt if both orders are valid.

use super::site::with_scale;
use super::system::LinkCrs;
use super::template::{Captures, angles, first_ok, leading_number};
use super::url::Url;
use crate::notation::degrees::{Axis, Order, language};
use crate::notation::error::LinkError;
use crate::notation::normalize::{is_digits, number};
use crate::notation::{Attempt, ReadError};

/// Parameters that usually hold a marked spot.
const PIN_KEYS: &str = "destination daddr marker markers pin";
/// Parameters that hold what was searched for, which may be a position.
const QUERY_KEYS: &str = "to end coordinate pt point q query params";
/// Parameters that usually hold the centre of the map.
const VIEW_KEYS: &str = "ll center centre cp c latlng latlon lnglat lonlat loc location coords \
    coordinates pos position view map m";
/// Templates for the centre of the map that many sites share.
const VIEW_TEMPLATES: [&str; 7] = [
    "/*@{lat},{lon},{z}",
    "#*@{lat},{lon},{z}",
    "map={z}/{lat}/{lon}",
    "loc={z}/{lat}/{lon}",
    "#{z}/{lat}/{lon}",
    "#/{z}/{lat}/{lon}",
    "#{lat},{lon},{z}",
];
/// The prefixes and suffixes that make `lat` and `lon` the keys of a pin, as in `mlat` or `lat_to`.
const PIN_AFFIXES: [&str; 10] =
    ["m", "marker", "pin", "point", "to", "dest", "destination", "end", "d", "e"];
/// The prefixes and suffixes that make `lat` and `lon` the keys of the map's centre.
const VIEW_AFFIXES: [&str; 5] = ["", "center", "centre", "c", "map"];

/// Reads a pin whose parameters name their axes, such as `mlat=…&mlon=…`.
pub fn named_pin(url: &Url) -> Attempt {
    PIN_AFFIXES.iter().find_map(|word| named_axes(url, |rest| rest == *word))
}

/// Reads a map centre whose parameters name their axes, such as `lat=…&lon=…`, or `x=…&y=…` with a
/// CRS.
pub fn named_view(url: &Url) -> Attempt {
    let crs = url.parameters.among(&["crs", "srs", "srid", "epsg"]).next();
    let in_crs = || {
        let value = |keys| url.parameters.among(keys).find_map(number);
        let x_y = [value(&["x", "e", "easting", "lon"])?, value(&["y", "n", "northing", "lat"])?];
        Some(LinkCrs::new(crs?).and_then(|system| system.read(x_y)))
    };
    let in_path = [
        "/*lat/{lat}/lon/{lon}",
        "/*lat/{lat}/lng/{lon}",
        "/*lon/{lon}/lat/{lat}",
        "?*lat={lat};lon={lon}",
        "/*lat={lat}/lon={lon}",
        "#*lat={lat}/lon={lon}",
    ];
    in_crs()
        .or_else(|| VIEW_AFFIXES.iter().find_map(|word| named_axes(url, |rest| rest == *word)))
        .or_else(|| {
            in_path.iter().find_map(|template| Captures::from_url(template, url)?.degrees())
        })
        .or_else(|| named_in_other_language(url))
}

/// Reads two parameters whose keys are labels in another language, such as `breite` and `laenge`.
fn named_in_other_language(url: &Url) -> Attempt {
    let degrees = |axis| {
        let key = url.parameters.keys().find(|key| language::axis_of(key) == Some(axis))?;
        number(&url.parameters.get(key)?.replace(',', "."))
    };
    let lat_lon = [degrees(Axis::Latitude)?, degrees(Axis::Longitude)?];
    // In many languages these words also mean width and length, which are usually whole numbers.
    if lat_lon.iter().all(|value| value.fract() == 0.0) {
        return None;
    }
    Order::LatitudeFirst.read(lat_lon, "link").ok().map(Ok)
}

/// Reads two parameters whose keys differ only in their axis, such as `markerLat` and `markerLng`.
/// `accepts` is asked about the rest of the key, here "marker".
fn named_axes(url: &Url, accepts: impl Fn(&str) -> bool) -> Attempt {
    let angle = |key: &str| number(&url.parameters.get(key)?.replace(',', "."));
    url.parameters.keys().find_map(|key| {
        let (before, after) = key.split_once("latitude").or(key.split_once("lat"))?;
        let affix = format!("{before}{after}");
        if !accepts(affix.trim_matches(['_', '-', '.', '[', ']'])) {
            return None;
        }
        let lon_keys = ["lon", "lng", "long", "longitude"].map(|lon| [before, lon, after].concat());
        let lon_key = lon_keys.iter().find(|key| url.parameters.get(key).is_some())?;
        let Some(lat_lon) = angle(key).zip(angle(lon_key)).map(<[f64; 2]>::from) else {
            // The values are not plain numbers, but they may have minutes and hemisphere letters.
            let both = format!("{}, {}", url.parameters.get(key)?, url.parameters.get(lon_key)?);
            return Captures { pair: angles(&both), ..Captures::default() }.degrees();
        };
        Some(if lat_lon.iter().all(|value| value.abs() > 360.0) {
            Err(unknown_system_error())
        } else {
            Order::LatitudeFirst.read(lat_lon, "link")
        })
    })
}

/// Reads a position in one of the `PIN_KEYS`. Here and below, `longitude_first` says which order is
/// likelier on the link's site.
pub fn pin(url: &Url, longitude_first: bool) -> Attempt {
    by_keys(PIN_KEYS, url, longitude_first)
}

/// Reads a position in one of the `QUERY_KEYS`.
pub fn searched_position(url: &Url, longitude_first: bool) -> Attempt {
    by_keys(QUERY_KEYS, url, longitude_first)
}

/// Reads the map's centre by one of the `VIEW_TEMPLATES`, or else from one of the `VIEW_KEYS`.
pub fn view(url: &Url, longitude_first: bool) -> Attempt {
    let by_template =
        |template: &&str| either_order(&Captures::from_url(template, url)?, longitude_first);
    if starts_with_zoom(&url.fragment) {
        return by_template(&"#{z},{lat},{lon}");
    }
    first_ok(VIEW_TEMPLATES.iter().filter_map(by_template))
        .or_else(|| by_keys(VIEW_KEYS, url, longitude_first))
}

/// Reads the first of the space-separated `keys` whose value is a valid position.
fn by_keys(keys: &str, url: &Url, longitude_first: bool) -> Attempt {
    keys.split_whitespace().filter(|key| url.parameters.get(key).is_some()).find_map(|key| {
        let has_zoom_first = starts_with_zoom(url.parameters.last(key)?);
        let with_commas = if has_zoom_first { "{z},{lat},{lon}" } else { "{lat},{lon},{z}" };
        let captures = [with_commas, "{z}/{lat}/{lon}", "{pair}"]
            .iter()
            .find_map(|pattern| Captures::from_url(&format!("{key}={pattern}"), url))?;
        // A camera's zoom, tilt and heading, as Naver writes them, are no position.
        if url.parameters.get(key)?.contains(",0,0,0") && captures.lon == Some(0.0) {
            return None;
        }
        match key {
            "latlng" | "latlon" => captures.degrees(),
            "lnglat" | "lonlat" => captures.swapped_degrees(),
            _ => either_order(&captures, longitude_first),
        }
        .filter(Result::is_ok)
    })
}

/// Whether the text is a list of a whole number and then two with decimals, as in `12,48.5,2.25`.
fn starts_with_zoom(list: &str) -> bool {
    let is_decimal = |text: &str| text.contains('.') && number(text).is_some();
    match list.split(',').collect::<Vec<_>>()[..] {
        [zoom, first, second] => is_digits(zoom) && is_decimal(first) && is_decimal(second),
        _ => false,
    }
}

/// The last resort: reads any two numbers in the link that could be a position.
pub fn anywhere(url: &Url, longitude_first: bool) -> Attempt {
    // `either_order` takes the first number from `{lat}` and the second from `{lon}`. Here the
    // first is x, which is likelier to be the longitude.
    let x_y = ["x={lat}&y={lon}", "#*x={lat}/y={lon}"];
    if let Some(captures) = x_y.iter().find_map(|template| Captures::from_url(template, url)) {
        return either_order(&captures, true);
    }
    if let Some(Ok(readings)) = named_axes(url, |_| true) {
        return Some(Ok(
            readings.with_doubt("the link's position may not be its pin or its centre")
        ));
    }
    // A DOI, as in 10.1016/12.345, has the shape of a position.
    if url.is_on("doi.org") || url.path.contains("/doi/") {
        return None;
    }
    let text = format!("{}?{}#{}", url.path, url.query, url.fragment);
    // If both orders give the same result, hemisphere letters have decided the order.
    let is_lettered = |captures: &Captures| captures.degrees() == captures.swapped_degrees();
    let lettered =
        ["/{pair}", "/*/{pair}"].iter().find_map(|template| Captures::from_url(template, url));
    if let Some(captures) = lettered.filter(is_lettered) {
        return captures.degrees();
    }
    let found = first_ok(
        decimal_pairs(&text).filter_map(|captures| either_order(&captures, longitude_first)),
    )?;
    Some(found.map(|readings| {
        // Numbers are a weaker sign of a position if the link has no comma to join them.
        let needs_doubt = readings.doubt.is_none() && !text.contains(',');
        readings.with_doubt_if(needs_doubt, "read two numbers in the link as a position")
    }))
}

/// Pairs of adjacent numbers that both have decimals, which versions, dates and ids seldom do.
/// Numbers that are not separated by a comma need three decimals.
fn decimal_pairs(text: &str) -> impl Iterator<Item = Captures> {
    let decimal = |text| {
        let (value, rest) = leading_number(text)?;
        let (_, decimals) = text[..text.len() - rest.len()].split_once('.')?;
        Some((value, decimals.len(), rest))
    };
    let starts =
        text.match_indices(['/', '?', '#', '=', '@', ':', '(', '[', '|', ',', ';', '~', '_']);
    starts.filter_map(move |(mark, _)| {
        let (first, first_decimals, rest) = decimal(&text[mark + 1..])?;
        let after_mark = rest.strip_prefix([',', ';', '~', '_', '/', ' ', '|', '!', ':'])?;
        let (second, second_decimals, after) = decimal(after_mark.trim_start())?;
        let min_decimals = if rest.starts_with(',') { 1 } else { 3 };
        let is_pair = first_decimals.min(second_decimals) >= min_decimals
            && !after.starts_with(char::is_alphabetic);
        is_pair.then(|| Captures { lat: Some(first), lon: Some(second), ..Captures::default() })
    })
}

/// Reads two numbers in both orders, with `longitude_first` saying which is likelier. Their ranges
/// or hemisphere letters may leave only one order.
fn either_order(captures: &Captures, longitude_first: bool) -> Attempt {
    let degrees =
        |swapped: bool| if swapped { captures.swapped_degrees() } else { captures.degrees() };
    let read_in_order = |swapped: bool| {
        let name = if swapped { "map link, longitude first" } else { "map link" };
        Some(degrees(swapped)?.ok()?.with_notation(name))
    };
    let readings = match (read_in_order(longitude_first), read_in_order(!longitude_first)) {
        // A doubt here means a strained reading, such as a longitude above 180.
        (Some(likelier), Some(other)) if likelier.doubt.is_some() && other.doubt.is_none() => other,
        (Some(likelier), Some(other)) if other.doubt.is_none() => {
            let first = if longitude_first { "longitude" } else { "latitude" };
            let doubt = format!("the link does not say which number is which; read {first} first");
            likelier.with_alternatives([other.best], &doubt)
        }
        (Some(only), _) | (_, Some(only)) => only,
        (None, None) if captures.lat?.abs().min(captures.lon?.abs()) > 360.0 => {
            return Some(Err(unknown_system_error()));
        }
        // Neither order is valid, so report the error of the likelier one.
        (None, None) => return degrees(longitude_first),
    };
    Some(Ok(with_scale(readings, captures.scale)))
}

/// The error for projected coordinates in a link that names no CRS.
pub fn unknown_system_error() -> ReadError {
    ReadError::new(LinkError::UnnamedSystem)
}
