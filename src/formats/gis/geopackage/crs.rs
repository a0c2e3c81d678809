//! Reads the CRS of a GeoPackage's table.

use rusqlite::{Connection, OptionalExtension};

use crate::formats::system::StatedCrs;

/// Looks up a CRS in `gpkg_spatial_ref_sys`, whose row may have a code, WKT 1 and WKT 2.
pub(super) fn crs_of(database: &Connection, srs_id: i64) -> rusqlite::Result<StatedCrs> {
    // The specification reserves 0 for an undefined geographic CRS, and -1 for a Cartesian one.
    if srs_id == 0 || srs_id == -1 {
        return Ok(StatedCrs::NONE);
    }
    let read_row = |row: &rusqlite::Row| {
        let text = |column: &str| row.get::<_, String>(column).ok();
        let organization = text("organization").unwrap_or_default().to_uppercase();
        let number: Option<i64> = row.get("organization_coordsys_id").ok();
        let code = match number {
            Some(number) if !["", "NONE"].contains(&organization.as_str()) => {
                Some(format!("{organization}:{number}"))
            }
            _ => None,
        };
        // The first of these columns exists only with the extension for WKT 2.
        let [wkt2, wkt1] = ["definition_12_063", "definition"]
            .map(|column| text(column).filter(|wkt| !is_undefined(wkt)));
        // As in GDAL, a row with an id of its own may be a variant of the CRS that its code names.
        let is_plain_code = organization == "EPSG" && number == Some(srs_id);
        let forms = if is_plain_code { [code, wkt2, wkt1] } else { [wkt2, wkt1, code] };
        Ok(StatedCrs::first_of(forms, StatedCrs::NONE))
    };
    let sql = "SELECT * FROM gpkg_spatial_ref_sys WHERE srs_id = ?";
    Ok(database.query_row(sql, [srs_id], read_row).optional()?.unwrap_or(StatedCrs::NONE))
}

/// Whether a definition is the specification's `undefined`, or one of the stand-ins that GDAL
/// writes for it, such as `LOCAL_CS["Undefined SRS", …]`.
fn is_undefined(definition: &str) -> bool {
    let name = definition.split('"').nth(1).unwrap_or(definition).trim().to_lowercase();
    let stand_ins = ["undefined srs", "undefined cartesian srs", "undefined geographic srs"];
    definition.trim().eq_ignore_ascii_case("undefined") || stand_ins.contains(&name.as_str())
}
