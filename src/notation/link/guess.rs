//! Links that the table of sites does not cover: named axes are obeyed, and the rest is a guess.

use super::form::{Fields, angles, first_sound, leading_number};
use super::site::scaled;
use super::system::Named;
use super::url::Url;
use crate::notation::degrees::Order;
use crate::notation::tidy::number;
use crate::notation::{Attempt, ReadError};

const PIN_KEYS: &str = "destination daddr marker markers pin";
const QUERY_KEYS: &str = "to end coordinate pt point q query params";
const VIEW_KEYS: &str = "ll center centre cp c latlng latlon lnglat lonlat loc location coords \
    coordinates pos position view map m";
const VIEWS: [&str; 7] = [
    "/*@{lat},{lon},{z}",
    "#*@{lat},{lon},{z}",
    "map={z}/{lat}/{lon}",
    "loc={z}/{lat}/{lon}",
    "#{z}/{lat}/{lon}",
    "#/{z}/{lat}/{lon}",
    "#{lat},{lon},{z}",
];
/// What may stand beside `lat` and `lon` in the keys of a pin, as in `mlat` or `lat_to`.
const PIN_WORDS: [&str; 10] =
    ["m", "marker", "pin", "point", "to", "dest", "destination", "end", "d", "e"];
const VIEW_WORDS: [&str; 5] = ["", "center", "centre", "c", "map"];

/// `mlat=…&mlon=…` and the like.
pub fn named_pin(url: &Url) -> Attempt {
    PIN_WORDS.iter().find_map(|word| named_axes(url, |rest| rest == *word))
}

/// `lat=…&lon=…` and the like, or `x=…&y=…` with a CRS.
pub fn named_view(url: &Url) -> Attempt {
    let crs = url.parameters.among(&["crs", "srs", "srid", "epsg"]).next();
    let in_crs = || {
        let value = |keys| url.parameters.among(keys).find_map(number);
        let x_y = [value(&["x", "e", "easting", "lon"])?, value(&["y", "n", "northing", "lat"])?];
        Some(Named::new(crs?).and_then(|system| system.read(x_y)))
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
        .or_else(|| VIEW_WORDS.iter().find_map(|word| named_axes(url, |rest| rest == *word)))
        .or_else(|| in_path.iter().find_map(|form| Fields::of(form, url)?.degrees(false)))
}

/// Two keys that differ only in their axis, where `accepts` takes the rest of the key.
fn named_axes(url: &Url, accepts: impl Fn(&str) -> bool) -> Attempt {
    let angle = |key: &str| number(&url.parameters.get(key)?.replace(',', "."));
    url.parameters.keys().find_map(|key| {
        let (before, after) = key.split_once("latitude").or(key.split_once("lat"))?;
        accepts(format!("{before}{after}").trim_matches(['_', '-', '.', '[', ']'])).then_some(())?;
        let lon_keys = ["lon", "lng", "long", "longitude"].map(|lon| [before, lon, after].concat());
        let lon_key = lon_keys.iter().find(|key| url.parameters.get(key).is_some())?;
        let Some(lat_lon) = angle(key).zip(angle(lon_key)).map(<[f64; 2]>::from) else {
            // They may have minutes and hemispheres.
            let both = format!("{}, {}", url.parameters.get(key)?, url.parameters.get(lon_key)?);
            return Fields { pair: angles(&both), ..Fields::default() }.degrees(false);
        };
        Some(if lat_lon.iter().all(|value| value.abs() > 360.0) {
            Err(unknown_system())
        } else {
            Order::LatitudeFirst.read(lat_lon, "link")
        })
    })
}

pub fn pin(url: &Url, longitude_first: bool) -> Attempt {
    by_keys(PIN_KEYS, url, longitude_first)
}

pub fn asked_for(url: &Url, longitude_first: bool) -> Attempt {
    by_keys(QUERY_KEYS, url, longitude_first)
}

pub fn view(url: &Url, longitude_first: bool) -> Attempt {
    let by_form = |form: &&str| either_order(&Fields::of(form, url)?, longitude_first);
    first_sound(VIEWS.iter().filter_map(by_form))
        .or_else(|| by_keys(VIEW_KEYS, url, longitude_first))
}

fn by_keys(keys: &str, url: &Url, longitude_first: bool) -> Attempt {
    keys.split_whitespace().filter(|key| url.parameters.get(key).is_some()).find_map(|key| {
        let fields = ["{lat},{lon},{z}", "{pair}"]
            .iter()
            .find_map(|pattern| Fields::of(&format!("{key}={pattern}"), url))?;
        // A camera's zoom, tilt and heading, as Naver writes them, are no position.
        if url.parameters.get(key)?.contains(",0,0,0") && fields.lon == Some(0.0) {
            return None;
        }
        match key {
            "latlng" | "latlon" => fields.degrees(false),
            "lnglat" | "lonlat" => fields.degrees(true),
            _ => either_order(&fields, longitude_first),
        }
        .filter(Result::is_ok)
    })
}

/// The last resort: any two numbers that could be a position.
pub fn anywhere(url: &Url, longitude_first: bool) -> Attempt {
    let x_y = ["x={lat}&y={lon}", "#*x={lat}/y={lon}"];
    if let Some(fields) = x_y.iter().find_map(|form| Fields::of(form, url)) {
        return either_order(&fields, true);
    }
    if let Some(Ok(readings)) = named_axes(url, |_| true) {
        return Some(Ok(readings.doubting("the link's position may not be its pin or its centre")));
    }
    // A DOI, as in 10.1016/12.345, has the shape of a position.
    if url.is_on("doi.org") || url.path.contains("/doi/") {
        return None;
    }
    let text = format!("{}?{}#{}", url.path, url.query, url.fragment);
    let is_lettered = |fields: &Fields| fields.degrees(false) == fields.degrees(true);
    let lettered = ["/{pair}", "/*/{pair}"].iter().find_map(|form| Fields::of(form, url));
    if let Some(fields) = lettered.filter(is_lettered) {
        return fields.degrees(false);
    }
    let found = first_sound(
        decimal_pairs(&text).filter_map(|fields| either_order(&fields, longitude_first)),
    )?;
    Some(found.map(|readings| match readings.doubt {
        Some(_) => readings,
        None if text.contains(',') => readings,
        None => readings.doubting("read two numbers in the link as a position"),
    }))
}

/// Neighbouring numbers that both have decimals, which versions, dates and ids seldom do.
fn decimal_pairs(text: &str) -> impl Iterator<Item = Fields> {
    let decimal = |text| {
        let (value, rest) = leading_number(text)?;
        let (_, decimals) = text[..text.len() - rest.len()].split_once('.')?;
        Some((value, decimals.len(), rest))
    };
    let starts =
        text.match_indices(['/', '?', '#', '=', '@', ':', '(', '[', '|', ',', ';', '~', '_']);
    starts.filter_map(move |(at, _)| {
        let (first, first_decimals, rest) = decimal(&text[at + 1..])?;
        let after_mark = rest.strip_prefix([',', ';', '~', '_', '/', ' ', '|', '!', ':'])?;
        let (second, second_decimals, after) = decimal(after_mark.trim_start())?;
        let needed = if rest.starts_with(',') { 1 } else { 3 };
        let is_pair = first_decimals.min(second_decimals) >= needed
            && !after.starts_with(char::is_alphabetic);
        is_pair.then(|| Fields { lat: Some(first), lon: Some(second), ..Fields::default() })
    })
}

/// Both readings of two numbers, unless their sizes or letters leave only one.
fn either_order(fields: &Fields, longitude_first: bool) -> Attempt {
    let sound = |swapped: bool| {
        let name = if swapped { "map link, longitude first" } else { "map link" };
        Some(fields.degrees(swapped)?.ok()?.named(name))
    };
    let readings = match (sound(longitude_first), sound(!longitude_first)) {
        (Some(likelier), Some(other)) if likelier.doubt.is_some() && other.doubt.is_none() => other,
        (Some(likelier), Some(other)) if other.doubt.is_none() => {
            let first = if longitude_first { "longitude" } else { "latitude" };
            let doubt = format!("the link does not say which number is which; read {first} first");
            likelier.or([other.best], &doubt)
        }
        (Some(only), _) | (_, Some(only)) => only,
        (None, None) if fields.lat?.abs().min(fields.lon?.abs()) > 360.0 => {
            return Some(Err(unknown_system()));
        }
        (None, None) => return fields.degrees(longitude_first),
    };
    Some(Ok(scaled(readings, fields.scale)))
}

pub fn unknown_system() -> ReadError {
    ReadError::new(
        "the link's coordinates are not degrees, and it does not name their system; \
         write them as SRID=N;POINT(x y)",
    )
}
