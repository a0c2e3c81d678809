//! Reads a CRS in PROJJSON, which is WKT 2 written as JSON.

use serde_json::Value;

use super::stated::{self, Binding};
use crate::coords::Bounds;
use crate::coords::system::code::Code;
use crate::coords::system::conversion::Conversion;
use crate::coords::system::ellipsoid::Ellipsoid;
use crate::coords::system::error::{CrsError, Fault};
use crate::coords::system::formula::FormulaError;
use crate::coords::system::model::{Datum, Model};
use crate::coords::system::table;
use crate::coords::system::unit::Unit;

pub(super) fn read(text: &str) -> Result<Model, CrsError> {
    let root: Value =
        serde_json::from_str(text).map_err(|error| CrsError::MalformedJson(error.to_string()))?;
    // Some programs write only the identifier.
    if root.get("datum").or(root.get("datum_ensemble")).or(root.get("base_crs")).is_none()
        && let Some(code) = code_of(&root)
    {
        return table::find(code)?.model().map_err(|fault| fault.in_system(&code.to_string()));
    }
    read_any(&root).map_err(|fault| fault.in_system(&format!("the CRS \"{}\"", name(&root))))
}

fn read_any(system: &Value) -> Result<Model, Fault> {
    let is_cartesian = system["coordinate_system"]["subtype"] == "Cartesian";
    match system["type"].as_str().unwrap_or_default() {
        "GeodeticCRS" if is_cartesian => Err(FormulaError::Geocentric.into()),
        "ProjectedCRS" => read_system(system, true),
        "GeographicCRS" | "GeodeticCRS" | "DerivedGeographicCRS" => read_system(system, false),
        "DerivedProjectedCRS" => {
            Err(FormulaError::UnknownMethod("a second projection on top of the first".into())
                .into())
        }
        "CompoundCRS" => read_any(&system["components"][0]),
        "CoordinateMetadata" => read_any(&system["crs"]),
        "BoundCRS" => read_bound(system),
        _ => Err(Fault::NotOnEarth),
    }
}

fn read_bound(system: &Value) -> Result<Model, Fault> {
    let mut model = read_any(&system["source_crs"])?;
    let shift = &system["transformation"];
    let mut binding = Binding {
        target: read_datum(&system["target_crs"]).unwrap_or(Datum::wgs84()),
        method: name(&shift["method"]),
        parameters: Vec::new(),
        grids: None,
    };
    for parameter in items(&shift["parameters"]) {
        if let Some(file) = parameter["value"].as_str() {
            binding.grids = Some(file);
        } else if let Some(value) = measure(parameter) {
            let factor = match name(parameter).to_ascii_lowercase() {
                name if name.contains("rotation") => 3600.0,
                name if name.contains("scale") => 1e6,
                _ => 1.0,
            };
            binding.parameters.push((name(parameter), value * factor));
        }
    }
    binding.apply_to(&mut model);
    Ok(model)
}

fn read_system(system: &Value, is_projected: bool) -> Result<Model, Fault> {
    let mut model = Model::geographic(read_datum(system.get("base_crs").unwrap_or(system))?);
    model.name = name(system).into();
    model.code = code_of(system);
    model.area = read_area(system);
    let axes = items(&system["coordinate_system"]["axis"]);
    let stated: Vec<_> = axes
        .iter()
        .map(|axis| (name(axis), axis["direction"].as_str().unwrap_or_default()))
        .collect();
    model.axes = stated::axes(&stated)?;
    let [size, other_size] =
        [0, 1].map(|index| axes.get(index).map(|axis| unit_size(&axis["unit"])));
    if size != other_size {
        return Err(Fault::Invalid("pair of axes, which have different units,"));
    }
    let size = size.unwrap_or(1.0);
    model.unit =
        if is_projected { Unit::Length { metres: size } } else { Unit::Angle { degrees: size } };
    let remark = system["remarks"].as_str().unwrap_or_default();
    if let Some((_, text)) = remark.split_once("PROJ CRS string: ") {
        stated::override_with(&mut model, text)?;
    } else if let Some(conversion) = system.get("conversion") {
        read_conversion(conversion)?.apply_to(&mut model)?;
    } else if is_projected {
        return Err(Fault::Missing("projection"));
    }
    Ok(model)
}

fn read_datum(system: &Value) -> Result<Datum, Fault> {
    let object =
        system.get("datum").or(system.get("datum_ensemble")).ok_or(Fault::Missing("datum"))?;
    let shape = &object["ellipsoid"];
    let major = measure(&shape["semi_major_axis"]).or(measure(&shape["radius"]));
    let major = major.ok_or(Fault::Missing("ellipsoid"))?;
    let mut datum = Datum::on(match measure(&shape["semi_minor_axis"]) {
        Some(minor) => Ellipsoid::from_radii(major, minor),
        None => Ellipsoid::new(major, shape["inverse_flattening"].as_f64().unwrap_or(0.0)),
    });
    datum.names = vec![name(object).into(), name(system).into()];
    datum.code = stated::datum_code(code_of(system), code_of(object));
    datum.prime_meridian = measure(&object["prime_meridian"]["longitude"]).unwrap_or(0.0);
    Ok(datum)
}

fn read_conversion(object: &Value) -> Result<Conversion, Fault> {
    let epsg_code = |object| code_of(object).map(|code| code.0.to_string());
    let method = &object["method"];
    let mut conversion = Conversion {
        method: name(method).into(),
        code: epsg_code(method),
        ..Conversion::default()
    };
    for parameter in items(&object["parameters"]) {
        let value = measure(parameter).ok_or(Fault::Invalid("list of parameters"))?;
        conversion.parameters.add(name(parameter), epsg_code(parameter).as_deref(), value);
    }
    Ok(conversion)
}

fn read_area(system: &Value) -> Option<Bounds> {
    let corners = system.get("bbox").unwrap_or(&system["usages"][0]["bbox"]);
    let keys = ["west_longitude", "south_latitude", "east_longitude", "north_latitude"];
    let [west, south, east, north] = keys.map(|key| corners[key].as_f64());
    Bounds::from_edges([west?, south?, east?, north?])
}

fn name(object: &Value) -> &str {
    object["name"].as_str().unwrap_or_default()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn code_of(object: &Value) -> Option<Code> {
    [&object["id"]].into_iter().chain(items(&object["ids"])).find_map(|id| {
        let code = id["code"].as_str().map_or_else(|| id["code"].to_string(), String::from);
        Code::from_authority(id["authority"].as_str()?, &code)
    })
}

/// A bare number, or a `value` with its `unit`, in metres or degrees.
fn measure(object: &Value) -> Option<f64> {
    object.as_f64().or_else(|| Some(object["value"].as_f64()? * unit_size(&object["unit"])))
}

/// The size of a unit in metres or degrees. Those two units and `unity` are given only by name.
fn unit_size(unit: &Value) -> f64 {
    match unit["conversion_factor"].as_f64() {
        Some(radians) if unit["type"] == "AngularUnit" => Unit::from_radians(radians).size(),
        Some(size) => size,
        None => 1.0,
    }
}
