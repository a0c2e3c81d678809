//! The rules for those parts of a CRS that WKT and PROJJSON state alike.

use super::proj_string;
use crate::coords::system::axes::{Axes, Direction};
use crate::coords::system::code::Code;
use crate::coords::system::error::{Fault, quoted};
use crate::coords::system::model::{Datum, Model, OwnShift, normalized_name};
use crate::coords::system::table;

/// The normalised names of the parameters of a Helmert transformation, in the order of `+towgs84`.
const HELMERT_PARAMETERS: [&str; 7] = [
    "xaxistranslation",
    "yaxistranslation",
    "zaxistranslation",
    "xaxisrotation",
    "yaxisrotation",
    "zaxisrotation",
    "scaledifference",
];

/// Reads the name and the direction of each axis. Returns `None` if no axes are stated.
pub(super) fn axes(stated: &[(&str, &str)]) -> Result<Option<Axes>, Fault> {
    let [(first_name, first), (_, second), ..] = *stated else { return Ok(None) };
    let directions = Direction::from_name(first).zip(Direction::from_name(second));
    let is_unspecified =
        |word: &str| ["other", "unknown", "unspecified"].contains(&&*word.to_lowercase());
    match directions {
        // In a polar system, both axes point north or both point south, along different meridians.
        // The projection already gives them, and only the names tell their order.
        Some((x, y)) if x == y => {
            let name = first_name.to_ascii_lowercase();
            let is_north_first = name.starts_with("northing") || name.contains("(n)");
            Ok(Some(if is_north_first { Axes::NORTH_EAST } else { Axes::EAST_NORTH }))
        }
        None if is_unspecified(first) && is_unspecified(second) => Ok(None),
        _ => match directions.and_then(|(x, y)| Axes::new(x, y)) {
            Some(axes) => Ok(Some(axes)),
            None => Err(Fault::Axes(quoted(first), quoted(second))),
        },
    }
}

/// The code under which the table has a datum, given the codes that a source states for the
/// geographic system and for the datum itself.
pub(super) fn datum_code(system: Option<Code>, datum: Option<Code>) -> Option<Code> {
    let of_system = system.and_then(|code| Some(table::find(code).ok()?.datum));
    of_system.or_else(|| table::datum_with_code(datum?.0)?.code)
}

/// The transformation that a bound CRS attaches to its datum.
pub(super) struct Binding<'a> {
    /// The datum that the transformation leads to.
    pub target: Datum,
    pub method: &'a str,
    /// Names and values, in metres, seconds of arc and parts per million.
    pub parameters: Vec<(&'a str, f64)>,
    pub grids: Option<&'a str>,
}

impl Binding<'_> {
    pub fn apply_to(self, model: &mut Model) {
        let method = normalized_name(self.method);
        let names = ["geocentrictranslation", "positionvector", "coordinateframe"];
        let is_helmert = names.iter().any(|name| method.starts_with(name));
        // The target is nearly always WGS 84, or a modern datum that is within a metre or two of it.
        let leads_to_wgs84 = self.target.ellipsoid.is_like(Datum::wgs84().ellipsoid);
        let shift = &mut model.datum.own_shift;
        if let Some(grids) = self.grids.filter(|grids| leads_to_wgs84 && !grids.is_empty()) {
            shift.grids = OwnShift::grids_from(grids);
        } else if is_helmert && leads_to_wgs84 {
            let mut values = HELMERT_PARAMETERS.map(|wanted| {
                let found =
                    self.parameters.iter().find(|(name, _)| normalized_name(name) == wanted);
                found.map_or(0.0, |&(_, value)| value)
            });
            // The coordinate frame convention has the opposite sense of rotation.
            if method.starts_with("coordinateframe") {
                for angle in &mut values[3..6] {
                    *angle = -*angle;
                }
            }
            shift.helmert = Some(values);
        } else {
            model.ignored.push(format!("its datum shift by {}", quoted(self.method)));
        }
    }
}

/// Replaces a model by the PROJ string that its source carries for what it cannot say otherwise.
/// The source's name stays, and so does its datum unless the string has a shift of its own.
pub(super) fn override_with(model: &mut Model, text: &str) -> Result<(), Fault> {
    let mut stated = proj_string::read(text)?;
    let has_same_ellipsoid = stated.datum.ellipsoid.is_like(model.datum.ellipsoid);
    if stated.datum.own_shift.is_empty() && has_same_ellipsoid {
        stated.datum = model.datum.clone();
    }
    stated.obeys_axis_order = false;
    *model = Model { name: model.name.clone(), code: model.code, area: model.area, ..stated };
    Ok(())
}
