//! The one model of a coordinate reference system, which every encoding is read into.

use super::axes::Axes;
use super::code::Code;
use super::definition::Definition;
use super::ellipsoid::Ellipsoid;
use super::unit::Unit;
use crate::coords::Bounds;

/// The horizontal part of a CRS, as its source states it.
#[derive(Clone, Debug)]
pub(super) struct Model {
    /// The name that the source gives, or an empty string.
    pub name: String,
    /// The code that the source claims. After `identify`, it is set only if the claim is true.
    pub code: Option<Code>,
    pub datum: Datum,
    /// The method and its parameters as PROJ names them, in degrees and metres. A geographic system
    /// has `proj=longlat`.
    pub projection: Definition,
    pub unit: Unit,
    /// The axes in the source's order, or `None` if it does not say, which means east and north.
    pub axes: Option<Axes>,
    /// Whether coordinates follow that order even if the northing is first. Only a PROJ string's
    /// `+axis` asks for that, and it is the way to read a file whose axes are swapped.
    pub obeys_axis_order: bool,
    /// The area of use.
    pub area: Option<Bounds>,
    /// The names of stated parameters that could change a position but are not applied.
    pub ignored: Vec<String>,
    /// A warning if PROJ, whose results we match, is known to misread this system.
    pub quirk: Option<&'static str>,
}

#[derive(Clone, Debug)]
pub(super) struct Datum {
    /// The name of the datum and then that of its geographic system, where the source has them.
    pub names: Vec<String>,
    /// The code of a geographic system on this datum, under which its shifts are listed.
    pub code: Option<Code>,
    pub ellipsoid: Ellipsoid,
    /// In degrees east of Greenwich.
    pub prime_meridian: f64,
    pub own_shift: OwnShift,
}

/// The shift to WGS 84 that the source itself states. It is empty for most sources.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct OwnShift {
    /// The names of grid files, of which the first that covers a position is used. As in PROJ,
    /// `null` is a grid that shifts nothing.
    pub grids: Vec<String>,
    /// The parameters of a Helmert transformation, as PROJ's `+towgs84` has them.
    pub helmert: Option<[f64; 7]>,
    /// Old versions of GDAL copied one of EPSG's shifts into every file. GDAL now takes such a copy
    /// to be only a hint, and prefers EPSG's choice for the position.
    pub is_hint: bool,
}

impl OwnShift {
    pub fn is_empty(&self) -> bool {
        self.grids.is_empty() && self.helmert.is_none()
    }

    /// Pads three parameters to seven. Any other count is invalid.
    pub fn helmert_from(numbers: &[f64]) -> Option<[f64; 7]> {
        if !numbers.iter().all(|number| number.is_finite()) {
            return None;
        }
        match *numbers {
            [x, y, z] => Some([x, y, z, 0.0, 0.0, 0.0, 0.0]),
            _ => numbers.try_into().ok(),
        }
    }

    /// Reads a list such as `@conus,@alaska`. The `@` makes a grid optional in PROJ.
    pub fn grids_from(list: &str) -> Vec<String> {
        list.split(',').map(|name| name.trim_start_matches('@').into()).collect()
    }
}

impl Datum {
    /// A datum of which only the ellipsoid is known.
    pub fn on(ellipsoid: Ellipsoid) -> Self {
        let own_shift = OwnShift::default();
        Self { names: Vec::new(), code: None, ellipsoid, prime_meridian: 0.0, own_shift }
    }

    pub fn wgs84() -> Self {
        Self { code: Some(Code::WGS84), ..Self::on(Ellipsoid::WGS84) }
    }

    /// The datum's name, unless it is a placeholder such as "Unknown based on GRS80 ellipsoid".
    pub fn real_name(&self) -> Option<&str> {
        self.names.first().map(String::as_str).filter(|name| !is_placeholder(name))
    }

    /// Whether both give the same positions.
    fn is_like(&self, other: &Self) -> bool {
        self.code == other.code
            && self.ellipsoid.is_like(other.ellipsoid)
            && (self.prime_meridian - other.prime_meridian).abs() < 1e-8
            && (self.own_shift == other.own_shift || !(self.has_own_rule() || other.has_own_rule()))
    }

    /// Whether the stated shift is used, and not those that are listed for the datum.
    pub fn has_own_rule(&self) -> bool {
        !self.own_shift.is_empty() && (self.code.is_none() || !self.own_shift.is_hint)
    }
}

impl Model {
    /// A system in degrees. Readers start from this, and fill in what their source states.
    pub fn geographic(datum: Datum) -> Self {
        Self {
            name: String::new(),
            code: None,
            datum,
            projection: Definition::parse("proj=longlat"),
            unit: Unit::DEGREE,
            axes: None,
            obeys_axis_order: false,
            area: None,
            ignored: Vec::new(),
            quirk: None,
        }
    }

    pub fn method(&self) -> &str {
        self.projection.get("proj").unwrap_or_default()
    }

    /// The directions of x and y as files store them.
    pub fn gis_axes(&self) -> Axes {
        let stated = self.axes.unwrap_or(Axes::EAST_NORTH);
        if self.obeys_axis_order { stated } else { stated.in_gis_order() }
    }

    /// Whether both are written with the same parameters, whatever their names are.
    pub fn is_like(&self, other: &Self) -> bool {
        self.projection == other.projection
            && self.unit.is_like(other.unit)
            && self.gis_axes() == other.gis_axes()
            && self.datum.is_like(&other.datum)
    }
}

/// Whether a name is one that programs write when they have none.
pub(super) fn is_placeholder(name: &str) -> bool {
    let name = normalized_name(name);
    let starts = ["unknown", "unnamed", "notspecified", "userdefined", "custom", "undefined"];
    name.is_empty() || starts.iter().any(|start| name.starts_with(start))
}

/// The form in which names are compared, so that `D_OSGB_1936` and `OSGB 1936` are equal. The data
/// builder's `normalised` must agree with it.
pub(super) fn normalized_name(name: &str) -> String {
    normalized_letters(name).collect()
}

pub(super) fn normalized_letters(name: &str) -> impl Iterator<Item = char> {
    let name = name.strip_prefix("D_").or(name.strip_prefix("GCS_")).unwrap_or(name);
    let name = name.strip_suffix(" ensemble").unwrap_or(name);
    let kept = name.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '+');
    kept.map(|c| c.to_ascii_lowercase())
}
