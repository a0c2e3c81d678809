//! GeoJSON's geometry objects, and the system that their coordinates are in.

use serde_json::Value;

use crate::coords::{Crs, LatLon, WorldPoint};
use crate::features::{Builder, Geometry};
use crate::formats::numbers;

/// None is longitude and latitude on WGS84.
#[derive(Clone)]
pub(super) struct Source(Option<Crs>);

impl Source {
    pub fn new(crs: Crs) -> Self {
        Self(Some(crs))
    }

    /// From the `crs` member that GeoJSON had until 2016.
    pub fn named(member: Option<&str>) -> Result<Self, String> {
        let member: Value = member.and_then(|m| serde_json::from_str(m).ok()).unwrap_or_default();
        let properties = &member["properties"];
        let name = match member.as_str().or(properties["name"].as_str()) {
            _ if member.is_null() => return Ok(Self(None)),
            Some(name) => name.to_owned(),
            None => properties.get("code").unwrap_or(&member).to_string(),
        };
        match name.trim_matches('"').rsplit([':', '/']).next().unwrap_or_default() {
            "CRS84" | "CRS84h" | "84" | "WGS84" | "4326" | "4979" => Ok(Self(None)),
            code => format!("EPSG:{code}").parse().map(Self::new).map_err(|_| {
                format!("its coordinate system {name} is unknown; name it with --from")
            }),
        }
    }

    fn position(&self, x: f64, y: f64, builder: &mut Builder) -> Result<LatLon, String> {
        let Some(crs) = &self.0 else {
            let hint = if x.abs().max(y.abs()) > 360.0 {
                "name the file's coordinate system with --from"
            } else {
                "GeoJSON puts longitude first"
            };
            return numbers::position(y, x).map_err(|cause| format!("{cause}; {hint}"));
        };
        let projection = crs.fixed_projection(None);
        let projection = projection.ok_or_else(|| {
            format!("--from needs one fixed system such as EPSG:32613, not {crs}")
        })?;
        let position = projection.unproject(WorldPoint::new(x, y));
        let position = position.ok_or_else(|| format!("{x}, {y} is outside {crs}"))?;
        if builder.notes.is_empty() {
            builder.note(format!("coordinates are read as {crs}"));
        }
        if builder.notes.len() == 1
            && let Some(caveat) = projection.caveat(position)
        {
            builder.note(format!("{crs}: {caveat}"));
        }
        Ok(position)
    }
}

pub(super) fn is_geojson(value: &Value) -> bool {
    let has = |key: &str| value[key].is_array() || value[key].is_object();
    value["type"] == "Feature"
        || has("geometry")
        || (value["type"].is_string()
            && ["coordinates", "geometries", "features"].into_iter().any(has))
}

pub(super) fn parts(
    value: &Value,
    source: &Source,
    line: u64,
    builder: &mut Builder,
) -> Vec<Geometry> {
    let mut reader = Reader { source, line, builder, parts: Vec::new() };
    reader.geometry(value);
    reader.parts
}

struct Reader<'a> {
    source: &'a Source,
    line: u64,
    builder: &'a mut Builder,
    parts: Vec<Geometry>,
}

impl Reader<'_> {
    fn geometry(&mut self, value: &Value) {
        let coordinates = &value["coordinates"];
        let each = items(coordinates).iter();
        match value["type"].as_str().unwrap_or_default().to_ascii_lowercase().as_str() {
            "point" => self.point(coordinates),
            "multipoint" => each.for_each(|point| self.point(point)),
            "linestring" => self.line(coordinates),
            "multilinestring" => each.for_each(|line| self.line(line)),
            "polygon" => self.area(coordinates),
            "multipolygon" => each.for_each(|area| self.area(area)),
            "geometrycollection" => {
                items(&value["geometries"]).iter().for_each(|g| self.geometry(g))
            }
            "feature" => {}
            "" if value.is_null() => {}
            "" => self.builder.problem(self.line, "this is JSON, but not GeoJSON: it has no type"),
            _ => {
                let cause = format_args!("{} is not a type of GeoJSON geometry", value["type"]);
                self.builder.problem(self.line, cause);
            }
        }
    }

    fn point(&mut self, value: &Value) {
        let position = self.position(value);
        self.parts.extend(position.map(Geometry::Point));
    }

    fn line(&mut self, value: &Value) {
        let line = self.positions(value);
        if !line.is_empty() {
            self.parts.push(Geometry::Line(line));
        }
    }

    fn area(&mut self, value: &Value) {
        let mut rings: Vec<_> = items(value).iter().map(|ring| self.positions(ring)).collect();
        if rings.first().is_some_and(|outer| !outer.is_empty()) {
            rings.retain(|ring| !ring.is_empty());
            self.parts.push(Geometry::Area(rings));
        }
    }

    fn positions(&mut self, value: &Value) -> Vec<LatLon> {
        items(value).iter().filter_map(|item| self.position(item)).collect()
    }

    fn position(&mut self, value: &Value) -> Option<LatLon> {
        let number = |value: &Value| {
            value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()).filter(|n| n.is_finite())
        };
        let position = match (number(&value[0]), number(&value[1])) {
            (Some(x), Some(y)) => self.source.position(x, y, self.builder),
            _ => Err(format!("a position needs two numbers, not {value}")),
        };
        position.map_err(|cause| self.builder.problem(self.line, cause)).ok()
    }
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
