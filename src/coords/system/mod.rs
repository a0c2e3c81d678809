//! Coordinate reference systems other than `web`.
//!
//! `read` turns every encoding of a CRS into one `Model`, with the help of the built-in `table`. A
//! position then reaches x and y in two steps:
//!
//! ```text
//! WGS 84 --shift--> the system's own datum --mapping--> x and y
//! ```
//!
//! The `shift` is chosen for each position. The `mapping` applies the prime meridian, the
//! projection's `formula`, the unit and the directions of the axes.

mod axes;
mod code;
mod conversion;
mod definition;
mod ellipsoid;
mod error;
mod formula;
mod guess;
mod mapping;
mod model;
mod read;
mod search;
mod shift;
mod table;
mod unit;
mod zone;

use std::sync::Arc;

use super::{Bounds, EQUATOR_M, LatLon, WorldPoint};
use crate::text;
use code::Code;
use error::{Fault, quoted};
use mapping::Mapping;
use model::{Datum, Model, is_placeholder};
use read::Reading;
use shift::{Accuracy, GridStep, Helmert, Shift, Shifts};
use zone::Zone;

pub(crate) use axes::Axes;
pub(super) use ellipsoid::{Ellipsoid, Geocentric};
pub(crate) use error::CrsError;
pub(crate) use guess::{Clues, Guess};
pub(crate) use read::GeoKeys;
pub(crate) use search::Listing;
#[cfg(any(test, fuzzing))]
pub(crate) use shift::GridFile;
pub(crate) use shift::{Caveat, GRID_SIGNATURE, GridError, set_grid_reader};

/// How far east and west of its zone a UTM projection is safe to use without a round-trip check.
const UTM_SAFE_MARGIN_DEGREES: f64 = 25.0;
/// The folder for datum grids, as the manual gives it.
const GRID_FOLDER: &str = "~/.local/share/mapglass/grids";
/// A grid is often used for a whole country and not only for its zone, so data may lie this many
/// degrees east or west, and north or south, of a system's area.
const PLAUSIBLE_MARGIN: [f64; 2] = [12.0, 5.0];

/// A projection with its datum, its unit and its axes.
#[derive(Debug)]
pub(crate) struct System {
    code: String,
    model: Model,
    mapping: Mapping,
    shifts: Shifts,
    /// If the source states a shift for a datum that EPSG has shifts for, these are the ones that
    /// are not used. They serve as a check.
    second_opinion: Option<Shifts>,
    /// The area in which projecting needs no round-trip check: the area of use, with a wide margin
    /// for a UTM zone.
    safe_area: Option<Bounds>,
    /// Set if this is a UTM zone on WGS84, which has a faster formula.
    zone: Option<Zone>,
}

impl PartialEq for System {
    fn eq(&self, other: &Self) -> bool {
        self.model.is_like(&other.model)
    }
}

impl System {
    /// Parses `utm:33N`, `EPSG:27700`, `27700`, `ESRI:54030`, a URN, a PROJ string, WKT or PROJJSON.
    pub fn parse(text: &str) -> Result<Self, CrsError> {
        let text = text::clean(text);
        match text.to_ascii_lowercase().strip_prefix("utm:") {
            Some(zone) => Self::from_zone(Zone::parse(zone.trim())?),
            None => Self::new(read::from_text(text.trim())?),
        }
    }

    /// Reads the keys of a GeoTIFF. Returns `None` if they state no CRS.
    pub fn from_geokeys(keys: &GeoKeys) -> Option<Result<Self, CrsError>> {
        Some(read::from_geokeys(keys)?.and_then(Self::new))
    }

    fn from_code(code: Code) -> Result<Self, CrsError> {
        Self::new(read::from_code(code)?)
    }

    fn from_zone(zone: Zone) -> Result<Self, CrsError> {
        Ok(Self { code: zone.name(), ..Self::from_code(zone.code())? })
    }

    fn new(Reading { mut model, text }: Reading) -> Result<Self, CrsError> {
        let is_named = model.code.is_none() && !is_placeholder(&model.name);
        let label = if is_named { format!("the CRS \"{}\"", model.name) } else { text.clone() };
        let mapping = Mapping::new(&model).map_err(|fault| fault.in_system(&label))?;
        model.ignored.extend(mapping.ignored_keys().iter().map(|key| format!("+{key}")));
        let datum = &model.datum;
        let listed = datum.code.map(|code| Shifts::new(table::shifts(code), model.area));
        let own = (!datum.own_shift.is_empty()).then(|| Shifts::new(own_shifts(datum), None));
        let (shifts, second_opinion) =
            if datum.has_own_rule() { (own, listed) } else { (listed, own) };
        let system = Self {
            code: text,
            safe_area: safe_area(&model),
            zone: Zone::defined_by(&model),
            shifts: shifts.unwrap_or_default(),
            second_opinion,
            mapping,
            model,
        };
        if system.model.code.is_none() && system.project(system.home()).is_none() {
            return Err(Fault::NoPosition.in_system(&label));
        }
        Ok(system)
    }

    /// The standard UTM zone of a position, or UPS near the poles.
    pub fn utm_at(position: LatLon) -> Arc<Self> {
        Zone::at(position).system()
    }

    /// The systems whose code or title contains every word of `text`. The best for `near` is first.
    pub fn search(text: &str, near: LatLon, limit: usize) -> Vec<Listing> {
        search::search(text, near, limit)
    }

    /// The systems that would put coordinates near a place, the likeliest first.
    pub fn guess(clues: &Clues) -> Vec<Guess> {
        guess::guess(clues)
    }

    /// Text that [`System::parse`] reads back.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// Like [`System::code`], but a UTM zone has its EPSG code, which other programs know.
    pub fn portable_code(&self) -> String {
        match self.zone {
            Some(zone) if self.code == zone.name() => zone.code().to_string(),
            _ => self.code.clone(),
        }
    }

    /// The name that EPSG, Esri or the source gives the system.
    pub fn title(&self) -> Option<&str> {
        Some(self.model.name.as_str()).filter(|name| !is_placeholder(name))
    }

    pub fn unit(&self) -> &str {
        self.model.unit.name()
    }

    /// Whether its x and y are angles: a longitude and a latitude, perhaps about a rotated pole.
    /// The pole that the system is centred on, if its parallels are whole circles.
    pub fn pole(&self) -> Option<LatLon> {
        /// A shift of the datum moves the circles by less than this share of their radius.
        const TOLERANCE: f64 = 1e-3;
        [90.0, -90.0].into_iter().map(|lat| LatLon::wrapping(lat, 0.0)).find(|&pole| {
            let offset = |lon| {
                Some(self.project(LatLon::wrapping(pole.lat() * 0.7, lon))? - self.project(pole)?)
            };
            let [Some(first), Some(second), Some(opposite)] = [10.0, 100.0, -170.0].map(offset)
            else {
                return false;
            };
            let errors = [first.length() - second.length(), (first + opposite).length()];
            // The far pole of a polar projection is a circle around the near one, or has no place.
            let is_point = self.project(LatLon::wrapping(pole.lat(), 90.0)).zip(self.project(pole));
            let spread = is_point.map_or(f64::MAX, |(one, other)| (one - other).length());
            errors.iter().chain([&spread]).all(|error| error.abs() < first.length() * TOLERANCE)
        })
    }

    /// Whether the earth is a sphere here, with nothing said about its datum.
    pub fn is_on_bare_sphere(&self) -> bool {
        let datum = &self.model.datum;
        datum.code.is_none() && datum.own_shift.is_empty() && datum.ellipsoid.is_sphere()
    }

    pub fn is_geographic(&self) -> bool {
        self.model.unit.is_angle()
    }

    /// The number of a geographic system's units in a full circle. `None` for a projected system.
    pub fn full_turn(&self) -> Option<f64> {
        self.is_geographic().then(|| 360.0 / self.model.unit.size())
    }

    /// The directions in which x and y grow.
    pub fn axes(&self) -> Axes {
        self.model.gis_axes()
    }

    /// The remark on results at this position: why they are approximate, or else which grid file
    /// would improve them.
    pub fn remark(&self, position: LatLon) -> Option<String> {
        // This is asked for every row of a table, and the commonest systems never have one.
        if self.zone.is_some() && self.model.ignored.is_empty() {
            return None;
        }
        if let Some(caveat) = self.caveat(position) {
            return Some(format!("approximate: {caveat}"));
        }
        let accuracy = self.shifts.accuracy_if_worth_a_grid(position)?;
        Some(format!("the accuracy of {} here is {accuracy}, in {GRID_FOLDER}", quoted(&self.code)))
    }

    /// Whether the system lists the northing before the easting. A `WorldPoint` has them the other
    /// way round, as GIS files do.
    pub fn is_north_first(&self) -> bool {
        self.model.axes == Some(Axes::NORTH_EAST) && self.axes() == Axes::EAST_NORTH
    }

    /// The length of the system's unit, as OGC services define it for their scales.
    pub fn metres_per_unit(&self) -> f64 {
        self.model.unit.size() * if self.is_geographic() { EQUATOR_M / 360.0 } else { 1.0 }
    }

    /// Projects a position to x and y. `None` outside the domain.
    pub fn project(&self, position: LatLon) -> Option<WorldPoint> {
        self.mapping.project(self.shifts.to_local(position).position)
    }

    /// A faster [`System::project`] for many points. It skips the round-trip check inside
    /// `safe_area`, where the projection cannot fold.
    pub fn project_in_bulk(&self, position: LatLon) -> Option<WorldPoint> {
        if !self.safe_area.is_some_and(|area| area.contains(position)) {
            return self.project(position);
        }
        match self.zone {
            Some(zone) => Some(zone.project(position)),
            None => self.mapping.project_unchecked(self.shifts.to_local(position).position),
        }
    }

    /// The position of a point, as PROJ finds it. `None` for a point that no position projects to.
    pub fn unproject(&self, point: WorldPoint) -> Option<LatLon> {
        if let Some(position) = self.zone.and_then(|zone| zone.unproject_nearby(point)) {
            return Some(position);
        }
        let local = self.mapping.unproject(point)?;
        Some(self.shifts.to_wgs84(local, point, &self.mapping).position)
    }

    /// The position that [`System::project`] takes to this point. Where two datum shifts meet, that
    /// can differ from [`System::unproject`], and a map that used both would jump.
    pub(super) fn invert(&self, point: WorldPoint) -> Option<LatLon> {
        let local = self.mapping.unproject(point)?;
        let first = self.shifts.to_wgs84_near(local, local);
        let chosen = self.shifts.chosen_at(first.position);
        if chosen.map(std::ptr::from_ref) == first.shift.map(std::ptr::from_ref) {
            return Some(first.position);
        }
        Some(self.shifts.to_wgs84_near(local, first.position).position)
    }

    /// Like [`System::invert`], with the datum shift of `near`, so that nearby points stay near.
    pub(super) fn invert_near(&self, point: WorldPoint, near: LatLon) -> Option<LatLon> {
        Some(self.shifts.to_wgs84_near(self.mapping.unproject(point)?, near).position)
    }

    /// Why results at this position may be over 5 m off, or `None` if they are accurate.
    pub fn caveat(&self, position: LatLon) -> Option<Caveat> {
        if let Some(quirk) = self.model.quirk {
            return Some(Caveat::Quirk(quirk));
        }
        if !self.model.ignored.is_empty() {
            let names: Vec<_> = self.model.ignored.iter().map(|name| text::clean(name)).collect();
            return Some(Caveat::Ignored(text::shortened(&names.join(" and "), 80)));
        }
        let datum = &self.model.datum;
        if datum.code.is_none() && datum.own_shift.is_empty() {
            // With no name, the modern ellipsoid is the usual way to say "WGS 84 or the like".
            return match datum.real_name() {
                Some(name) => Some(Caveat::UnknownDatum(quoted(name))),
                None if datum.ellipsoid.is_like(Ellipsoid::WGS84) => None,
                None => Some(Caveat::NoShift),
            };
        }
        let disagreement = || self.shifts.disagreement(self.second_opinion.as_ref()?, position);
        self.shifts.caveat(position, &self.mapping).or_else(disagreement)
    }

    /// A warning if data that was read in this system lies where nobody would use the system. It
    /// usually means that the CRS is wrong, or that the unit or the order of the axes is.
    pub fn misfit(&self, data: Bounds) -> Option<String> {
        // Degrees are degrees anywhere, so only a projection can be far wrong.
        if self.is_geographic() {
            return None;
        }
        let area = self.area()?;
        let [east_west, north_south] = PLAUSIBLE_MARGIN;
        (!area.widened(east_west, north_south).overlaps(&data)).then(|| {
            format!(
                "the position is far outside the area of {}; if the CRS, the unit or the order of x \
                 and y is wrong, mapglass guess-crs finds the right one",
                quoted(&self.code)
            )
        })
    }

    /// How close results at this position are to the true ones, and whether a grid file would help.
    pub fn accuracy(&self, position: LatLon) -> Accuracy {
        self.shifts.accuracy(position)
    }

    /// The area of use.
    pub fn area(&self) -> Option<Bounds> {
        self.model.area
    }

    /// A position that this system can show.
    pub fn home(&self) -> LatLon {
        let origin = self.mapping.origin();
        let middle = self.area().map(|area| area.at(0.5, 0.5));
        // The origin of a conic projection can be the pole that it sends to infinity.
        let others = [0.0, 45.0, -45.0].map(|lat| LatLon::wrapping(lat, origin.lon()));
        let mut candidates = middle.into_iter().chain([origin]).chain(others);
        candidates.find(|&position| self.project(position).is_some()).unwrap_or(origin)
    }
}

/// The shifts that a source itself states: its grids, and then its Helmert transformation.
fn own_shifts(datum: &Datum) -> Vec<Shift> {
    let by_grid = datum.own_shift.grids.iter().map(|name| match name.as_str() {
        "null" => Shift::default(),
        name => Shift { grids: vec![GridStep::new(name, false)], ..Shift::default() },
    });
    let by_helmert = datum.own_shift.helmert.map(|parameters| Shift {
        helmert: Helmert::new(datum.ellipsoid, parameters),
        ..Shift::default()
    });
    by_grid.chain(by_helmert).collect()
}

fn safe_area(model: &Model) -> Option<Bounds> {
    // A system that is not in the table may have been moved away from the area that it states.
    model.code?;
    let area = model.area?;
    // Data often extends well past its UTM zone, and the formula is still valid there.
    Some(match model.method() {
        "utm" => Bounds {
            west: area.west - UTM_SAFE_MARGIN_DEGREES,
            south: -84.0,
            east: area.east + UTM_SAFE_MARGIN_DEGREES,
            north: 84.0,
        },
        _ => area,
    })
}

#[cfg(test)]
mod tests;
