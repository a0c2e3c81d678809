//! Reads the description of an ArcGIS VectorTileServer. Its tiles are ordinary vector tiles, so the
//! service becomes a URL template.

use serde_json::Value;

use super::fields::{extent_in, stored_levels, system_of_tiles, text};
use crate::coords::{Bounds, EQUATOR_M, MercatorBox, MercatorPoint, WorldPoint};
use crate::io::Downloader;
use crate::tiles::SourceInfo;
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::sources::services::address::UserUrl;
use crate::tiles::sources::services::crs::{WorldBox, is_web_mercator};
use crate::tiles::sources::services::error::ServiceError;
use crate::tiles::sources::template::Template;

const STYLE_REMARK: &str =
    "in the theme's colours; the service's own style is at resources/styles/root.json, for --theme";

/// Whether the JSON describes a service of vector tiles.
pub(in crate::tiles::sources::services) fn has_vector_tiles(json: &Value) -> bool {
    json["tiles"][0].is_string()
}

/// The backend for the service's tiles.
pub(in crate::tiles::sources::services) fn vector_tiles(
    json: &Value,
    user: &UserUrl,
    mut downloader: Downloader,
) -> Result<Template, ServiceError> {
    let system = system_of_tiles(json);
    // A description without any CRS is plain TileJSON, which is always in Web Mercator.
    if let Ok(system) = &system
        && !is_web_mercator(system)
    {
        return Err(ServiceError::VectorTilesInOtherCrs { crs: system.code().into() });
    }
    // The tiles' path is relative to the service as a folder, whether or not its URL ends in a slash.
    let service = user.endpoint(None).ok_or(ServiceError::NoUrl)?;
    let stated = json["tiles"][0].as_str().unwrap_or_default();
    let is_relative = !stated.contains("://") && !stated.starts_with('/');
    let folder = if is_relative { format!("{}/", service.path()) } else { String::new() };
    let pattern = user.template(&format!("{folder}{stated}"), &[]).ok_or(ServiceError::NoUrl)?;
    if !service.join(&pattern).is_ok_and(|tiles| tiles.origin() == service.origin()) {
        downloader.headers.clear();
    }

    let numbers = || stored_levels(json).map(|(number, _)| number);
    let limits = [numbers().max(), json["maxLOD"].as_u64(), json["maxzoom"].as_u64()];
    let highest = limits.into_iter().flatten().fold(MAX_LEVEL.into(), u64::min);
    let lowest = numbers().min().unwrap_or(0).min(highest);
    let info = SourceInfo {
        credit: text(&json["copyrightText"]),
        levels: lowest as u8..=highest as u8,
        bounds: system.ok().and_then(|system| extent_in(json, &system)).map(bounds_of_metres),
        is_vector: true,
        remark: json["defaultStyles"].is_string().then_some(STYLE_REMARK),
        ..SourceInfo::default()
    };
    Ok(Template::new(&pattern, None, info, downloader)?)
}

/// The bounds of a box in Web Mercator's metres.
fn bounds_of_metres(extent: WorldBox) -> Bounds {
    let on_plane = |point: WorldPoint| {
        let [x, y] = [point.x, -point.y].map(|metres| (metres / EQUATOR_M + 0.5).clamp(0.0, 1.0));
        MercatorPoint::new(x, y)
    };
    Bounds::from_mercator(MercatorBox::from_points([extent.min, extent.max].map(on_plane)))
}
