//! The part of `info` that all kinds of layer share: the CRS, and the bounds in it and in degrees.

use std::sync::Arc;

use euclid::point2;
use serde_json::{Map, Value, json};

use super::output::{Described, Row};
use crate::coords::{Bounds, EQUATOR_M, LatLon, System};
use crate::features::{Envelope, Provenance};
use crate::formats::{is_wgs84, wgs84};
use crate::raster::GeoRaster;
use crate::text::number::trimmed;
use crate::tiles::SourceInfo;

const WEB_MERCATOR: &str = "EPSG:3857";

/// Where a layer lies.
pub(super) struct Placement {
    code: String,
    /// The system that `code` names.
    system: Option<Arc<System>>,
    bounds: Option<Bounds>,
    native_bounds: Option<Envelope>,
}

impl Placement {
    pub fn of_features(
        provenance: &Provenance,
        bounds: Option<Bounds>,
        native_bounds: Option<Envelope>,
    ) -> Self {
        Self {
            code: provenance.crs.as_ref().map_or("EPSG:4326", |system| system.code()).into(),
            system: provenance.crs.clone().or_else(|| wgs84().ok()),
            bounds,
            native_bounds,
        }
    }

    pub fn of_raster(raster: &GeoRaster) -> Self {
        Self {
            code: raster.system().code().into(),
            system: Some(raster.system().clone()),
            bounds: Some(raster.bounds()),
            native_bounds: Some(raster.footprint.extent.to_untyped()),
        }
    }

    /// A set of tiles declares its bounds only in degrees. They are given in its CRS too if that is
    /// Web Mercator, in which a box of degrees is still a box.
    pub fn of_tiles(info: &SourceInfo) -> Self {
        let code = info.capabilities.as_ref().map_or(WEB_MERCATOR, |service| &service.crs);
        let bounds = info.bounds.or(info.found);
        Self {
            code: code.into(),
            system: System::parse(code).ok().map(Arc::new),
            bounds,
            native_bounds: if code == WEB_MERCATOR { bounds.map(in_web_mercator) } else { None },
        }
    }

    /// The place at which the accuracy of the layer's CRS is judged.
    fn middle(&self, system: &System) -> LatLon {
        self.bounds.map_or_else(|| system.home(), |bounds| bounds.at(0.5, 0.5))
    }

    pub fn add_to(&self, layer: &mut Described) {
        layer.json.extend(self.json());
        layer.rows.extend(self.rows());
    }

    pub fn json(&self) -> Map<String, Value> {
        let mut members = Map::new();
        members.insert("crs".into(), json!(self.code));
        if let Some(system) = &self.system {
            members.extend(system_json(system, self.middle(system)));
        }
        if let Some(bounds) = self.bounds {
            members.insert("bounds".into(), json!(edges(bounds)));
        }
        members.insert("native_bounds".into(), json!(self.native_bounds.map(corners)));
        members
    }

    pub fn rows(&self) -> Vec<Row> {
        let is_in_degrees = self.system.as_deref().is_some_and(is_wgs84);
        let mut rows = vec![("crs", self.code.clone())];
        if let Some(system) = &self.system
            && !is_in_degrees
        {
            rows.extend(system_rows(system, self.middle(system)));
        }
        let as_text = |numbers: [f64; 4]| numbers.map(|number| trimmed(number, 6));
        let degrees = self.bounds.map(edges).map(as_text);
        if let Some([west, south, east, north]) = &degrees {
            let text = format!("west {west}, south {south}, east {east}, north {north}");
            rows.push(("bounds", text));
        }
        // For most files in degrees, the native bounds would only repeat the row above.
        let native = self.native_bounds.map(corners).map(as_text);
        if let Some([min_x, min_y, max_x, max_y]) = &native
            && !(is_in_degrees && native == degrees)
        {
            rows.push(("native", format!("x {min_x} to {max_x}, y {min_y} to {max_y}")));
        }
        rows
    }
}

/// What the JSON says about a CRS, besides its code.
fn system_json(system: &System, at: LatLon) -> Vec<(String, Value)> {
    let accuracy = system.accuracy(at);
    let missing_grid = accuracy.obtainable_grid().map(|grid| &grid.file);
    vec![
        ("crs_name".into(), json!(system.title())),
        ("crs_unit".into(), json!(system.unit())),
        ("crs_accuracy_m".into(), json!(accuracy.metres)),
        ("crs_grid".into(), json!(accuracy.grid)),
        ("crs_missing_grid".into(), json!(missing_grid)),
    ]
}

/// What the text says about a CRS other than degrees on WGS84, besides its code.
fn system_rows(system: &System, at: LatLon) -> Vec<Row> {
    let name = system.title().map(|title| ("name", title.into()));
    let unit = match system.axes().remark() {
        Some(directions) => format!("{}; {directions}", system.unit()),
        None => system.unit().into(),
    };
    name.into_iter()
        .chain([("unit", unit), ("accuracy", system.accuracy(at).to_string())])
        .collect()
}

/// Returns west, south, east and north. As in GeoJSON, west is greater than east if the bounds
/// cross the antimeridian.
fn edges(bounds: Bounds) -> [f64; 4] {
    let Bounds { west, south, east, north } = bounds;
    let east = if east > 180.0 + 1e-9 { east - 360.0 } else { east };
    [west, south, east, north].map(without_noise)
}

fn corners(Envelope { min, max }: Envelope) -> [f64; 4] {
    [min.x, min.y, max.x, max.y].map(without_noise)
}

/// Rounds to nine decimals, which removes floating-point noise. Adding 0 turns -0 into 0.
pub(super) fn without_noise(number: f64) -> f64 {
    format!("{number:.9}").parse().unwrap_or(number) + 0.0
}

fn in_web_mercator(bounds: Bounds) -> Envelope {
    // On the unit square that tiles are cut from, y grows southward.
    let square = bounds.to_mercator();
    let in_metres = |x: f64, y: f64| point2(x - 0.5, 0.5 - y) * EQUATOR_M;
    Envelope::new(in_metres(square.min.x, square.max.y), in_metres(square.max.x, square.min.y))
}
