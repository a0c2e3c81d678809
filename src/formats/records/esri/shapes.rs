//! Reads an Esri geometry: a point, a multipoint, paths, rings or an envelope.

use super::curves;
use super::schema::{self, Schema, Transform};
use crate::formats::geojson_geometry::{points, widened};
use crate::formats::json::Json;
use crate::formats::limits::{Limit, MAX_FEATURE_VERTICES};
use crate::formats::rings::group_rings;
use crate::formats::tracer::{Path, Tracer, Xy};

const PATH_KEYS: [&str; 2] = ["curvePaths", "paths"];
const RING_KEYS: [&str; 2] = ["curveRings", "rings"];

/// Whether the value of a member `geometry` is in Esri's form.
pub(in crate::formats::records) fn is_geometry(geometry: &Json) -> bool {
    geometry.members().iter().any(|(key, _)| {
        matches!(&**key, "x" | "points" | "paths" | "rings" | "curvePaths" | "curveRings" | "xmin")
    }) && geometry.get("coordinates").is_none()
}

/// Whether an object that is not under a member `geometry` is an Esri geometry all the same. An
/// envelope there is only the extent of other data.
pub(in crate::formats::records) fn is_bare_geometry(object: &Json) -> bool {
    let has_parts = |key: &&str| matches!(object.at(key).items().first(), Some(Json::Path(_)));
    ["paths", "rings"].iter().any(has_parts)
        || object.get("spatialReference").is_some()
            && is_geometry(object)
            && object.get("xmin").is_none()
}

/// A geometry in real coordinates, with its curves turned into short edges.
#[derive(Default)]
pub(in crate::formats::records) struct Shapes {
    points: Vec<Xy>,
    /// Each line has a height for each point, or none at all.
    lines: Vec<(Vec<Xy>, Vec<Option<f32>>)>,
    areas: Vec<Vec<Vec<Xy>>>,
    transform: Option<Transform>,
    vertex_count: usize,
    /// How many of the vertices only serve to follow curves.
    added_count: usize,
    has_unread_curve: bool,
    has_unread_heights: bool,
}

impl Shapes {
    pub fn read(geometry: &Json, schema: Option<&Schema>) -> Result<Self, Limit> {
        let mut shapes =
            Self { transform: schema.and_then(|schema| schema.transform), ..Self::default() };
        let parts = |keys: [&str; 2]| {
            keys.iter().find_map(|key| geometry.get(key)).map_or(&[][..], Json::items)
        };
        // An empty point has an x that is null or "NaN".
        if let Some(x) = geometry.at("x").as_f64().filter(|x| !x.is_nan()) {
            shapes.points = shapes.real(vec![[x, geometry.at("y").as_f64().unwrap_or(f64::NAN)]]);
        } else if let Some(multipoint) = geometry.get("points") {
            shapes.points = shapes.vertices(multipoint)?;
        }
        let third_is_measure = schema::third_is_measure(geometry)
            .unwrap_or(schema.is_some_and(|schema| schema.third_is_measure));
        let has_unknown_heights = schema::has_unknown_heights(geometry)
            || schema.is_some_and(|schema| schema.has_unknown_heights);
        for path in parts(PATH_KEYS) {
            let mut heights = match path {
                Json::Path(path) if !third_is_measure => path.heights.clone(),
                _ => Vec::new(),
            };
            if has_unknown_heights && !heights.is_empty() {
                shapes.has_unread_heights = true;
                heights.clear();
            }
            let line = shapes.vertices(path)?;
            shapes.lines.push((line, heights));
        }
        let rings: Result<Vec<_>, _> =
            parts(RING_KEYS).iter().map(|ring| shapes.vertices(ring)).collect();
        let mut rings = rings?;
        rings.retain(|ring| !ring.is_empty());
        shapes.areas = group_rings(rings);
        shapes.areas.extend(envelope(geometry).map(|ring| vec![ring]));
        Ok(shapes)
    }

    /// Reads an array of vertices, of which any but the first may be a curve.
    fn vertices(&mut self, part: &Json) -> Result<Vec<Xy>, Limit> {
        let mut vertices = Vec::new();
        if let Json::Array(items) = part {
            for item in items {
                match vertices.last() {
                    Some(&start) if item.is_object() => {
                        self.has_unread_curve |= !curves::append(start, item, &mut vertices);
                    }
                    _ => vertices.push(curves::point(item).unwrap_or([f64::NAN; 2])),
                }
                if self.vertex_count + vertices.len() > MAX_FEATURE_VERTICES {
                    return Err(Limit::FeatureVertices);
                }
            }
            self.added_count += vertices.len().saturating_sub(items.len());
        } else {
            vertices.extend(points(part));
        }
        self.vertex_count += vertices.len();
        Ok(self.real(vertices))
    }

    /// Converts quantised vertices, of which each but the first is a step from the one before.
    fn real(&self, mut vertices: Vec<Xy>) -> Vec<Xy> {
        let Some(transform) = self.transform else { return vertices };
        let mut cell = [0.0; 2];
        for vertex in &mut vertices {
            cell = [cell[0] + vertex[0], cell[1] + vertex[1]];
            *vertex = transform.apply(cell);
        }
        vertices
    }

    pub fn trace(&self, tracer: &mut Tracer) {
        for &point in &self.points {
            tracer.point(point);
        }
        for (line, heights) in &self.lines {
            tracer.line(line);
            if !heights.is_empty() {
                tracer.profile(Path::new(line, &widened(heights)));
            }
        }
        for rings in &self.areas {
            tracer.area(rings);
        }
        tracer.count_as_added(self.added_count);
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        let curve = "a curve cannot be read, and is drawn as a straight edge";
        let heights = "its heights are not known to be metres, so its lines have no profile";
        let notes =
            [self.has_unread_curve.then_some(curve), self.has_unread_heights.then_some(heights)];
        notes.into_iter().flatten().map(String::from)
    }
}

fn envelope(geometry: &Json) -> Option<Vec<Xy>> {
    let edge = |key| geometry.at(key).as_f64().filter(|edge| !edge.is_nan());
    let [west, south, east, north] = [edge("xmin")?, edge("ymin")?, edge("xmax")?, edge("ymax")?];
    Some(vec![[west, south], [west, north], [east, north], [east, south], [west, south]])
}
