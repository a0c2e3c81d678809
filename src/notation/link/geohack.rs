//! Reads the one spelling of GeoHack's links that its templates in the table of sites cannot.

use super::template::{Captures, angles};
use super::url::Url;
use crate::notation::Attempt;

/// Reads a position whose longitude has the letter O. GeoHack takes that for the German "Ost",
/// whatever the language of the page.
pub fn pin(url: &Url) -> Attempt {
    let params = url.parameters.get("params").or(url.segments.last().map(String::as_str))?;
    if !params.contains("_O") {
        return None;
    }
    Captures { pair: angles(&params.replace("_O", "_E")), ..Captures::default() }.degrees()
}
