//! Reads the JSON description of an ArcGIS MapServer or ImageServer. A service with a tile cache is
//! read tile by tile, and any other is asked to export images.

use std::sync::Arc;

use euclid::{point2, size2};
use reqwest::Url;
use serde_json::Value;

use super::address::with_query;
use super::description::{Description, ServiceLayer};
use super::error::ServiceError;
use super::grid::{Grid, IMAGE_SIDE, Matrix, WorldBox, system_named};
use crate::coords::System;
use crate::text::clean;

/// The name of the pseudo-layer that shows the whole map, as its author has set it up.
const WHOLE_MAP: &str = "map";

/// Lists the whole map first, and then its individual layers.
pub(super) fn read(json: Value, base: &Url) -> Result<Description, ServiceError> {
    if !json["fullExtent"].is_object() {
        return Err(ServiceError::NotAnArcGisMap);
    }
    let text = |value: &Value| clean(value.as_str().unwrap_or_default());
    let json = Arc::new(json);
    // An `id` of `None` stands for the whole map.
    let layer = |id: Option<u64>, title: &Value| {
        let description = json.clone();
        let base = base.clone();
        ServiceLayer {
            name: id.map_or(WHOLE_MAP.into(), |id| id.to_string()),
            title: text(title),
            credit: text(&json["copyrightText"]),
            bounds: None,
            grid: Box::new(move || {
                if id.is_none() && has_tiles(&description) {
                    tile_grid(&description, &base)
                } else {
                    export_grid(&description, &base, id)
                }
            }),
        }
    };
    let mut layers = vec![layer(None, &json["mapName"])];
    // Cached tiles have all layers merged, so single layers are offered only without a cache.
    if let Some(parts) = json["layers"].as_array()
        && !has_tiles(&json)
        && parts.len() > 1
    {
        for part in parts {
            if let Some(id) = part["id"].as_u64() {
                layers.push(layer(Some(id), &part["name"]));
            }
        }
    }
    Ok(Description { kind: "ArcGIS".into(), layers })
}

/// Whether the service has a tile cache of images. LERC tiles hold elevations, and cannot be read.
fn has_tiles(json: &Value) -> bool {
    json["singleFusedMapCache"] == true && json["tileInfo"]["format"] != "LERC"
}

/// The CRS of a `spatialReference` object, from its well-known ID or else its WKT.
fn system_of(reference: &Value) -> Option<Arc<System>> {
    let by_code = |key| {
        ["EPSG", "ESRI"]
            .iter()
            .find_map(|authority| system_named(&format!("{authority}:{}", reference.get(key)?)))
    };
    by_code("latestWkid")
        .or_else(|| by_code("wkid"))
        .or_else(|| System::parse(reference["wkt"].as_str()?).ok().map(Arc::new))
}

fn extent_of(json: &Value) -> Option<WorldBox> {
    let edge = |name| json["fullExtent"].get(name)?.as_f64();
    Some(WorldBox::new(point2(edge("xmin")?, edge("ymin")?), point2(edge("xmax")?, edge("ymax")?)))
}

/// Appends a segment to a URL's path, keeping its query.
fn with_segment(base: &Url, path: &str) -> Url {
    let mut url = base.clone();
    url.set_path(&format!("{}/{path}", base.path()));
    url
}

/// The grid of the service's tile cache. ArcGIS calls its levels "LODs", for levels of detail.
fn tile_grid(json: &Value, base: &Url) -> Result<Grid, ServiceError> {
    let info = &json["tileInfo"];
    let system = system_of(&info["spatialReference"])
        .or_else(|| system_of(&json["spatialReference"]))
        .ok_or(ServiceError::UnknownCrs)?;
    let extent = extent_of(json).ok_or(ServiceError::NoExtent)?;
    let min_lod = json["minLOD"].as_u64().unwrap_or(0);
    let max_lod = json["maxLOD"].as_u64().unwrap_or(u64::MAX);
    let matrix = |lod: &Value| {
        let number = lod["level"].as_u64()?;
        if !(min_lod..=max_lod).contains(&number) {
            return None;
        }
        let corner = point2(info["origin"]["x"].as_f64()?, info["origin"]["y"].as_f64()?);
        let pixel_size = lod["resolution"].as_f64()?;
        let tile = size2(info["cols"].as_u64()?, info["rows"].as_u64()?).to_usize();
        let count =
            |length: f64, pixels: usize| (length / pixel_size / pixels as f64).ceil() as usize;
        let count = [
            count(extent.max.x - corner.x, tile.width),
            count(corner.y - extent.min.y, tile.height),
        ];
        Some(Matrix { name: number.to_string(), corner, pixel_size, tile, count })
    };
    let matrices = info["lods"].as_array().into_iter().flatten().filter_map(matrix).collect();
    // `Url` would escape the braces, so the placeholders replace a dummy segment afterwards.
    let pattern = with_segment(base, "tile/PLACE").as_str().trim_end_matches('?').replacen(
        "tile/PLACE",
        "tile/{TileMatrix}/{TileRow}/{TileCol}",
        1,
    );
    Ok(Grid { system, matrices, extent: Some(extent), pattern })
}

/// A grid of exported images. They are requested in the service's own CRS, because its extent is
/// known in that. If that CRS is unknown, they are requested in Web Mercator.
fn export_grid(json: &Value, base: &Url, layer: Option<u64>) -> Result<Grid, ServiceError> {
    let native_system = system_of(&json["fullExtent"]["spatialReference"])
        .or_else(|| system_of(&json["spatialReference"]));
    let size = format!("{IMAGE_SIDE},{IMAGE_SIDE}");
    let shown = layer.map(|id| format!("show:{id}"));
    let mut pairs =
        vec![("f", "image"), ("format", "png32"), ("transparent", "true"), ("size", &size)];
    if let Some(shown) = &shown {
        pairs.push(("layers", shown));
    }
    let (system, extent) = if let Some(system) = native_system {
        (system, extent_of(json))
    } else {
        pairs.extend([("bboxSR", "3857"), ("imageSR", "3857")]);
        (system_named("3857").ok_or(ServiceError::UnknownCrs)?, None)
    };
    let is_image_server = base.path().to_lowercase().ends_with("imageserver");
    let operation = if is_image_server { "exportImage" } else { "export" };
    let pattern = with_query(&with_segment(base, operation), &pairs, "&bbox={bbox}");
    Grid::for_images(system, extent, pattern)
}
