//! Reads and writes PROJ strings, such as `+proj=utm +zone=33 +datum=WGS84`.

use proj4rs::Proj;

use crate::coords::system::axes::Axes;
use crate::coords::system::code::Code;
use crate::coords::system::definition::Definition;
use crate::coords::system::ellipsoid::Ellipsoid;
use crate::coords::system::error::{Fault, quoted};
use crate::coords::system::formula::FormulaError;
use crate::coords::system::model::{Datum, Model, OwnShift};
use crate::coords::system::table;
use crate::coords::system::unit::Unit;

/// The values of `+datum` in lower case, each with a geographic system on that datum.
const DATUMS: [(&str, u32); 17] = [
    ("wgs84", 4326),
    ("nad83", 4269),
    ("nad27", 4267),
    ("ggrs87", 4121),
    ("potsdam", 4314),
    ("carthage", 4223),
    ("hermannskogel", 4312),
    ("ire65", 4299),
    ("nzgd49", 4272),
    ("osgb36", 4277),
    ("ch1903", 4149),
    ("osni52", 4188),
    ("rassadiran", 4153),
    ("s_jtsk", 4156),
    ("beduaram", 4213),
    ("gunung_segara", 4613),
    ("rnb72", 4313),
];

/// The keys that give the ellipsoid's shape, each in its own way.
const SHAPE_KEYS: [&str; 5] = ["b", "rf", "f", "e", "es"];
/// The keys that a geographic system obeys, and those that PROJ too disregards in one.
const GEOGRAPHIC_KEYS: [&str; 9] =
    ["proj", "lon_wrap", "lon_0", "geoc", "over", "lat_0", "x_0", "y_0", "k_0"];
/// The radius of the sphere that has the area of the WGS 84 ellipsoid.
const WGS84_AUTHALIC_RADIUS: f64 = 6_371_007.181;
/// A radius below this is that of a unit sphere, as in `+R=1`, and not that of another planet.
pub(super) const MAX_UNIT_SPHERE: f64 = 100.0;

pub(super) fn read(text: &str) -> Result<Model, Fault> {
    let mut stated = Definition::parse(text);
    // The scale factor has two keys. Using one lets it overrule an inherited value.
    if let Some(scale) = stated.remove("k") {
        stated.set_default("k_0", &scale);
    }
    let mut model = match stated.remove("init") {
        Some(init) => inherited(&init, &mut stated)?,
        None => Model::geographic(Datum::on(Ellipsoid::WGS84)),
    };
    read_datum(&mut stated, &mut model.datum)?;
    if stated.remove("czech").is_some() {
        model.axes = Axes::from_letters("ws");
    }
    if let Some(letters) = stated.remove("axis") {
        let invalid = FormulaError::Parameter("axis".into());
        model.axes = Some(Axes::from_letters(&letters).ok_or(invalid)?);
        model.obeys_axis_order = true;
    }
    model.unit = read_unit(&mut stated, model.unit)?;
    if stated.get("proj") == Some("longlat") {
        let known = stated.split_off(&GEOGRAPHIC_KEYS);
        model.ignored.extend(stated.keys().map(|key| format!("+{}", quoted(key))));
        stated = known;
    }
    if matches!(stated.get("proj"), Some("mill" | "vandg")) {
        choose_sphere(&mut stated, &mut model, text.contains("datum="));
    }
    model.projection = stated.simplified();
    Ok(model)
}

/// PROJ draws Miller's and Van der Grinten's projections on the sphere that has the ellipsoid's area.
/// If the string asks for that itself and also has a `+datum`, PROJ goes on to shift positions from
/// the ellipsoid onto the sphere, which moves them by up to 21 km.
fn choose_sphere(stated: &mut Definition, model: &mut Model, names_datum: bool) {
    let datum = &mut model.datum;
    if !stated.keys().any(|key| key.starts_with("R_")) {
        stated.set("R_A", "");
    } else if stated.get("R_A").is_some() && names_datum && datum.code == Some(Code::WGS84) {
        let own_shift = OwnShift { helmert: Some([0.0; 7]), ..OwnShift::default() };
        *datum = Datum { own_shift, ..Datum::on(Ellipsoid::sphere(WGS84_AUTHALIC_RADIUS)) };
        model.quirk = Some("like PROJ, mapglass shifts it onto a sphere; +ellps=WGS84 avoids that");
    }
}

/// The system that `+init` names. Its projection is merged into `stated`, which takes precedence.
fn inherited(init: &str, stated: &mut Definition) -> Result<Model, Fault> {
    let unknown = Fault::UnknownName { key: "init", advice: "use +init=epsg:N with a known code" };
    let entry = Code::parse(init).and_then(|code| table::find(code).ok()).ok_or(unknown)?;
    let base = entry.model()?;
    stated.inherit(base.projection.clone());
    // A PROJ string is in degrees, even if the system that it builds on is in grads.
    let unit = if base.unit.is_angle() { Unit::DEGREE } else { base.unit };
    Ok(Model { name: String::new(), code: None, unit, ..base })
}

fn read_datum(stated: &mut Definition, datum: &mut Datum) -> Result<(), Fault> {
    if let Some(name) = stated.remove("datum") {
        let unknown =
            Fault::UnknownName { key: "datum", advice: "give +ellps and +towgs84 instead" };
        let known = DATUMS.iter().find(|(known, _)| name.eq_ignore_ascii_case(known));
        let entry = known.and_then(|&(_, code)| table::find(Code(code)).ok()).ok_or(unknown)?;
        *datum = Datum { prime_meridian: datum.prime_meridian, ..entry.model()?.datum };
    }
    let ellipsoid = read_ellipsoid(stated, datum.ellipsoid)?;
    if !ellipsoid.is_like(datum.ellipsoid) {
        datum.code = None;
    }
    datum.ellipsoid = ellipsoid;
    if stated.get("pm").is_some() {
        let in_degrees = stated.degrees("pm").ok().flatten();
        let by_name = || Some(look_up("pm", stated.get("pm")?)?.from_greenwich().to_degrees());
        datum.prime_meridian =
            in_degrees.or_else(by_name).ok_or(FormulaError::Parameter("pm".into()))?;
        stated.remove("pm");
    }
    if let Some(numbers) = stated.remove("towgs84") {
        let numbers: Option<Vec<_>> =
            numbers.split(',').map(|number| number.parse().ok()).collect();
        let helmert = numbers.and_then(|numbers| OwnShift::helmert_from(&numbers));
        datum.own_shift.helmert = Some(helmert.ok_or(FormulaError::Parameter("towgs84".into()))?);
    }
    if let Some(grids) = stated.remove("nadgrids") {
        datum.own_shift.grids = OwnShift::grids_from(&grids);
    }
    if !datum.own_shift.is_empty() {
        datum.code = None;
    }
    Ok(())
}

/// `default` is the ellipsoid of the datum, or WGS 84 if the string names no datum.
fn read_ellipsoid(stated: &mut Definition, default: Ellipsoid) -> Result<Ellipsoid, Fault> {
    let shape = stated.split_off(&SHAPE_KEYS);
    let size = stated.split_off(&["ellps", "a", "R"]);
    if let Some(radius) = size.number("R")? {
        return Ok(Ellipsoid::sphere(radius));
    }
    let base = match (size.get("ellps"), size.number("a")?) {
        (Some(name), semi_major) => {
            let unknown = Fault::UnknownName { key: "ellps", advice: "give +a and +rf instead" };
            let (major, minor) = look_up("ellps", name).ok_or(unknown)?.ellipse_parameters();
            let named = Ellipsoid::from_radii(major, minor);
            Ellipsoid { semi_major: semi_major.unwrap_or(major), ..named }
        }
        (None, Some(semi_major)) if semi_major != default.semi_major => {
            Ellipsoid::sphere(semi_major)
        }
        (None, Some(semi_major)) if shape.keys().next().is_none() => Ellipsoid::sphere(semi_major),
        (None, _) => default,
    };
    let from_squared = |squared: f64| 1.0 - (1.0 - squared).sqrt();
    let flattening = if let Some(inverse) = shape.number("rf")? {
        Ellipsoid::new(base.semi_major, inverse).flattening
    } else if let Some(flattening) = shape.number("f")? {
        flattening
    } else if let Some(squared) = shape.number("es")? {
        from_squared(squared)
    } else if let Some(eccentricity) = shape.number("e")? {
        from_squared(eccentricity * eccentricity)
    } else if let Some(minor) = shape.number("b")? {
        Ellipsoid::from_radii(base.semi_major, minor).flattening
    } else {
        base.flattening
    };
    Ok(Ellipsoid { flattening, ..base })
}

fn read_unit(stated: &mut Definition, inherited: Unit) -> Result<Unit, Fault> {
    let keys = stated.split_off(&["units", "to_meter"]);
    let is_unprojected = |key| {
        stated.get(key).is_some_and(|name| name.starts_with("lat") || name.starts_with("lon"))
    };
    if is_unprojected("proj") || is_unprojected("o_proj") {
        return Ok(keys.get("units").and_then(Unit::angle_named).unwrap_or(Unit::DEGREE));
    }
    let metres = if let Some(text) = keys.get("to_meter") {
        // PROJ allows a fraction, such as 1200/3937.
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        let size = above.parse::<f64>().ok().zip(below.parse::<f64>().ok()).map(|(a, b)| a / b);
        let size = size.filter(|&size| size.is_normal() && size > 0.0);
        size.ok_or(FormulaError::Parameter("to_meter".into()))?
    } else if let Some(name) = keys.get("units") {
        let unknown = Fault::UnknownName { key: "units", advice: "give +to_meter instead" };
        look_up("units", name).ok_or(unknown)?.to_meter()
    } else {
        return Ok(if inherited.is_angle() { Unit::METRE } else { inherited });
    };
    Ok(Unit::Length { metres })
}

/// Asks proj4rs about one of PROJ's names for an ellipsoid, a meridian or a unit.
fn look_up(key: &str, name: &str) -> Option<Proj> {
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    is_plain.then(|| Proj::from_proj_string(&format!("+proj=merc +{key}={name}")).ok())?
}

/// A PROJ string that [`read`] turns into the same system.
pub(in crate::coords::system) fn write(model: &Model) -> String {
    let mut definition = model.projection.clone();
    let datum = &model.datum;
    // Beside `+R_A`, a `+datum` would change the meaning, as `choose_sphere` explains.
    let is_plain = !datum.has_own_rule() && definition.get("R_A").is_none();
    match datum.code {
        Some(Code::WGS84) if is_plain => definition.set("datum", "WGS84"),
        Some(code) if !datum.has_own_rule() => {
            definition.set("init", code.to_string().to_lowercase());
        }
        _ => write_unlisted_datum(datum, &mut definition),
    }
    if datum.prime_meridian != 0.0 {
        definition.set("pm", datum.prime_meridian);
    }
    match model.unit {
        Unit::METRE | Unit::DEGREE => {}
        Unit::Length { metres } => definition.set("to_meter", metres),
        angle => definition.set("units", angle.name()),
    }
    if model.gis_axes() != Axes::EAST_NORTH {
        definition.set("axis", model.gis_axes().letters() + "u");
    }
    definition.to_string().trim_end().into()
}

fn write_unlisted_datum(datum: &Datum, definition: &mut Definition) {
    if datum.ellipsoid.is_like(Ellipsoid::WGS84) {
        definition.set("ellps", "GRS80");
    } else if datum.ellipsoid.is_sphere() {
        definition.set("R", datum.ellipsoid.semi_major);
    } else {
        definition.set("a", datum.ellipsoid.semi_major);
        definition.set("rf", format_args!("{:.9}", 1.0 / datum.ellipsoid.flattening));
    }
    if let Some(parameters) = datum.own_shift.helmert {
        definition.set("towgs84", parameters.map(|number| number.to_string()).join(","));
    }
    if !datum.own_shift.grids.is_empty() {
        definition.set("nadgrids", format_args!("@{}", datum.own_shift.grids.join(",@")));
    }
}
