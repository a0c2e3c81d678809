//! Reads coordinate systems that are given by a name, a URN, a URL or an Esri code.

use super::Described;

const WGS84_CODE: u32 = 4326;
pub(super) const WEB_MERCATOR_CODE: u32 = 3857;
/// Older and unofficial codes for Web Mercator.
const WEB_MERCATOR_ALIASES: [u32; 3] = [102_100, 102_113, 900_913];

/// The most common Esri codes, with the parameters that PROJ has for them.
const ESRI: [(u32, &str); 11] = [
    (54004, "+proj=merc +datum=WGS84"),
    (54008, "+proj=sinu +datum=WGS84"),
    (54009, "+proj=moll +datum=WGS84"),
    (54034, "+proj=cea +lat_ts=0 +datum=WGS84"),
    (102001, "+proj=aea +lat_0=40 +lon_0=-96 +lat_1=50 +lat_2=70 +datum=NAD83"),
    (102003, "+proj=aea +lat_0=37.5 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +datum=NAD83"),
    (102004, "+proj=lcc +lat_0=39 +lon_0=-96 +lat_1=33 +lat_2=45 +datum=NAD83"),
    (102008, "+proj=aea +lat_0=40 +lon_0=-96 +lat_1=20 +lat_2=60 +datum=NAD83"),
    (102009, "+proj=lcc +lat_0=40 +lon_0=-96 +lat_1=20 +lat_2=60 +datum=NAD83"),
    (102022, "+proj=aea +lat_0=0 +lon_0=25 +lat_1=20 +lat_2=-23 +datum=WGS84"),
    (102039, "+proj=aea +lat_0=23 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +datum=NAD83"),
];

/// Reads identifiers such as `CRS84`, `ESRI:54009`, `urn:ogc:def:crs:EPSG::27700` and
/// `http://www.opengis.net/def/crs/EPSG/0/27700`. Returns `None` for any other text.
pub(super) fn read(text: &str) -> Option<Result<Described, String>> {
    let lower = text.to_ascii_lowercase().replace([' ', '-', '_'], "");
    let words: Vec<_> = lower.split([':', '/', '#']).filter(|word| !word.is_empty()).collect();
    let has_authority = |authority: &str| words.iter().any(|word| word.starts_with(authority));
    let last = *words.last()?;
    let Ok(code) = last.parse::<u32>() else {
        let is_wgs84 = ["crs84", "crs84h", "wgs84", "wgs1984"].contains(&last);
        return is_wgs84.then_some(Ok(Described::Code(WGS84_CODE)));
    };
    if code == 84 && words[0] == "crs" {
        Some(Ok(Described::Code(WGS84_CODE)))
    } else if WEB_MERCATOR_ALIASES.contains(&code) && words.len() <= 2 {
        Some(Ok(Described::Code(WEB_MERCATOR_CODE)))
    } else if has_authority("esri") {
        Some(from_esri_code(code))
    } else if has_authority("epsg") {
        Some(Ok(Described::Code(code)))
    } else {
        None
    }
}

fn from_esri_code(code: u32) -> Result<Described, String> {
    match ESRI.iter().find(|(known, _)| *known == code) {
        Some((_, definition)) => Ok(Described::ProjString((*definition).into())),
        None => Err(format!("unknown code ESRI:{code}; give its .prj file")),
    }
}

/// Whether a name means Web Mercator. That system must be recognised by name, because its
/// descriptions state an ellipsoid although its formulas use a sphere.
pub(super) fn is_web_mercator(name: &str) -> bool {
    let name = name.to_ascii_lowercase().replace([' ', '-', '_'], "");
    name.contains("webmercator") || name.contains("pseudomercator")
}
