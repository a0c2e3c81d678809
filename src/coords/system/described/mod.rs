//! Reads coordinate systems as GIS files describe them: by a name or a URN, in WKT 1 or 2, or in
//! PROJJSON.
//!
//! A description seldom includes its datum shift. One that lacks it is matched to the EPSG table,
//! which has the shifts. The description's own parameters are used only if it has no known code,
//! and either states its shift or matches no entry.

mod matching;
mod names;
mod projjson;
mod wkt;

use super::definition::Definition;

/// What a description resolves to: an EPSG code or a PROJ string.
pub(super) enum Described {
    Code(u32),
    ProjString(String),
}

/// Returns `None` if the text is in none of these forms, as a PROJ string is.
pub(super) fn read(text: &str) -> Option<Result<Described, String>> {
    if text.starts_with('{') {
        Some(projjson::as_wkt(text).and_then(|wkt| from_wkt(&wkt)))
    } else if wkt::looks_like_wkt(text) {
        Some(from_wkt(text))
    } else if text.contains('=') {
        None
    } else {
        names::read(text)
    }
}

fn from_wkt(text: &str) -> Result<Described, String> {
    let root = wkt::Node::parse(text).ok_or("the WKT of the CRS is not well formed")?;
    let system = root.horizontal().ok_or_else(|| {
        format!("the CRS \"{}\" is not tied to the surface of the earth", root.name())
    })?;
    if let Some(known) = system.id().and_then(|id| names::read(&id)).and_then(Result::ok) {
        return Ok(known);
    }
    if names::is_web_mercator(system.name()) {
        return Ok(Described::Code(names::WEB_MERCATOR_CODE));
    }
    let converted = proj4wkt::wkt_to_projstring(system.text)
        .map_err(|error| format!("cannot use the CRS \"{}\": {error}", system.name()))?;
    let mut definition = Definition::parse(&converted);
    if system.find(&["TOWGS84"]).is_none() {
        // The converter writes a zero shift where the WKT states none.
        definition.remove("towgs84");
        if let Some(code) = matching::code_of(&definition, &system.names()) {
            return Ok(Described::Code(code));
        }
        matching::name_modern_ellipsoid(&mut definition);
    }
    Ok(Described::ProjString(definition.to_string().trim_end().into()))
}
