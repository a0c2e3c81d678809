//! Reads coordinates that come with the EPSG code of their system, as in
//! `EPSG:32613 501285 4398790`.

use super::mention;
use super::metres::{self, Labels, PlanePoint};
use crate::coords::{Bounds, LatLon, System, WorldPoint};
use crate::notation::degrees::{self, Order, from_web_mercator};
use crate::notation::error::RecordError;
use crate::notation::normalize::strip_wrapping;
use crate::notation::{Attempt, ReadError, Reading, Readings, boxes, json, wkt};

const WGS84: u32 = 4326;
pub(super) const WEB_MERCATOR: u32 = 3857;

/// The labels that may precede a code, in lower case.
const CODE_LABELS: [&str; 7] = [
    "urn:ogc:def:crs:epsg",
    "urn:x-ogc:def:crs:epsg",
    "epsg",
    "srid",
    "latestwkid",
    "wkid",
    "esri",
];

/// An EPSG code that was found in a text.
pub(in crate::notation) struct StatedCode {
    code: u32,
    /// The likelier order of two plain angles. EPSG puts the latitude first, but most software puts
    /// the longitude first.
    likelier_order: Order,
    /// The text without the code.
    pub rest: String,
}

impl StatedCode {
    /// Finds a code after a label such as `EPSG:` or `SRID=`, or as the SRID argument of an SQL
    /// call.
    pub fn find(text: &str) -> Option<Self> {
        let text = text
            .replace("http://www.opengis.net/def/crs/EPSG/0/", "urn:ogc:def:crs:EPSG::")
            .replace("https://www.opengis.net/def/crs/EPSG/0/", "urn:ogc:def:crs:EPSG::");
        let starts = mention::word_starts(&text);
        if let Some(found) = starts.into_iter().find_map(|start| Self::labelled_at(&text, start)) {
            return Some(found);
        }
        let code = wkt::srid_argument(&text)?;
        Some(Self { code, likelier_order: Order::LongitudeFirst, rest: text })
    }

    /// Parses a label and its code at the offset `start`.
    fn labelled_at(text: &str, start: usize) -> Option<Self> {
        let label = CODE_LABELS.iter().find(|label| {
            text.get(start..start + label.len())
                .is_some_and(|word| word.eq_ignore_ascii_case(label))
        })?;
        let mut value =
            text[start + label.len()..].trim_start_matches([' ', ':', '=', '"', '\'', '-', '_']);
        // A URN may have the version of the database before the code.
        let is_urn = label.starts_with("urn");
        if is_urn
            && let Some((version, code)) = value.split_once(':')
            && version.bytes().all(|b| b.is_ascii_digit() || b == b'.')
        {
            value = code;
        }
        let after = value.trim_start_matches(|c: char| c.is_ascii_digit());
        let code = value[..value.len() - after.len()].parse().ok().filter(|&code| code != 0)?;
        // `EPSG:4326 2.35 48.85` is how software writes x and y. People write a comma, and put the
        // code last.
        let likelier_order = if start == 0 && !is_urn && !after.contains(',') {
            Order::LongitudeFirst
        } else {
            Order::LatitudeFirst
        };
        // JSON is left whole, so that it still parses.
        let rest = if text.contains('{') {
            text.to_owned()
        } else {
            mention::without(text, start..text.len() - after.len())
        };
        Some(Self { code, likelier_order, rest })
    }

    /// Reads the rest of the text in this system, if it is a geometry, a box or two numbers.
    pub fn read(&self) -> Attempt {
        let convert_all = |points: Vec<WorldPoint>, notation| {
            Readings::first_of(
                points.into_iter().map(|point| read_point(self.code, point, notation)).collect(),
            )
        };
        convert_all(json::points(&self.rest), "JSON")
            .or_else(|| convert_all(wkt::points(&self.rest), "WKT"))
            .or_else(|| {
                // A box in WGS 84 is left to `boxes::read`, which handles the date line.
                if self.code == WGS84 {
                    return None;
                }
                Some(self.read_box(&boxes::find(&self.rest)?))
            })
            .or_else(|| self.read_pair())
    }

    fn read_box(&self, corners: &boxes::Corners) -> Result<Readings, ReadError> {
        let south_west = corners.south_west;
        let north_east = corners.north_east;
        let mut readings = read_point(self.code, south_west.lerp(north_east, 0.5), "bounding box")?;
        let system = system(self.code)?;
        if let (Some(low), Some(high)) =
            (system.unproject(south_west), system.unproject(north_east))
        {
            readings.best.extent =
                Bounds::from_edges([low.lon(), low.lat(), high.lon(), high.lat()]);
        }
        Ok(readings)
    }

    /// Reads two numbers. The system's area of use decides their order, unless they are labelled E
    /// and N, or are angles labelled x and y.
    fn read_pair(&self) -> Attempt {
        if self.rest.is_empty() {
            let cause = RecordError::SystemWithoutPoint;
            return Some(Err(ReadError::new(cause)));
        }
        let system = match system(self.code) {
            Ok(system) => system,
            Err(error) => return Some(Err(error)),
        };
        if system.unit() != "°" {
            let PlanePoint { point, labels } = metres::read(&self.rest)?;
            // Surveyors in some countries call the northing x, so only E and N settle the order.
            return Some(if labels == Labels::Compass {
                read_point(self.code, point, "x, y")
            } else {
                read_in_either_order(self.code, point)
            });
        }
        if let Some(PlanePoint { point, labels: Labels::Xy }) = metres::read(&self.rest) {
            return Some(read_point(self.code, point, "x, y"));
        }
        self.read_angles(&system)
    }

    /// Reads two angles in both orders, and prefers the order that lies in the system's area.
    fn read_angles(&self, system: &System) -> Attempt {
        let in_order = |order| {
            let readings = degrees::read(strip_wrapping(&self.rest), order)?;
            Some(readings.and_then(|readings| self.applied_to(readings)))
        };
        let mut both = [in_order(Order::LatitudeFirst)?, in_order(Order::LongitudeFirst)?];
        let mut first_axis = "latitude";
        if self.likelier_order == Order::LongitudeFirst {
            both.reverse();
            first_axis = "longitude";
        }
        let fits = |readings: &Readings| is_in_area(system, readings.best.position);
        Some(match both {
            [Ok(first), Ok(second)] if fits(&first) == fits(&second) => {
                let doubt = format!("read {first_axis} first; either order fits");
                Ok(first.with_alternatives([second.best], &doubt))
            }
            [Ok(first), Ok(second)] => Ok(if fits(&first) { first } else { second }),
            [Ok(only), _] | [_, Ok(only)] => Ok(only),
            [Err(error), _] => Err(error),
        })
    }

    /// Converts readings that another parser took to be in WGS 84. If they cannot be in this
    /// system, they are kept as they are, with a doubt.
    pub fn applied_to(&self, readings: Readings) -> Result<Readings, ReadError> {
        if self.code == WGS84 {
            return Ok(readings);
        }
        let system = system(self.code)?;
        if system.unit() != "°" || readings.best.has_own_datum() || readings.best.is_utm() {
            let doubt = format!(
                "EPSG:{} was not applied, as the position is not written in that system's coordinates",
                self.code
            );
            return Ok(readings.with_doubt(&doubt));
        }
        let to_wgs84 =
            |position: LatLon| system.unproject(WorldPoint::new(position.lon(), position.lat()));
        let shifted = readings.shifted(&format!(" in EPSG:{}", self.code), to_wgs84);
        Ok(with_caveats(shifted.ok_or_else(|| outside_error(self.code))?, &system))
    }
}

/// Converts a point with the easting first, unless only the other order lies in the system's area
/// of use.
pub(super) fn read_in_either_order(code: u32, point: WorldPoint) -> Result<Readings, ReadError> {
    let system = system(code)?;
    let fits =
        |point| system.unproject(point).is_some_and(|position| is_in_area(&system, position));
    if fits(point) || !fits(point.yx()) {
        return read_point(code, point, "x, y");
    }
    let doubt = format!("read the northing first, as only that lies in the area of EPSG:{code}");
    Ok(read_point(code, point.yx(), "y, x")?.with_doubt(&doubt))
}

/// Converts a point whose x is known to be the easting or the longitude.
pub(in crate::notation) fn read_point(
    code: u32,
    point: WorldPoint,
    notation: &str,
) -> Result<Readings, ReadError> {
    let read_as = format!("{notation} in EPSG:{code}");
    match canonical(code) {
        WGS84 => Order::LongitudeFirst.read(point.to_array(), notation),
        WEB_MERCATOR => {
            let position =
                from_web_mercator(point.to_array()).ok_or_else(|| outside_error(code))?;
            Ok(Reading::new(position, read_as).into())
        }
        _ => {
            let system = system(code)?;
            let position = system.unproject(point).ok_or_else(|| outside_error(code))?;
            Ok(with_caveats(Reading::new(position, read_as).into(), &system))
        }
    }
}

/// Maps the alternative codes of WGS 84 and Web Mercator to their usual ones.
fn canonical(code: u32) -> u32 {
    match code {
        4979 => WGS84,
        3785 | 102_100 | 102_113 | 900_913 => WEB_MERCATOR,
        _ => code,
    }
}

fn system(code: u32) -> Result<System, ReadError> {
    let system = System::parse(&canonical(code).to_string());
    system.map_err(|error| ReadError::new(RecordError::System(error)))
}

fn outside_error(code: u32) -> ReadError {
    ReadError::new(RecordError::OutsideSystem { code })
}

/// Adds a doubt if the position is outside the system's area of use, or if the conversion is only
/// approximate there.
fn with_caveats(readings: Readings, system: &System) -> Readings {
    let position = readings.best.position;
    let code = system.code();
    if !is_in_area(system, position) {
        return readings.with_doubt(&format!("the point is far outside the area of {code}"));
    }
    match system.caveat(position) {
        Some(caveat) => readings.with_doubt(&format!("{code} is approximate here: {caveat}")),
        None => readings,
    }
}

/// Whether the position is in the system's area of use or near it. Countries often use a zone well
/// past its edge.
fn is_in_area(system: &System, position: LatLon) -> bool {
    system.area().is_none_or(|area| {
        const MIN_MARGIN_DEGREES: f64 = 0.5;
        const MAX_MARGIN_DEGREES: f64 = 10.0;
        // A tall zone gets more room to the east and west.
        let margin =
            ((area.north - area.south) / 4.0).clamp(MIN_MARGIN_DEGREES, MAX_MARGIN_DEGREES);
        area.widened(margin, MIN_MARGIN_DEGREES).contains(position)
    })
}
