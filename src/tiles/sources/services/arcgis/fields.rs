//! The fields that the JSON descriptions of all ArcGIS services share.

use std::sync::Arc;

use serde_json::Value;

use crate::coords::System;
use crate::text::clean;
use crate::tiles::sources::services::crs::{WorldBox, box_of, converted, system_named};
use crate::tiles::sources::services::error::ServiceError;
use crate::tiles::sources::services::scales::Scales;

pub(super) fn text(value: &Value) -> String {
    clean(value.as_str().unwrap_or_default())
}

/// The CRS of a `spatialReference` object, from its well-known ID or else its WKT.
pub(super) fn system_of(reference: &Value) -> Option<Arc<System>> {
    let by_code = |key| {
        ["EPSG", "ESRI"]
            .iter()
            .find_map(|authority| system_named(&format!("{authority}:{}", reference.get(key)?)))
    };
    let by_text = |key| System::parse(reference.get(key)?.as_str()?).ok().map(Arc::new);
    ["latestWkid", "wkid"]
        .into_iter()
        .find_map(by_code)
        .or_else(|| ["wkt2", "wkt"].into_iter().find_map(by_text))
}

/// The CRS of the service's tile cache.
pub(super) fn system_of_tiles(json: &Value) -> Result<Arc<System>, ServiceError> {
    let stated =
        [&json["tileInfo"], json, &json["fullExtent"]].map(|part| &part["spatialReference"]);
    let reference =
        stated.into_iter().find(|reference| reference.is_object()).unwrap_or(&Value::Null);
    system_of(reference).ok_or_else(|| ServiceError::UnknownCrs {
        offered: reference["wkid"].as_u64().iter().map(u64::to_string).collect(),
    })
}

/// The service's extent in `system`. The extent may be stated in a CRS of its own.
pub(super) fn extent_in(json: &Value, system: &System) -> Option<WorldBox> {
    let read = |stated: &Value| {
        let edge = |name| stated.get(name)?.as_f64();
        let extent = box_of([edge("xmin")?, edge("ymin")?, edge("xmax")?, edge("ymax")?]);
        match stated.get("spatialReference").or(json.get("spatialReference")) {
            _ if extent.is_empty() => None,
            Some(reference) => converted(extent, &*system_of(reference)?, system),
            None => Some(extent),
        }
    };
    read(&json["fullExtent"]).or_else(|| read(&json["extent"]))
}

/// The scales of a service or a layer. ArcGIS names the scales and not their denominators, so its
/// `minScale` is the larger number.
pub(super) fn scales_of(json: &Value) -> Scales {
    Scales::new(json["maxScale"].as_f64(), json["minScale"].as_f64())
}

/// The entries of `tileInfo.lods`, for "levels of detail", that have tiles, each with its number.
pub(super) fn stored_levels(json: &Value) -> impl Iterator<Item = (u64, &Value)> {
    let stored = json["minLOD"].as_u64().unwrap_or(0)..=json["maxLOD"].as_u64().unwrap_or(u64::MAX);
    let lods = json["tileInfo"]["lods"].as_array().into_iter().flatten();
    lods.filter_map(|lod| Some((lod["level"].as_u64()?, lod)))
        .filter(move |(number, _)| stored.contains(number))
}
