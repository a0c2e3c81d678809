//! Reads the JSON description of an ArcGIS MapServer or ImageServer. A service with a tile cache is
//! read tile by tile, unless the user asks for something that the cache does not show. Any other is
//! asked to export images.

mod fields;
mod selection;
mod vector;

use euclid::{Size2D, point2, size2};
use reqwest::Url;
use serde_json::Value;

use self::fields::{extent_in, scales_of, stored_levels, system_of, system_of_tiles, text};
use self::selection::{Selection, WHOLE_MAP, names_in};
pub(super) use self::vector::{has_vector_tiles, vector_tiles};
use super::address::UserUrl;
use super::crs::system_named;
use super::description::{Description, Plan};
use super::error::ServiceError;
use super::grid::{Grid, ImageRules, Matrix, image_size_within, tiles_along};
use super::scales::ARCGIS_PIXEL_M;
use crate::io::query::{with_parameters, without_parameters};

/// The parameters that change what an exported image shows. Cached tiles cannot obey them.
#[rustfmt::skip]
const DRAWING_PARAMETERS: [&str; 12] = [
    "layerDefs", "dynamicLayers", "time", "layerTimeOptions", "gdbVersion", "historicMoment",
    "mapRangeValues", "layerRangeValues", "renderingRule", "mosaicRule", "bandIds", "sliceId",
];
/// The image formats that can be read, in order of preference.
const FORMATS: [&str; 6] = ["png32", "png24", "png", "png8", "jpgpng", "jpg"];
/// A cached level counts as within a limit if its scale misses that by less than this factor.
const SCALE_TOLERANCE: f64 = 1.01;
const WEB_MERCATOR: &str = "3857";

pub(super) struct ArcGis(Value);

impl ArcGis {
    pub fn read(json: Value) -> Result<Self, ServiceError> {
        if json["fullExtent"].is_object() || json["extent"].is_object() {
            Ok(Self(json))
        } else {
            Err(ServiceError::NotAnArcGisMap)
        }
    }

    /// Whether the service has a tile cache of images. LERC tiles hold elevations, and cannot be read.
    fn has_tiles(&self) -> bool {
        let is_cached = self.0["singleFusedMapCache"] == true || !self.can_export();
        let info = &self.0["tileInfo"];
        is_cached && info.is_object() && !text(&info["format"]).to_uppercase().starts_with("LERC")
    }

    /// Whether the service draws images on request. Those hosted by ArcGIS Online only have tiles.
    fn can_export(&self) -> bool {
        !text(&self.0["capabilities"]).split(',').any(|word| word.trim() == "TilesOnly")
    }

    /// The grid of the service's tile cache. It lists every level of its tiling scheme, but has
    /// tiles only for those within its scales.
    fn tile_grid(&self, service: &Url) -> Result<Grid, ServiceError> {
        let json = &self.0;
        let info = &json["tileInfo"];
        let system = system_of_tiles(json)?;
        let extent = extent_in(json, &system).ok_or(ServiceError::NoExtent)?;
        let matrix = |(number, lod): (u64, &Value)| {
            let corner = point2(info["origin"]["x"].as_f64()?, info["origin"]["y"].as_f64()?);
            let pixel = lod["resolution"].as_f64()?;
            let tile = size2(info["cols"].as_u64()?, info["rows"].as_u64()?).to_usize();
            let count = [
                tiles_along(extent.max.x - corner.x, pixel * tile.width as f64),
                tiles_along(corner.y - extent.min.y, pixel * tile.height as f64),
            ];
            let scale =
                lod["scale"].as_f64().unwrap_or(pixel * system.metres_per_unit() / ARCGIS_PIXEL_M);
            let name = number.to_string();
            Some((
                scale,
                Matrix { name, corner, pixel: Size2D::splat(pixel), tile, count, limits: None },
            ))
        };
        let mut levels: Vec<_> = stored_levels(json).filter_map(matrix).collect();
        let scales = scales_of(json);
        let is_too_far = |scale: f64| scale > scales.farthest * SCALE_TOLERANCE;
        let is_allowed =
            |scale: f64| !is_too_far(scale) && scale * SCALE_TOLERANCE >= scales.closest;
        let mut farthest_scale = None;
        if levels.iter().any(|(scale, _)| is_allowed(*scale)) {
            let starts_late = levels.iter().any(|(scale, _)| is_too_far(*scale))
                || json["minLOD"].as_u64() > Some(0);
            farthest_scale = Some(scales.farthest).filter(|scale| starts_late && scale.is_finite());
            levels.retain(|(scale, _)| is_allowed(*scale));
        }
        // `Url` would escape the braces, so the placeholders replace a dummy segment afterwards.
        let url = without_parameters(&with_segment(service, "tile/PLACE"), &DRAWING_PARAMETERS);
        let pattern =
            url.as_str().replacen("tile/PLACE", "tile/{TileMatrix}/{TileRow}/{TileCol}", 1);
        Ok(Grid {
            system,
            matrices: levels.into_iter().map(|(_, matrix)| matrix).collect(),
            extent: Some(extent),
            patterns: vec![pattern],
            has_stored_tiles: true,
            farthest_scale,
        })
    }

    /// A grid of exported images. They are requested in the service's own CRS, for which its author
    /// has chosen the scales. If that CRS is unknown, they are requested in Web Mercator.
    fn export_grid(
        &self,
        service: &Url,
        selection: &Selection,
        user: &UserUrl,
    ) -> Result<Grid, ServiceError> {
        let json = &self.0;
        let limits =
            ["maxImageWidth", "maxImageHeight"].map(|key| Some(json[key].as_u64()? as usize));
        let rules = ImageRules {
            size: image_size_within(limits),
            scales: selection.scales().within(scales_of(json)),
            nominal_pixel_m: ARCGIS_PIXEL_M,
        };
        let size = format!("{},{}", rules.size.width, rules.size.height);
        let transparent = user.wants_transparency().to_string();
        let mut pairs = vec![
            ("f", "image"),
            ("format", self.export_format(user)),
            ("transparent", &transparent),
            ("size", &size),
        ];
        let layers = selection.parameter();
        pairs.extend(layers.as_deref().map(|layers| ("layers", layers)));
        let reference =
            json.get("spatialReference").unwrap_or(&json["fullExtent"]["spatialReference"]);
        let own_system = system_of(reference);
        if own_system.is_none() {
            pairs.extend([("bboxSR", WEB_MERCATOR), ("imageSR", WEB_MERCATOR)]);
        }
        let system = own_system
            .or_else(|| system_named(WEB_MERCATOR))
            .ok_or(ServiceError::UnknownCrs { offered: Vec::new() })?;
        let is_image_server = service.path().to_lowercase().ends_with("imageserver");
        let operation = if is_image_server { "exportImage" } else { "export" };
        let url = with_parameters(&with_segment(service, operation), &pairs);
        let extent = extent_in(json, &system);
        Grid::for_images(system, extent, &rules, vec![format!("{url}&bbox={{bbox}}")])
    }

    /// The format that the user's URL asks for, or else the best that the service supports.
    fn export_format(&self, user: &UserUrl) -> &'static str {
        let first_in = |list: &str| {
            let is_listed = |format: &&str| {
                list.split(',').any(|name| name.trim().eq_ignore_ascii_case(format))
            };
            FORMATS.into_iter().find(is_listed)
        };
        let asked = user.parameter("format").and_then(|format| first_in(&format));
        asked
            .or_else(|| first_in(&text(&self.0["supportedImageFormatTypes"])))
            .unwrap_or(FORMATS[0])
    }

    /// Names the dimensions for which the user's URL makes no choice.
    fn notes_on_dimensions(&self, user: &UserUrl) -> Vec<String> {
        let mut notes = Vec::new();
        if self.0["timeInfo"].is_object() && user.parameter("time").is_none() {
            notes.push("its data changes over time; time= in the URL chooses a moment, in milliseconds since 1970".into());
        }
        let has_slice = ["mosaicRule", "sliceId"].iter().any(|name| user.parameter(name).is_some());
        if self.0["hasMultidimensions"] == true && !has_slice {
            notes.push("showing the default slice of its dimensions; mosaicRule= in the URL chooses another".into());
        }
        notes
    }
}

impl Description for ArcGis {
    fn protocol(&self) -> String {
        "ArcGIS".into()
    }

    /// Lists the whole map first, and then its individual layers if they differ from it.
    fn layers(&self) -> Vec<[String; 2]> {
        let mut names = names_in(&self.0);
        if !self.can_export() || names.len() <= 2 {
            names.truncate(1);
        }
        names
    }

    fn plan(&self, wanted: Option<&str>, user: &UserUrl) -> Result<Plan, ServiceError> {
        let service = user.endpoint(None).ok_or(ServiceError::NoUrl)?;
        let selection = Selection::new(&self.0, wanted)?;
        let drawing_parameter =
            DRAWING_PARAMETERS.into_iter().find(|name| user.parameter(name).is_some());
        let do_tiles_suffice = selection.is_whole_map() && drawing_parameter.is_none();
        let mut name = selection.name();
        let mut notes = Vec::new();
        let grid = if self.has_tiles() && (do_tiles_suffice || !self.can_export()) {
            if !selection.is_whole_map() {
                name = WHOLE_MAP.into();
                notes.push(
                    "showing the whole map, because the service has only cached tiles".into(),
                );
            }
            if let Some(parameter) = drawing_parameter {
                notes.push(format!(
                    "{parameter} is ignored, because the service has only cached tiles"
                ));
            }
            self.tile_grid(&service)?
        } else if self.can_export() {
            notes.extend(selection.notes());
            notes.extend(self.notes_on_dimensions(user));
            self.export_grid(&service, &selection, user)?
        } else {
            let format = self.0["tileInfo"]["format"].as_str().map(String::from);
            return Err(ServiceError::NoFormat { offered: format.into_iter().collect() });
        };
        let credit = text(&self.0["copyrightText"]);
        Ok(Plan { name, grid, credit, bounds: None, styles: Vec::new(), notes, is_whole_map: true })
    }
}

/// Appends a segment to a URL's path, keeping its query.
fn with_segment(base: &Url, path: &str) -> Url {
    let mut url = base.clone();
    url.set_path(&format!("{}/{path}", base.path()));
    url
}
