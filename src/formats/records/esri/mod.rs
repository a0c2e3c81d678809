//! Reads Esri's JSON, as ArcGIS servers and programs write it: what a feature set says about its
//! features here, their geometry in `shapes`, and curved edges in `curves`.

mod curves;
mod schema;
mod shapes;

pub(super) use self::schema::Schema;
pub(super) use self::shapes::{Shapes, is_bare_geometry, is_geometry};
use crate::formats::json::Json;

/// Esri's and Google's older codes for Web Mercator.
const WEB_MERCATOR_CODES: [f64; 3] = [102_100.0, 102_113.0, 900_913.0];

/// The names of the CRS in a `spatialReference`, with the most reliable first. A code may be one of
/// EPSG's or one of Esri's own.
pub(super) fn crs_names(reference: &Json) -> Vec<String> {
    let mut names = Vec::new();
    for code in ["latestWkid", "wkid"].iter().filter_map(|key| reference.at(key).as_f64()) {
        if WEB_MERCATOR_CODES.contains(&code) {
            names.push("EPSG:3857".into());
        } else {
            names.extend([format!("EPSG:{code}"), format!("ESRI:{code}")]);
        }
    }
    let texts = ["wkt2", "wkt"].iter().filter_map(|key| reference.at(key).as_str());
    names.extend(texts.map(String::from));
    names
}

/// Whether a collection says that the server has left features out. ArcGIS says so in GeoJSON too.
pub(super) fn lacks_features(collection: &Json) -> bool {
    [collection, collection.at("properties")]
        .iter()
        .any(|object| object.at("exceededTransferLimit").is_true())
}

/// The message, if the document is the error that a server sends in place of features.
pub(super) fn error_message(document: &Json) -> Option<String> {
    document.at("error").at("message").as_str().map(String::from)
}
