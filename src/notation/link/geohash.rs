//! Finds geohashes in links.

use super::url::Url;
use crate::notation::{Attempt, ReadError, Readings, grids};

/// Waze writes nine characters or so. A value much shorter than that is something else.
const MIN_WAZE_LENGTH: usize = 5;

/// Reads a geohash that the link calls one, in `?geohash=…` or `/geohash/…`, on any site.
pub fn named(url: &Url) -> Attempt {
    // `/geohash/` is also the name of many a library, whose pages hold no position.
    let in_path = || url.after(&["geohash"]).filter(|code| grids::geohash::is_evident(code));
    decode(url.parameters.get("geohash").or_else(in_path)?).filter(Result::is_ok)
}

/// Reads the geohash in Waze's `/ul/h…` or `?h=…`.
pub fn on_waze(url: &Url) -> Attempt {
    let in_parameter = url.parameters.get("h").filter(|code| code.len() >= MIN_WAZE_LENGTH);
    decode(url.path.strip_prefix("/ul/h").or(in_parameter)?.trim_end_matches('/'))
}

/// Reads a geohash that is the link's whole path.
pub fn in_path(url: &Url) -> Attempt {
    let [code] = &url.segments[..] else { return None };
    decode(code).filter(Result::is_ok)
}

fn decode(code: &str) -> Attempt {
    let result = grids::geohash::read_labelled(&format!("geohash:{code}"))?;
    Some(result.map(Readings::from).map_err(ReadError::new))
}
