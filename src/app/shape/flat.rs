//! Writes a flattened shape as a box, WKT or GeoJSON.

use serde_json::{Value, json};

use super::plane::Plane;
use crate::features::planar::{Point, rounded};
use crate::text::number::trimmed;

/// A shape as vertices in a plane, with x before y.
pub(crate) struct Flat {
    /// Lines, or closed and anticlockwise rings, each of which is a polygon of its own.
    parts: Vec<Vec<[f64; 2]>>,
    is_area: bool,
    /// West, south, east and north, or in a CRS the least x and y and then the greatest.
    pub bbox: [f64; 4],
    decimals: usize,
    crs_name: Option<String>,
}

impl Flat {
    pub(super) fn new(
        parts: Vec<Vec<Point>>,
        is_area: bool,
        bbox: [f64; 4],
        plane: &Plane,
    ) -> Self {
        let decimals = plane.decimals();
        let round = |number| rounded(number, decimals);
        let round_part =
            |part: Vec<Point>| part.iter().map(|at| at.to_array().map(round)).collect();
        Self {
            parts: parts.into_iter().map(round_part).collect(),
            is_area,
            bbox: bbox.map(round),
            decimals,
            crs_name: plane.crs_name(),
        }
    }

    /// Whether the box crosses 180°, so that its west is greater than its east.
    pub fn crosses_date_line(&self) -> bool {
        self.bbox[0] > self.bbox[2]
    }

    /// The four numbers of the box, with commas between them.
    pub fn box_text(&self) -> String {
        self.bbox.map(|edge| trimmed(edge, self.decimals)).join(",")
    }

    pub fn wkt(&self) -> String {
        let vertex =
            |point: &[f64; 2]| point.map(|number| trimmed(number, self.decimals)).join(" ");
        let part = |part: &Vec<[f64; 2]>| {
            let vertices = part.iter().map(vertex).collect::<Vec<_>>().join(",");
            if self.is_area { format!("(({vertices}))") } else { format!("({vertices})") }
        };
        let kind = self.kind().to_uppercase();
        let parts = self.parts.iter().map(part).collect::<Vec<_>>().join(",");
        if self.parts.len() == 1 { format!("{kind}{parts}") } else { format!("{kind}({parts})") }
    }

    /// A GeoJSON geometry. Coordinates that are not degrees on WGS84 come with the `crs` member of
    /// the 2008 specification, without which a reader would take them for degrees.
    pub fn geojson(&self) -> Value {
        let part = |part: &Vec<[f64; 2]>| if self.is_area { json!([part]) } else { json!(part) };
        let coordinates = match &self.parts[..] {
            [only] => part(only),
            several => several.iter().map(part).collect(),
        };
        let mut geometry = json!({ "type": self.kind() });
        if let Some(name) = &self.crs_name {
            let name = match name.strip_prefix("EPSG:") {
                Some(number) => format!("urn:ogc:def:crs:EPSG::{number}"),
                None => name.clone(),
            };
            geometry["crs"] = json!({ "type": "name", "properties": { "name": name } });
        }
        geometry["coordinates"] = coordinates;
        geometry
    }

    fn kind(&self) -> String {
        let prefix = if self.parts.len() == 1 { "" } else { "Multi" };
        format!("{prefix}{}", if self.is_area { "Polygon" } else { "LineString" })
    }
}
