//! A whole position or geometry in one cell or one line.

use super::columns::Order;
use super::coordinate;
use super::syntax::{about, number};
use crate::coords::{LatLon, System};
use crate::features::Geometry;
use crate::formats::tracer::{self, NOT_DEGREES, Traced};
use crate::formats::{geojson_geometry, wkb, wkt};
use crate::notation;

pub(crate) enum Content {
    /// A title, a comment or an empty row.
    Nothing,
    Header,
    /// The row under the header that gives each column's unit.
    Units,
    /// With a doubt, if the reading needed a choice.
    Point(LatLon, Option<String>),
    Shape(Traced),
    Bad(String),
}

#[derive(Clone, Copy)]
pub(super) struct CellReader<'a> {
    pub system: Option<&'a System>,
    /// `None` while the table's order is still open: then either will do.
    pub order: Option<Order>,
    /// The user or the header has said that this is a position.
    pub insists: bool,
}

impl CellReader<'_> {
    pub fn read(self, text: &str) -> Result<Content, String> {
        if let Some(numbers) = plain_pair(text) {
            return self.of_numbers(numbers, None).map_err(|cause| about(text, cause));
        }
        if let Some(traced) = self.geometry(text) {
            return traced.map(|traced| match traced.parts[..] {
                [Geometry::Point(position)] => Content::Point(position, None),
                _ => Content::Shape(traced),
            });
        }
        if self.system.is_some() {
            return Err(about(text, "not an x and a y"));
        }
        let read = if self.insists { notation::read_insisting } else { notation::read };
        let readings = read(text).map_err(|cause| about(text, cause))?;
        match readings.best.unordered {
            Some(numbers) => self.of_numbers(numbers, readings.doubt_beside_order()),
            None => Ok(Content::Point(readings.best.position, readings.doubt)),
        }
    }

    fn geometry(self, text: &str) -> Option<Result<Traced, String>> {
        if wkt::begins(text) {
            return Some(wkt::read(text, self.system).and_then(|(traced, rest)| {
                if wkt::begins(rest.trim_start_matches([',', ';', ' '])) {
                    Err("several geometries in one row; give each a line".into())
                } else {
                    Ok(traced)
                }
            }));
        }
        if wkb::is_hex(text) {
            return Some(wkb::read(text, self.system));
        }
        text.starts_with('{').then(|| geojson_geometry::in_cell(text, self.system))?
    }

    fn of_numbers(
        self,
        [first, second]: [f64; 2],
        doubt: Option<String>,
    ) -> Result<Content, String> {
        if let Some(system) = self.system {
            let point = if self.order == Some(Order::LatitudeFirst) {
                [second, first]
            } else {
                [first, second]
            };
            return Ok(Content::Point(tracer::unproject(system, point)?, doubt));
        }
        if first.abs().max(second.abs()) > 360.0 {
            return Err(NOT_DEGREES.into());
        }
        let straight = || coordinate::position(first, second);
        let swapped = || coordinate::position(second, first);
        let (position, own_doubt) = match self.order {
            Some(Order::LatitudeFirst) => straight()
                .map_err(|cause| format!("{cause}, and this table has the latitude first")),
            Some(Order::LongitudeFirst) => swapped()
                .map_err(|cause| format!("{cause}, and this table has the longitude first")),
            None => straight().or_else(|cause| swapped().map_err(|_| cause)),
        }?;
        Ok(Content::Point(position, doubt.or(own_doubt)))
    }
}

/// Two numbers with decimal points or of any size, perhaps in brackets.
fn plain_pair(text: &str) -> Option<[f64; 2]> {
    let inner = text.trim_start_matches(['(', '[']).trim_end_matches([')', ']']).trim();
    let (first, second) = inner.split_once([' ', '\t', ',', ';'])?;
    let second = second.trim_start().trim_start_matches([',', ';']).trim_start();
    let pair = [first.parse().ok()?, second.parse().ok()?];
    pair.iter().all(|value: &f64| value.is_finite()).then_some(pair)
}

/// Whether a cell that reads as a position could hardly be anything else. Ids read as
/// geohashes, and sizes, scores and decimal commas as pairs of whole numbers.
pub(super) fn is_evident(text: &str) -> bool {
    if wkt::begins(text) || wkb::is_hex(text) || text.starts_with('{') {
        return true;
    }
    let has_decimals = |numbers: [f64; 2]| numbers.iter().all(|value| value.fract() != 0.0);
    match (plain_pair(text), notation::read(text)) {
        _ if number(text).is_some() => false,
        (Some(numbers), _) => has_decimals(numbers),
        (None, Ok(readings)) => {
            let best = &readings.best;
            !best.read_as.starts_with("geohash")
                && (readings.doubt_beside_order().is_none() || best.is_utm())
                && best.unordered.is_none_or(has_decimals)
        }
        (None, Err(_)) => false,
    }
}

/// Whether it is a geohash that may as well be an id.
pub(super) fn is_word_like(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && notation::read(text).is_ok_and(|readings| readings.best.read_as.starts_with("geohash"))
}

/// The EPSG code in a geometry that states one.
pub(super) fn srid(text: &str) -> Option<String> {
    wkt::srid(text).map(String::from).or_else(|| Some(wkb::srid(text)?.to_string()))
}
