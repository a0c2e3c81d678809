//! The description of an ArcGIS MapServer or ImageServer.

use std::sync::Arc;

use euclid::{point2, size2};
use reqwest::Url;
use serde_json::Value;

use super::address::with_query;
use super::description::{Description, ServiceLayer};
use super::grid::{Grid, Matrix, PICTURE_SIDE, WorldBox, system_named};
use crate::coords::System;
use crate::text::clean;

/// The whole map, as its author has set it up.
const WHOLE: &str = "map";

pub(super) fn read(json: Value, base: &Url) -> Result<Description, String> {
    if !json["fullExtent"].is_object() {
        return Err("not the description of an ArcGIS map".into());
    }
    let text = |value: &Value| clean(value.as_str().unwrap_or_default());
    let json = Arc::new(json);
    let layer = |id: Option<u64>, title: &Value| {
        let own = json.clone();
        let base = base.clone();
        ServiceLayer {
            name: id.map_or(WHOLE.into(), |id| id.to_string()),
            title: text(title),
            credit: text(&json["copyrightText"]),
            bounds: None,
            grid: Box::new(move || {
                if id.is_none() && has_tiles(&own) {
                    tiles(&own, &base)
                } else {
                    pictures(&own, &base, id)
                }
            }),
        }
    };
    // Tiles hold all layers in one.
    let parts = json["layers"]
        .as_array()
        .filter(|parts| !has_tiles(&json) && parts.len() > 1)
        .into_iter()
        .flatten();
    let mut layers = vec![layer(None, &json["mapName"])];
    layers.extend(parts.filter_map(|part| Some(layer(Some(part["id"].as_u64()?), &part["name"]))));
    Ok(Description { kind: "ArcGIS".into(), layers })
}

fn has_tiles(json: &Value) -> bool {
    json["singleFusedMapCache"] == true && json["tileInfo"]["format"] != "LERC"
}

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

fn under(base: &Url, path: &str) -> Url {
    let mut url = base.clone();
    url.set_path(&format!("{}/{path}", base.path()));
    url
}

fn tiles(json: &Value, base: &Url) -> Result<Grid, String> {
    let info = &json["tileInfo"];
    let system = system_of(&info["spatialReference"])
        .or_else(|| system_of(&json["spatialReference"]))
        .ok_or("its CRS is unknown")?;
    let extent = extent_of(json).ok_or("it does not say where it lies")?;
    let level = |key: &str| json[key].as_u64();
    let matrix = |lod: &Value| {
        let corner = point2(info["origin"]["x"].as_f64()?, info["origin"]["y"].as_f64()?);
        let pixel_size = lod["resolution"].as_f64()?;
        let tile = size2(info["cols"].as_u64()?, info["rows"].as_u64()?).to_usize();
        let count =
            |length: f64, pixels: usize| (length / pixel_size / pixels as f64).ceil() as usize;
        let number = lod["level"].as_u64().filter(|number| {
            (level("minLOD").unwrap_or(0)..=level("maxLOD").unwrap_or(u64::MAX)).contains(number)
        })?;
        let count = [
            count(extent.max.x - corner.x, tile.width),
            count(corner.y - extent.min.y, tile.height),
        ];
        Some(Matrix { name: number.to_string(), corner, pixel_size, tile, count })
    };
    let matrices = info["lods"].as_array().into_iter().flatten().filter_map(matrix).collect();
    let pattern = under(base, "tile/PLACE").as_str().trim_end_matches('?').replacen(
        "tile/PLACE",
        "tile/{TileMatrix}/{TileRow}/{TileCol}",
        1,
    );
    Ok(Grid { system, matrices, extent: Some(extent), pattern })
}

/// In its own system, which is the one that its extent is known in.
fn pictures(json: &Value, base: &Url, layer: Option<u64>) -> Result<Grid, String> {
    let own = system_of(&json["fullExtent"]["spatialReference"])
        .or_else(|| system_of(&json["spatialReference"]));
    let size = format!("{PICTURE_SIDE},{PICTURE_SIDE}");
    let shown = layer.map(|id| format!("show:{id}"));
    let mut pairs =
        vec![("f", "image"), ("format", "png32"), ("transparent", "true"), ("size", &size)];
    pairs.extend(shown.as_deref().map(|shown| ("layers", shown)));
    pairs.extend([("bboxSR", "3857"), ("imageSR", "3857")].into_iter().filter(|_| own.is_none()));
    let is_of_images = base.path().to_lowercase().ends_with("imageserver");
    let pattern = with_query(
        &under(base, if is_of_images { "exportImage" } else { "export" }),
        &pairs,
        "&bbox={bbox}",
    );
    let extent = extent_of(json).filter(|_| own.is_some());
    Grid::of_pictures(
        own.or_else(|| system_named("3857")).ok_or("its CRS is unknown")?,
        extent,
        pattern,
    )
}
