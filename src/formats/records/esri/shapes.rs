//! Reads an Esri geometry: a point, a multipoint, paths, rings or an envelope.

use super::curves;
use super::schema::{self, Schema, Transform};
use crate::features::{GeometryType, Loss};
use crate::formats::geojson_geometry::points;
use crate::formats::json::Json;
use crate::formats::limits::{Limit, MAX_FEATURE_VERTICES};
use crate::formats::rings::group_rings;
use crate::formats::tracer::{NO_HEIGHT, Path, Tracer, Xy};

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

/// A line, a ring or a list of points.
#[derive(Default)]
struct Part {
    points: Vec<Xy>,
    /// The points past its end have no height.
    heights: Vec<f64>,
}

impl Part {
    fn path(&self) -> Path<'_> {
        Path::new(&self.points, &self.heights)
    }

    /// Gives a height to the last point. The points since the last height are those of a curve.
    fn set_last_height(&mut self, height: f64) {
        let start = self.heights.last().copied().unwrap_or(NO_HEIGHT);
        let steps = self.points.len() - self.heights.len();
        let before = (1..steps).map(|step| start + (height - start) * step as f64 / steps as f64);
        self.heights.extend(before.chain([height]).take(steps));
    }
}

impl AsRef<[Xy]> for Part {
    fn as_ref(&self) -> &[Xy] {
        &self.points
    }
}

/// A geometry in real coordinates, with its curves turned into short edges.
#[derive(Default)]
pub(in crate::formats::records) struct Shapes {
    points: Part,
    lines: Vec<Part>,
    areas: Vec<Vec<Part>>,
    is_multipoint: bool,
    third_is_measure: bool,
    has_measures: bool,
    transform: Option<Transform>,
    vertex_count: usize,
    /// How many of the vertices only serve to follow curves.
    added_count: usize,
    has_unread_curve: bool,
    has_quantised_heights: bool,
    /// Whether the heights may be in another unit than metres.
    has_unknown_heights: bool,
}

impl Shapes {
    pub fn read(geometry: &Json, schema: Option<&Schema>) -> Result<Self, Limit> {
        let mut shapes = Self {
            transform: schema.and_then(|schema| schema.transform),
            third_is_measure: schema::third_is_measure(geometry)
                .unwrap_or(schema.is_some_and(|schema| schema.third_is_measure)),
            has_unknown_heights: schema::has_unknown_heights(geometry)
                || schema.is_some_and(|schema| schema.has_unknown_heights),
            ..Self::default()
        };
        let parts = |keys: [&str; 2]| {
            keys.iter().find_map(|key| geometry.get(key)).map_or(&[][..], Json::items)
        };
        // An empty point has an x that is null or "NaN".
        if let Some(x) = geometry.at("x").as_f64().filter(|x| !x.is_nan()) {
            let points = vec![[x, geometry.at("y").as_f64().unwrap_or(f64::NAN)]];
            shapes.has_measures = geometry.at("m").as_f64().is_some();
            let heights = geometry.at("z").as_f64().into_iter().collect();
            shapes.points = shapes.real(Part { points, heights });
        } else if let Some(multipoint) = geometry.get("points") {
            shapes.is_multipoint = true;
            shapes.points = shapes.vertices(multipoint)?;
        }
        for path in parts(PATH_KEYS) {
            let line = shapes.vertices(path)?;
            shapes.lines.push(line);
        }
        let rings: Result<Vec<_>, _> =
            parts(RING_KEYS).iter().map(|ring| shapes.vertices(ring)).collect();
        let mut rings = rings?;
        rings.retain(|ring| !ring.points.is_empty());
        shapes.areas = group_rings(rings);
        shapes
            .areas
            .extend(envelope(geometry).map(|points| vec![Part { points, heights: Vec::new() }]));
        Ok(shapes)
    }

    /// Reads an array of vertices, of which any but the first may be a curve.
    fn vertices(&mut self, array: &Json) -> Result<Part, Limit> {
        let mut part = Part::default();
        if let Json::Array(items) = array {
            for item in items {
                self.append(item, &mut part);
                if self.vertex_count + part.points.len() > MAX_FEATURE_VERTICES {
                    return Err(Limit::FeatureVertices);
                }
            }
            self.added_count += part.points.len().saturating_sub(items.len());
        } else {
            part.points.extend(points(array));
        }
        if let Json::Path(path) = array {
            part.heights.clone_from(&path.heights);
        }
        let has_fourth = |vertex: &Json| vertex.number_at(3).is_some();
        self.has_measures |= array.has_measures() || array.items().iter().any(has_fourth);
        if self.third_is_measure {
            self.has_measures |= !part.heights.is_empty();
            part.heights.clear();
        }
        self.vertex_count += part.points.len();
        Ok(self.real(part))
    }

    fn append(&mut self, item: &Json, part: &mut Part) {
        let mut end = Some(item);
        match part.points.last() {
            Some(&start) if item.is_object() => {
                self.has_unread_curve |= !curves::append(start, item, &mut part.points);
                end = item.members().first().and_then(|(_, curve)| curve.items().first());
            }
            _ => part.points.push(curves::point(item).unwrap_or([f64::NAN; 2])),
        }
        if let Some(height) = end.and_then(|end| end.number_at(2)) {
            part.set_last_height(height);
        }
    }

    /// Converts quantised vertices, of which each but the first is a step from the one before.
    fn real(&mut self, mut part: Part) -> Part {
        let Some(transform) = self.transform else { return part };
        let mut cell = [0.0; 2];
        for vertex in &mut part.points {
            cell = [cell[0] + vertex[0], cell[1] + vertex[1]];
            *vertex = transform.apply(cell);
        }
        self.has_quantised_heights |= !std::mem::take(&mut part.heights).is_empty();
        part
    }

    pub fn trace(&self, tracer: &mut Tracer) {
        if self.has_measures {
            tracer.lose(Loss::Measures);
        }
        if self.is_multipoint {
            tracer.open(GeometryType::MultiPoint);
        }
        tracer.points(self.points.path());
        if self.is_multipoint {
            tracer.close();
        }
        for line in self.lines.iter().map(Part::path) {
            tracer.line(line);
            if line.has_heights() && !self.has_unknown_heights {
                tracer.profile(line);
            }
        }
        for rings in &self.areas {
            tracer.area(rings.iter().map(Part::path));
        }
        tracer.count_as_added(self.added_count);
    }

    pub fn notes(&self) -> impl Iterator<Item = String> {
        let lacks_profile =
            self.has_unknown_heights && self.lines.iter().any(|line| !line.heights.is_empty());
        let notes = [
            (self.has_unread_curve, "a curve cannot be read, and is drawn as a straight edge"),
            (self.has_quantised_heights, "its heights are quantised, and are not read"),
            (lacks_profile, "its heights are not known to be metres, so its lines have no profile"),
        ];
        notes.into_iter().filter(|(is_due, _)| *is_due).map(|(_, note)| note.into())
    }
}

fn envelope(geometry: &Json) -> Option<Vec<Xy>> {
    let edge = |key| geometry.at(key).as_f64().filter(|edge| !edge.is_nan());
    let [west, south, east, north] = [edge("xmin")?, edge("ymin")?, edge("xmax")?, edge("ymax")?];
    Some(vec![[west, south], [west, north], [east, north], [east, south], [west, south]])
}
