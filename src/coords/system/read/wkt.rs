//! Reads a CRS in WKT 1, in Esri's dialect of it, and in WKT 2 (ISO 19162).

use super::node::Node;
use super::stated::{self, Binding};
use crate::coords::Bounds;
use crate::coords::system::axes::Axes;
use crate::coords::system::code::Code;
use crate::coords::system::conversion::{Conversion, Parameters, Quantity};
use crate::coords::system::ellipsoid::Ellipsoid;
use crate::coords::system::error::{CrsError, Fault};
use crate::coords::system::formula::FormulaError;
use crate::coords::system::model::{Datum, Model, OwnShift, normalized_name};
use crate::coords::system::unit::Unit;

const PROJECTED: &str = "PROJCS PROJCRS PROJECTEDCRS";
const GEOGRAPHIC: &str = "GEOGCS GEOGCRS GEOGRAPHICCRS GEODCRS GEODETICCRS";
/// The geographic system that a projected or a rotated system is based on.
const BASE: &str = "GEOGCS BASEGEOGCRS BASEGEODCRS";
/// These elements hold the horizontal system as one of their children.
const WRAPPERS: &str = "COMPD_CS COMPOUNDCRS COORDINATEMETADATA SOURCECRS TARGETCRS HVCOORDSYS";
const DATUM: &str = "DATUM GEODETICDATUM TRF ENSEMBLE";
const UNIT: &str = "UNIT LENGTHUNIT ANGLEUNIT SCALEUNIT";

/// The longitude of Paris in grads. WKT 1 usually has the prime meridian in degrees, but some
/// programs follow the standard and use the system's unit.
const PARIS_IN_GRADS: f64 = 2.596_921_3;

pub(super) fn looks_like_wkt(text: &str) -> bool {
    let keyword = text.split(['[', '(']).next().unwrap_or_default().trim().to_ascii_uppercase();
    let is_keyword = keyword.chars().all(|c| c.is_ascii_uppercase() || c == '_')
        && ["CS", "CRS", "METADATA", "COORDSYS"].iter().any(|end| keyword.ends_with(end));
    is_keyword && text.contains(['[', '('])
}

pub(super) fn read(text: &str) -> Result<Model, CrsError> {
    let root = Node::parse(text).ok_or(CrsError::MalformedWkt)?;
    read_any(&root).map_err(|fault| fault.in_system(&format!("the CRS \"{}\"", root.name())))
}

fn read_any(node: &Node) -> Result<Model, Fault> {
    if node.is(PROJECTED) || node.is(GEOGRAPHIC) {
        read_system(node)
    } else if node.is("BOUNDCRS") {
        read_bound(node)
    } else if node.is("GEOCCS") {
        Err(FormulaError::Geocentric.into())
    } else if node.is("DERIVEDPROJCRS") {
        Err(FormulaError::UnknownMethod("a second projection on top of the first".into()).into())
    } else if node.is(WRAPPERS) {
        let mut results = node.children.iter().map(read_any);
        let horizontal = results.find(|result| !matches!(result, Err(Fault::NotOnEarth)));
        horizontal.unwrap_or(Err(Fault::NotOnEarth))
    } else {
        Err(Fault::NotOnEarth)
    }
}

fn read_bound(node: &Node) -> Result<Model, Fault> {
    let part = |keyword| node.child(keyword).ok_or(Fault::Missing("source, target or shift"));
    let mut model = read_any(part("SOURCECRS")?)?;
    let shift = part("ABRIDGEDTRANSFORMATION")?;
    fn parameter(node: &Node) -> Option<(&str, f64)> {
        let value = node.number(1)?;
        // An abridged transformation gives the scale as a factor near 1.
        let is_scale = normalized_name(node.name()) == "scaledifference";
        Some((node.name(), if is_scale { (value - 1.0) * 1e6 } else { value }))
    }
    let binding = Binding {
        target: read_any(part("TARGETCRS")?).map_or(Datum::wgs84(), |target| target.datum),
        method: shift.child("METHOD").map_or("", Node::name),
        parameters: shift.all("PARAMETER").filter_map(parameter).collect(),
        grids: shift.child("PARAMETERFILE").map(|file| file.value(1)),
    };
    binding.apply_to(&mut model);
    Ok(model)
}

/// Reads a projected, a geographic or a rotated system.
fn read_system(node: &Node) -> Result<Model, Fault> {
    let is_projected = node.is(PROJECTED);
    let is_cartesian =
        node.child("CS").is_some_and(|cs| cs.name().eq_ignore_ascii_case("Cartesian"));
    if is_cartesian && !is_projected {
        return Err(FormulaError::Geocentric.into());
    }
    let base = node.child(BASE).unwrap_or(node);
    let angle = unit_size(base).map_or(Unit::DEGREE, Unit::from_radians);
    let mut model = Model::geographic(read_datum(base, angle)?);
    model.name = node.name().into();
    model.code = code_of(node);
    model.area = read_area(node);
    model.axes = read_axes(node)?;
    model.unit = match unit_size(node) {
        size if is_projected => Unit::Length { metres: size.unwrap_or(1.0) },
        size => size.map_or(Unit::DEGREE, Unit::from_radians),
    };
    model.datum.own_shift.is_hint = model.code.is_some();
    if let Some(text) = embedded_proj_string(node) {
        stated::override_with(&mut model, text)?;
    } else if let Some(conversion) = read_conversion(node, &model, angle)? {
        conversion.apply_to(&mut model)?;
    } else if is_projected {
        return Err(Fault::Missing("projection"));
    }
    Ok(model)
}

/// The size in metres or radians of the unit that a system gives for all its axes, or for its first.
fn unit_size(system: &Node) -> Option<f64> {
    let unit = system.child(UNIT).or_else(|| system.child("AXIS")?.child(UNIT))?;
    Some(unit.number(1).unwrap_or(0.0))
}

fn code_of(node: &Node) -> Option<Code> {
    node.all("ID AUTHORITY").find_map(|id| Code::from_authority(id.value(0), id.value(1)))
}

/// `angle` is the unit of the geographic system.
fn read_datum(system: &Node, angle: Unit) -> Result<Datum, Fault> {
    let node = system.child(DATUM).ok_or(Fault::Missing("datum"))?;
    let shape = node.child("SPHEROID ELLIPSOID").ok_or(Fault::Missing("ellipsoid"))?;
    let (radius, inverse_flattening) =
        shape.number(1).zip(shape.number(2)).ok_or(Fault::Invalid("ellipsoid"))?;
    let radius_m = radius * unit_size(shape).unwrap_or(1.0);
    let mut datum = Datum::on(Ellipsoid::new(radius_m, inverse_flattening));
    datum.names = vec![node.name().into(), system.name().into()];
    datum.code = stated::datum_code(code_of(system), code_of(node));
    if let Some(meridian) = system.child("PRIMEM PRIMEMERIDIAN") {
        let value = meridian.number(1).ok_or(Fault::Invalid("prime meridian"))?;
        let is_in_degrees = system.is("GEOGCS") && (value - PARIS_IN_GRADS).abs() > 1e-6;
        let default_unit = if is_in_degrees { Unit::DEGREE } else { angle };
        datum.prime_meridian =
            value * unit_size(meridian).map_or(default_unit, Unit::from_radians).size();
    }
    if let Some(shift) = node.child("TOWGS84") {
        let numbers: Option<Vec<_>> =
            (0..shift.values.len()).map(|index| shift.number(index)).collect();
        let helmert = numbers.and_then(|numbers| OwnShift::helmert_from(&numbers));
        datum.own_shift.helmert = Some(helmert.ok_or(Fault::Invalid("TOWGS84"))?);
    }
    if let Some(grids) = extension(node, "PROJ4_GRIDS") {
        datum.own_shift.grids = OwnShift::grids_from(grids);
    }
    Ok(datum)
}

fn extension<'a>(node: &'a Node, name: &str) -> Option<&'a str> {
    node.all("EXTENSION").find(|extension| extension.name() == name).map(|found| found.value(1))
}

/// The PROJ string that GDAL and PROJ add where WKT cannot express a system.
fn embedded_proj_string(node: &Node) -> Option<&str> {
    let in_remark = || Some(node.child("REMARK")?.name().split_once("PROJ CRS string: ")?.1);
    extension(node, "PROJ4").or_else(in_remark)
}

fn read_area(node: &Node) -> Option<Bounds> {
    let corners = node.child("USAGE").unwrap_or(node).child("BBOX")?;
    let [south, west, north, east] = [0, 1, 2, 3].map(|index| corners.number(index));
    Bounds::from_edges([west?, south?, east?, north?])
}

fn read_axes(system: &Node) -> Result<Option<Axes>, Fault> {
    let mut axes: Vec<_> = system.all("AXIS").collect();
    axes.sort_by_key(|axis| axis.child("ORDER").map(Node::name));
    if let [first, second, ..] = axes[..]
        && unit_size(first) != unit_size(second)
    {
        return Err(Fault::Invalid("pair of axes, which have different units,"));
    }
    let stated: Vec<_> = axes.iter().map(|axis| (axis.name(), axis.value(1))).collect();
    stated::axes(&stated)
}

/// A parameter without a unit is in the unit of the system's axes if it is a length, and in
/// `angle`, the unit of the geographic system, if it is an angle.
fn read_conversion(system: &Node, model: &Model, angle: Unit) -> Result<Option<Conversion>, Fault> {
    let holder = system.child("CONVERSION DERIVINGCONVERSION").unwrap_or(system);
    let Some(method) = holder.child("METHOD PROJECTION") else { return Ok(None) };
    let epsg_code = |node| code_of(node).map(|code| code.0.to_string());
    let mut conversion = Conversion {
        method: method_name(system, method, model).into(),
        code: epsg_code(method),
        parameters: Parameters::default(),
    };
    for parameter in holder.all("PARAMETER") {
        let value = parameter.number(1).ok_or(Fault::Invalid("list of parameters"))?;
        let is_angle = parameter.child("ANGLEUNIT").is_some();
        let size = match (Parameters::quantity_of(parameter.name()), unit_size(parameter)) {
            (quantity, Some(radians)) if is_angle || quantity == Quantity::Angle => {
                Unit::from_radians(radians).size()
            }
            (_, Some(size)) => size,
            (Quantity::Angle, None) => angle.size(),
            (Quantity::Length, None) => model.unit.size(),
            (Quantity::Number, None) => 1.0,
        };
        conversion.parameters.add(parameter.name(), epsg_code(parameter).as_deref(), value * size);
    }
    Ok(Some(conversion))
}

/// The method's name, made exact where WKT 1 uses one name for two methods.
fn method_name<'a>(system: &Node, method: &'a Node, model: &Model) -> &'a str {
    if !system.is("PROJCS") {
        return method.name();
    }
    let is_esri =
        model.datum.names.iter().any(|name| name.starts_with("D_") || name.starts_with("GCS_"));
    match normalized_name(method.name()).as_str() {
        "krovak" if model.axes == Some(Axes::EAST_NORTH) => "Krovak (North Orientated)",
        "orthographic" if is_esri => "Orthographic (Spherical)",
        _ => method.name(),
    }
}
