//! Numbers beside the code or the name of their system: `EPSG:32613 501285 4398790`.

use super::mention;
use super::metres::{self, PlanePoint};
use crate::coords::{Bounds, LatLon, System, WorldPoint};
use crate::notation::degrees::{self, Order, from_web_metres};
use crate::notation::tidy::unwrapped;
use crate::notation::{Attempt, ReadError, Reading, Readings, boxes, json, wkt};

const WGS84: u32 = 4326;
pub(super) const WEB_MERCATOR: u32 = 3857;

/// What may stand before a code. Longer ones come first.
const CODE_LABELS: [&str; 7] = [
    "urn:ogc:def:crs:epsg",
    "urn:x-ogc:def:crs:epsg",
    "epsg",
    "srid",
    "latestwkid",
    "wkid",
    "esri",
];

/// An EPSG code in a text.
pub(in crate::notation) struct StatedCode {
    code: u32,
    /// For two plain degrees, whose order EPSG and most software disagree on.
    likelier_order: Order,
    /// The text without the code.
    pub rest: String,
}

impl StatedCode {
    pub fn find(text: &str) -> Option<Self> {
        let text = &text
            .replace("http://www.opengis.net/def/crs/EPSG/0/", "urn:ogc:def:crs:EPSG::")
            .replace("https://www.opengis.net/def/crs/EPSG/0/", "urn:ogc:def:crs:EPSG::");
        let coded = mention::word_starts(text).into_iter().find_map(|start| {
            let label = CODE_LABELS.iter().find(|label| {
                text.get(start..start + label.len())
                    .is_some_and(|word| word.eq_ignore_ascii_case(label))
            })?;
            let mut value = text[start + label.len()..]
                .trim_start_matches([' ', ':', '=', '"', '\'', '-', '_']);
            // A URN may have the version of the database before the code.
            let is_urn = label.starts_with("urn");
            if let Some((version, code)) = value.split_once(':').filter(|_| is_urn)
                && version.bytes().all(|b| b.is_ascii_digit() || b == b'.')
            {
                value = code;
            }
            let after = value.trim_start_matches(|c: char| c.is_ascii_digit());
            let code = value[..value.len() - after.len()].parse().ok().filter(|&code| code != 0)?;
            let likelier_order = if start == 0 && !is_urn && !after.contains(',') {
                Order::LongitudeFirst
            } else {
                Order::LatitudeFirst
            };
            let rest = if text.contains('{') {
                text.clone()
            } else {
                mention::without(text, start..text.len() - after.len())
            };
            Some(Self { code, likelier_order, rest })
        });
        coded.or_else(|| {
            let code = wkt::srid_argument(text)?;
            Some(Self { code, likelier_order: Order::LongitudeFirst, rest: text.clone() })
        })
    }

    /// The rest of the text, where it is in x and y: a geometry, a box or two numbers.
    pub fn read(&self) -> Attempt {
        let placed = |points: Vec<WorldPoint>, notation| {
            Readings::first_of(
                points.into_iter().map(|at| place(self.code, at, notation)).collect(),
            )
        };
        placed(json::points(&self.rest), "JSON")
            .or_else(|| placed(wkt::points(&self.rest), "WKT"))
            .or_else(|| {
                Some(self.read_box(&boxes::find(&self.rest).filter(|_| self.code != WGS84)?))
            })
            .or_else(|| self.read_pair())
    }

    fn read_box(&self, corners: &boxes::Corners) -> Result<Readings, ReadError> {
        let south_west = corners.south_west;
        let north_east = corners.north_east;
        let mut readings = place(self.code, south_west.lerp(north_east, 0.5), "bounding box")?;
        let system = system(self.code)?;
        if let (Some(low), Some(high)) =
            (system.unproject(south_west), system.unproject(north_east))
        {
            readings.best.extent =
                Bounds::from_edges([low.lon(), low.lat(), high.lon(), high.lat()]);
        }
        Ok(readings)
    }

    fn read_pair(&self) -> Attempt {
        if self.rest.is_empty() {
            let cause = "this names a system but no point; add x and y, or use it with --crs";
            return Some(Err(ReadError::new(cause)));
        }
        let system = match system(self.code) {
            Ok(system) => system,
            Err(error) => return Some(Err(error)),
        };
        if system.unit() != "°" {
            return Some(either_way(self.code, metres::read(&self.rest)?.point));
        }
        let in_order = |order| {
            let readings = degrees::read(unwrapped(&self.rest), order)?;
            Some(readings.and_then(|readings| self.applied_to(readings)))
        };
        if let Some(PlanePoint { point, is_labelled: true }) = metres::read(&self.rest)
            && self.rest.contains(['x', 'X'])
        {
            return Some(place(self.code, point, "x, y"));
        }
        let mut both = [in_order(Order::LatitudeFirst)?, in_order(Order::LongitudeFirst)?];
        let mut taken = ["latitude", "longitude"];
        if self.likelier_order == Order::LongitudeFirst {
            both.reverse();
            taken.reverse();
        }
        let fits = |readings: &Readings| is_in_area(&system, readings.best.position);
        Some(match both {
            [Ok(first), Ok(second)] if fits(&first) == fits(&second) => {
                Ok(first.or([second.best], &format!("read {} first; either order fits", taken[0])))
            }
            [Ok(first), Ok(second)] => Ok(if fits(&first) { first } else { second }),
            [Ok(only), _] | [_, Ok(only)] => Ok(only),
            [Err(error), _] => Err(error),
        })
    }

    /// For a position that another reader took to be on WGS84.
    pub fn applied_to(&self, readings: Readings) -> Result<Readings, ReadError> {
        if self.code == WGS84 {
            return Ok(readings);
        }
        let system = system(self.code)?;
        if system.unit() != "°" || readings.best.has_own_datum() || readings.best.is_utm() {
            let doubt = format!(
                "EPSG:{} was not applied, as the position is not in its x and y",
                self.code
            );
            return Ok(readings.doubting(&doubt));
        }
        let to_wgs84 = |at: LatLon| system.unproject(WorldPoint::new(at.lon(), at.lat()));
        let moved = readings.moved(&format!(" in EPSG:{}", self.code), to_wgs84);
        Ok(qualified(moved.ok_or_else(|| outside(self.code))?, &system))
    }
}

/// Easting first, unless only the other order lies where the system is used.
pub(super) fn either_way(code: u32, point: WorldPoint) -> Result<Readings, ReadError> {
    let system = system(code)?;
    let fits = |point| system.unproject(point).is_some_and(|at| is_in_area(&system, at));
    if fits(point) || !fits(point.yx()) {
        return place(code, point, "x, y");
    }
    let doubt = format!("read the northing first, as only that lies in the area of EPSG:{code}");
    Ok(place(code, point.yx(), "y, x")?.doubting(&doubt))
}

/// A point whose x is known to be its easting or longitude.
pub(in crate::notation) fn place(
    code: u32,
    point: WorldPoint,
    notation: &str,
) -> Result<Readings, ReadError> {
    let read_as = format!("{notation} in EPSG:{code}");
    match canonical(code) {
        WGS84 => Order::LongitudeFirst.read(point.to_array(), notation),
        WEB_MERCATOR => {
            let position = from_web_metres(point.to_array()).ok_or_else(|| outside(code))?;
            Ok(Reading::new(position, read_as).into())
        }
        _ => {
            let system = system(code)?;
            let position = system.unproject(point).ok_or_else(|| outside(code))?;
            Ok(qualified(Reading::new(position, read_as).into(), &system))
        }
    }
}

/// Other names of the two commonest systems.
fn canonical(code: u32) -> u32 {
    match code {
        4979 => WGS84,
        3785 | 102_100 | 102_113 | 900_913 => WEB_MERCATOR,
        _ => code,
    }
}

fn system(code: u32) -> Result<System, ReadError> {
    System::parse(&format!("EPSG:{}", canonical(code))).map_err(ReadError::new)
}

fn outside(code: u32) -> ReadError {
    ReadError::new(format!("the point lies outside EPSG:{code}; check the code and the order"))
}

fn qualified(readings: Readings, system: &System) -> Readings {
    let position = readings.best.position;
    let code = system.code();
    if !is_in_area(system, position) {
        return readings.doubting(&format!("the point is far outside the area of {code}"));
    }
    match system.caveat(position) {
        Some(caveat) => readings.doubting(&format!("{code} is approximate here: {caveat}")),
        None => readings,
    }
}

/// With a margin, since countries carry a zone well past its edge.
fn is_in_area(system: &System, position: LatLon) -> bool {
    system.area().is_none_or(|Bounds { west, south, east, north }| {
        let margin = ((north - south) / 4.0).clamp(0.5, 10.0);
        let west = west - margin;
        let east = east + margin;
        Bounds { west, south: south - 0.5, east, north: north + 0.5 }.contains(position)
    })
}
