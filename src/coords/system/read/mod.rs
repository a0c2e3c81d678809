//! Reads a CRS from each of its encodings into one [`Model`].

mod geokeys;
mod identify;
mod node;
mod proj_string;
mod projjson;
mod stated;
mod wkt;

use super::code::Code;
use super::error::{CrsError, Fault, quoted};
use super::model::Model;
use super::table;

pub(crate) use geokeys::GeoKeys;

/// A model, with the shortest text that is read as the same system.
pub(super) struct Reading {
    pub model: Model,
    pub text: String,
}

/// Reads a code, a URN, WKT, PROJJSON or a PROJ string.
pub(super) fn from_text(text: &str) -> Result<Reading, CrsError> {
    if text.starts_with('{') {
        described(projjson::read(text)?)
    } else if wkt::looks_like_wkt(text) {
        described(wkt::read(text)?)
    } else if text.contains('=') {
        let model = proj_string::read(text).map_err(|fault| fault.in_system(text))?;
        let ellipsoid = model.datum.ellipsoid;
        if !ellipsoid.is_earth() && ellipsoid.semi_major > proj_string::MAX_UNIT_SPHERE {
            return Err(not_the_earth(&model).in_system(text));
        }
        Ok(Reading { model, text: text.into() })
    } else {
        let code = Code::parse(text).ok_or_else(|| CrsError::Unrecognised(quoted(text)))?;
        let authority = if text.to_ascii_lowercase().contains("esri") { "ESRI" } else { "EPSG" };
        from_code(code).map_err(|error| match error {
            CrsError::UnknownCode(_) => CrsError::UnknownCode(format!("{authority}:{}", code.0)),
            other => other,
        })
    }
}

pub(super) fn from_code(code: Code) -> Result<Reading, CrsError> {
    let entry = table::find(code)?;
    let model = entry.model().map_err(|fault| fault.in_system(&code.to_string()))?;
    // Web Mercator has had many codes, and other parts of mapglass know it by its current one.
    let shown = if entry.code == Code::WEB_MERCATOR { entry.code } else { code };
    Ok(Reading { model, text: shown.to_string() })
}

/// Returns `None` if the keys state no CRS.
pub(super) fn from_geokeys(keys: &GeoKeys) -> Option<Result<Reading, CrsError>> {
    Some(geokeys::read(keys)?.and_then(described))
}

/// Completes a model that a source has spelt out.
fn described(model: Model) -> Result<Reading, CrsError> {
    if !model.datum.ellipsoid.is_earth() {
        return Err(not_the_earth(&model).in_system("its CRS"));
    }
    let model = identify::identify(model);
    let text = match model.code {
        Some(code) if !model.datum.has_own_rule() => code.to_string(),
        _ => proj_string::write(&model),
    };
    Ok(Reading { model, text })
}

fn not_the_earth(model: &Model) -> Fault {
    let ellipsoid = model.datum.ellipsoid;
    let is_a_body = ellipsoid.semi_major > 0.0 && (0.0..1.0).contains(&ellipsoid.flattening);
    if is_a_body { Fault::OtherPlanet } else { Fault::Invalid("ellipsoid") }
}

#[cfg(test)]
mod tests;
