//! Reads TopoJSON, in which geometries are lists of indices into a shared table of arcs. Each of
//! the topology's named objects becomes a layer.

use crate::features::{Builder, Feature, GeometryType, Loss};
use crate::formats::error::{ContentError, ReadError};
use crate::formats::format::{Dataset, Format, OpenOptions, Opener, builder_for};
use crate::formats::geojson_geometry::{crs_name, heights, points};
use crate::formats::input::{Input, Probe};
use crate::formats::json::{Document, Items, Json, JsonError, skip_preamble};
use crate::formats::limits::{Limit, MAX_FEATURE_VERTICES, MAX_TOPOLOGY_VERTICES};
use crate::formats::records::{fields, stated_system};
use crate::formats::system::ResolvedSystem;
use crate::formats::tracer::{Curve, NO_HEIGHT, Path, Tracer, Xy};

const MAX_DEGREES: f64 = 360.0;

pub(in crate::formats) const FORMAT: Format = Format {
    name: "topojson",
    title: "TopoJSON",
    extensions: &["topojson"],
    recognises,
    opener: Opener::Datasets(open),
};

/// The `type` member may come after megabytes of arcs, so an `arcs` member is accepted too.
fn recognises(probe: &Probe) -> bool {
    let has = |word| probe.text.contains(word);
    probe.text.starts_with('{') && (has("\"Topology\"") || has("\"arcs\"")) && !has("\"Feature")
}

#[derive(Debug, thiserror::Error)]
enum TopologyError {
    #[error("line {line}: {cause}")]
    Json {
        line: usize,
        #[source]
        cause: JsonError,
    },
    #[error("the TopoJSON has no objects")]
    NoObjects,
    #[error("the TopoJSON's transform needs a scale and a translation, each of two numbers")]
    Transform,
    #[error("a geometry uses the arc {0}, which is missing")]
    MissingArc(String),
}

impl ContentError for TopologyError {}

/// Maps the quantized integer coordinates of a topology to real ones.
#[derive(Clone, Copy)]
struct Transform {
    scale: Xy,
    translate: Xy,
}

impl Transform {
    fn read(transform: &Json) -> Result<Option<Self>, TopologyError> {
        let pair = |key| Some([transform.at(key).number_at(0)?, transform.at(key).number_at(1)?]);
        match pair("scale").zip(pair("translate")) {
            Some((scale, translate)) => Ok(Some(Self { scale, translate })),
            None if transform.is_null() => Ok(None),
            None => Err(TopologyError::Transform),
        }
    }
}

fn open(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let file_name = input.name().to_owned();
    let mut shell = input.without_bytes();
    // A topology is parsed whole anyway, so its indexes are not worth keeping.
    if let Some(index_options) = &mut shell.index_options {
        index_options.key = None;
    }
    let text = input.into_text()?;
    let Document { value: topology, rest } = Document::parse_topology(skip_preamble(&text));
    if let Err(broken) = rest {
        if let JsonError::Limit(limit) = broken.cause {
            return Err(limit.into());
        }
        let line = 1 + text[..text.len() - broken.rest.len()].matches('\n').count();
        return Err(TopologyError::Json { line, cause: broken.cause }.into());
    }
    let mut objects: Vec<_> =
        topology.get("objects").ok_or(TopologyError::NoObjects)?.members().iter().collect();
    objects.sort_by_key(|(name, _)| name);
    let arcs = Arcs::new(topology.at("arcs"), Transform::read(topology.at("transform"))?);
    let are_degrees = arcs.survey(objects.iter().map(|(_, object)| object))?;
    let flags = &options.table.crs;
    // The specification has no CRS, but GDAL reads the member that GeoJSON once had.
    let resolved = match stated_system(crs_name(topology.at("crs")).as_slice(), flags)? {
        Some(resolved) => resolved,
        // `--from` applies only if the coordinates cannot be degrees.
        None if are_degrees => ResolvedSystem::default(),
        None => ResolvedSystem { system: flags.system()?, ..ResolvedSystem::default() },
    };
    let mut outcomes = Vec::new();
    for (name, object) in &objects {
        let name = if objects.len() == 1 { file_name.as_str() } else { name };
        let mut builder = builder_for(&shell, name);
        builder.native.use_system(resolved.system.clone());
        if let Some(note) = &resolved.assumption {
            builder.note(note.clone());
        }
        for_each_member(object, |member| {
            let tracer = Tracer::new(resolved.system.as_deref()).with_wide_edges(flags.wide_edges);
            arcs.add(member, tracer.validating(options.table.validates), &mut builder)
        })?;
        outcomes.push(Dataset::from_features(name, builder));
    }
    Dataset::keep_successful(outcomes)
}

/// Calls `visit` with each geometry of a named object that is a collection, or else with the object.
fn for_each_member(
    object: &Json,
    mut visit: impl FnMut(&Json) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    match object.at("geometries") {
        Json::List(list) => {
            Items::of(list).try_for_each(|item| visit(&item.map_err(|broken| broken.cause)?.0))
        }
        Json::Array(members) => members.iter().try_for_each(visit),
        _ => visit(object),
    }
}

/// The decoded arcs of a topology, from which its geometries are assembled.
struct Arcs {
    arcs: Vec<Vec<Xy>>,
    /// The heights of each arc. A list ends with the last point that has a height.
    heights: Vec<Vec<f64>>,
    transform: Option<Transform>,
}

impl Arcs {
    fn new(encoded_arcs: &Json, transform: Option<Transform>) -> Self {
        let mut arcs = Self { arcs: Vec::new(), heights: Vec::new(), transform };
        for steps in encoded_arcs.items() {
            let mut point = [0.0; 2];
            let arc = points(steps).iter().map(|&step| {
                // In a quantized topology, each point is stored as an offset from the previous one.
                point = if transform.is_some() {
                    [point[0] + step[0], point[1] + step[1]]
                } else {
                    step
                };
                arcs.transformed(point)
            });
            let arc = arc.collect();
            arcs.arcs.push(arc);
            arcs.heights.push(heights(steps).to_vec());
        }
        arcs
    }

    /// An arc can be used any number of times, so a small file could exhaust the memory. The
    /// vertices are therefore counted before any is made. Returns whether they can be degrees.
    fn survey<'j>(&self, objects: impl Iterator<Item = &'j Json<'j>>) -> Result<bool, ReadError> {
        let fits = |point: &Xy| !point.iter().any(|number| number.abs() > MAX_DEGREES);
        let mut are_degrees = self.arcs.iter().flatten().all(fits);
        let mut total = 0;
        for object in objects {
            for_each_member(object, |member| {
                if let Json::Position(position) = member.at("coordinates") {
                    are_degrees &= fits(&self.transformed(position.point));
                }
                let count = self.vertex_count(member)?;
                total += count;
                if count > MAX_FEATURE_VERTICES {
                    return Err(Limit::FeatureVertices.into());
                }
                if total > MAX_TOPOLOGY_VERTICES {
                    Err(Limit::TopologyVertices.into())
                } else {
                    Ok(())
                }
            })?;
        }
        Ok(are_degrees)
    }

    /// Counts the vertices of the arcs in a geometry, or in a part of its `arcs`.
    fn vertex_count(&self, value: &Json) -> Result<usize, TopologyError> {
        match value {
            Json::Number(..) => Ok(self.arcs[self.arc(value)?.0].len()),
            Json::Object(_) => {
                Ok(self.vertex_count(value.at("arcs"))?
                    + self.vertex_count(value.at("geometries"))?)
            }
            _ => value.items().iter().map(|item| self.vertex_count(item)).sum(),
        }
    }

    fn transformed(&self, point: Xy) -> Xy {
        self.transform.map_or(point, |Transform { scale, translate }| {
            [0, 1].map(|axis| point[axis] * scale[axis] + translate[axis])
        })
    }

    fn add(
        &self,
        member: &Json,
        mut tracer: Tracer,
        builder: &mut Builder,
    ) -> Result<(), ReadError> {
        self.trace(member, &mut tracer)?;
        let parts = Feature::new(tracer.finish().into_geometry(1, builder)).parts;
        builder.add(Feature { parts, ..fields::of_geojson(member)? });
        Ok(())
    }

    fn trace(&self, geometry: &Json, tracer: &mut Tracer) -> Result<(), TopologyError> {
        let coordinates = geometry.at("coordinates");
        let arcs = geometry.at("arcs");
        let kind = geometry.at("type").as_str().and_then(GeometryType::named);
        let group = kind.filter(|kind| kind.is_group());
        if let Some(kind) = group {
            tracer.open(kind);
        }
        if coordinates.has_measures() {
            tracer.lose(Loss::Measures);
        }
        match kind {
            Some(GeometryType::Point) => {
                let [x, y, z] =
                    [0, 1, 2].map(|axis| coordinates.number_at(axis).unwrap_or(f64::NAN));
                tracer.point_with_height(self.transformed([x, y]), z);
            }
            Some(GeometryType::MultiPoint) => {
                let transformed = points(coordinates).iter().map(|&point| self.transformed(point));
                tracer.points(Path::new(&transformed.collect::<Vec<_>>(), heights(coordinates)));
            }
            Some(GeometryType::LineString) => tracer.line(self.path(arcs)?),
            Some(GeometryType::MultiLineString) => {
                for line in self.paths(arcs)? {
                    tracer.line(line);
                }
            }
            Some(GeometryType::Polygon) => tracer.area(self.paths(arcs)?),
            Some(GeometryType::MultiPolygon) => {
                for polygon in arcs.items() {
                    tracer.area(self.paths(polygon)?);
                }
            }
            Some(GeometryType::GeometryCollection) | None => {
                for member in geometry.at("geometries").items() {
                    self.trace(member, tracer)?;
                    tracer.end_member();
                }
            }
        }
        if group.is_some() {
            tracer.close();
        }
        Ok(())
    }

    fn paths(&self, lists: &Json) -> Result<Vec<Curve>, TopologyError> {
        lists.items().iter().map(|indices| self.path(indices)).collect()
    }

    /// Joins arcs into one path.
    fn path(&self, indices: &Json) -> Result<Curve, TopologyError> {
        let mut path = Curve::default();
        for (number, index) in indices.items().iter().enumerate() {
            let (arc, is_reversed) = self.arc(index)?;
            let count = self.arcs[arc].len();
            // Each arc ends where the next one starts, so the point is taken from the later arc.
            let is_last = number + 1 == indices.items().len();
            for step in 0..if is_last { count } else { count.saturating_sub(1) } {
                let vertex = if is_reversed { count - 1 - step } else { step };
                let height = self.heights[arc].get(vertex).copied().unwrap_or(NO_HEIGHT);
                path.push(self.arcs[arc][vertex], height);
            }
        }
        Ok(path)
    }

    /// The number of an arc, and whether it is reversed. A negative index `i` means the arc `!i`.
    fn arc(&self, index: &Json) -> Result<(usize, bool), TopologyError> {
        let written = if let Json::Number(_, text) = index { text } else { "null" };
        let number = written.parse().unwrap_or(i64::MAX);
        let arc_index = if number < 0 { !number } else { number };
        let arc = usize::try_from(arc_index).ok().filter(|&index| index < self.arcs.len());
        Ok((arc.ok_or_else(|| TopologyError::MissingArc(written.into()))?, number < 0))
    }
}
