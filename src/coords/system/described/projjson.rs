//! Translates PROJJSON into the equivalent WKT 2, so that one reader handles both.
//!
//! Each helper returns a fragment of WKT. Optional fragments start with their own comma, so that
//! they can be empty.

use serde_json::Value;

pub(super) fn as_wkt(text: &str) -> Result<String, String> {
    let root: Value = serde_json::from_str(text)
        .map_err(|error| format!("the PROJJSON of the CRS is not well formed: {error}"))?;
    // A compound or bound CRS wraps the horizontal system that we need.
    let parts = [&root["components"][0], &root["source_crs"]];
    let system = parts.into_iter().find(|part| part.is_object()).unwrap_or(&root);
    Ok(match system["type"].as_str() {
        Some("ProjectedCRS") => projected_crs(system),
        Some("GeographicCRS") => {
            format!("GEOGCRS[{},{}{}]", name(system), datum(system), id(system))
        }
        // Any other type becomes an engineering CRS. The WKT reader rejects that, with an error
        // that names the system.
        _ => format!("ENGCRS[{}]", name(system)),
    })
}

fn projected_crs(system: &Value) -> String {
    let base = &system["base_crs"];
    format!(
        "PROJCRS[{},BASEGEOGCRS[{},{}],{},CS[Cartesian,2]{}{}]",
        name(system),
        name(base),
        datum(base),
        conversion(&system["conversion"]),
        unit(&system["coordinate_system"]["axis"][0]["unit"]),
        id(system)
    )
}

fn conversion(conversion: &Value) -> String {
    let method = &conversion["method"];
    let parameters: String =
        conversion["parameters"].as_array().into_iter().flatten().map(parameter).collect();
    format!("CONVERSION[{},METHOD[{}{}]{parameters}]", name(conversion), name(method), id(method))
}

fn name(object: &Value) -> String {
    format!("\"{}\"", object["name"].as_str().unwrap_or("unknown").replace('"', ""))
}

fn id(object: &Value) -> String {
    let id = &object["id"];
    if id.is_object() { format!(",ID[{},{}]", id["authority"], id["code"]) } else { String::new() }
}

fn datum(system: &Value) -> String {
    let datum = system.get("datum").unwrap_or(&system["datum_ensemble"]);
    let ellipsoid = &datum["ellipsoid"];
    let number = |key: &str| ellipsoid[key].as_f64().or(ellipsoid[key]["value"].as_f64());
    let major = number("semi_major_axis").or(number("radius")).unwrap_or_default();
    let from_minor = number("semi_minor_axis").map(|minor| major / (major - minor));
    let inverse_flattening = number("inverse_flattening").or(from_minor).unwrap_or_default();
    let meridian = datum["prime_meridian"]["longitude"].as_f64().unwrap_or_default();
    format!(
        "DATUM[{},ELLIPSOID[{},{major},{inverse_flattening}]],PRIMEM[\"\",{meridian}]",
        name(datum),
        name(ellipsoid)
    )
}

fn parameter(parameter: &Value) -> String {
    let value = &parameter["value"];
    let unit = unit(&parameter["unit"]);
    format!(",PARAMETER[{},{value}{unit}{}]", name(parameter), id(parameter))
}

fn unit(unit: &Value) -> String {
    let factor = &unit["conversion_factor"];
    match (unit.as_str(), unit["type"].as_str()) {
        (Some("degree"), _) => format!(",ANGLEUNIT[\"degree\",{}]", 1f64.to_radians()),
        (Some("metre"), _) => ",LENGTHUNIT[\"metre\",1]".into(),
        (_, Some("AngularUnit")) => format!(",ANGLEUNIT[{},{factor}]", name(unit)),
        (_, Some("LinearUnit")) => format!(",LENGTHUNIT[{},{factor}]", name(unit)),
        _ => String::new(),
    }
}
