//! Reads TopoJSON, in which geometries are lists of indices into a shared table of arcs. Each of
//! the topology's named objects becomes a layer.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::{lenient, properties, settled_system};
use crate::coords::System;
use crate::features::Builder;
use crate::formats::error::ReadError;
use crate::formats::format::{Dataset, Format, OpenOptions, Opener};
use crate::formats::input::{Input, Probe};
use crate::formats::system::ResolvedSystem;
use crate::formats::tracer::{Tracer, Xy};

/// An arc can be used any number of times, so without a limit a small file could exhaust memory.
const MAX_VERTICES: usize = 50_000_000;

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

#[derive(Deserialize)]
struct Topology {
    objects: BTreeMap<String, Value>,
    #[serde(default)]
    arcs: Vec<Vec<Vec<f64>>>,
    transform: Option<Transform>,
    /// The specification has no CRS, but GDAL reads the member that GeoJSON once had.
    #[serde(default)]
    crs: Value,
}

/// Maps the quantized integer coordinates of a topology to real ones.
#[derive(Clone, Copy, Deserialize)]
struct Transform {
    scale: Xy,
    translate: Xy,
}

fn open(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let file_name = input.name().to_owned();
    let topology: Topology = serde_json::from_str(&lenient::to_strict_json(&input.into_text()?)?)
        .map_err(|error| format!("the TopoJSON cannot be read: {error}"))?;
    let mut arcs = Arcs::new(topology.arcs, topology.transform);
    let flags = &options.table.crs;
    let resolved = match settled_system(&topology.crs, flags)? {
        Some(resolved) => resolved,
        // `--from` applies only if the coordinates cannot be degrees.
        None => match flags.system()? {
            Some(_) if arcs.are_degrees(&topology.objects) => ResolvedSystem::default(),
            system => ResolvedSystem { system, ..ResolvedSystem::default() },
        },
    };
    let system = resolved.system;
    let mut outcomes = Vec::new();
    for (name, object) in &topology.objects {
        let mut builder = Builder::default();
        builder.native.use_system(system.clone());
        if let Some(note) = &resolved.assumption {
            builder.note(note.clone());
        }
        let members =
            object["geometries"].as_array().map_or(std::slice::from_ref(object), |all| all);
        for member in members {
            arcs.add(member, system.as_deref(), &mut builder)?;
        }
        let name = if topology.objects.len() == 1 { &file_name } else { name };
        outcomes.push(Dataset::from_features(name, builder));
    }
    Dataset::keep_successful(outcomes)
}

/// The decoded arcs of a topology, from which its geometries are assembled.
struct Arcs {
    arcs: Vec<Vec<Xy>>,
    transform: Option<Transform>,
    vertices_used: usize,
}

impl Arcs {
    fn new(encoded_arcs: Vec<Vec<Vec<f64>>>, transform: Option<Transform>) -> Self {
        let mut arcs = Self { arcs: Vec::new(), transform, vertices_used: 0 };
        for steps in encoded_arcs {
            let mut point = [0.0; 2];
            let points = steps.iter().map(|step| {
                let step = [0, 1].map(|axis| step.get(axis).copied().unwrap_or(f64::NAN));
                // In a quantized topology, each point is stored as an offset from the previous one.
                point = if transform.is_some() {
                    [point[0] + step[0], point[1] + step[1]]
                } else {
                    step
                };
                arcs.transformed(point)
            });
            let points = points.collect();
            arcs.arcs.push(points);
        }
        arcs
    }

    fn are_degrees(&self, objects: &BTreeMap<String, Value>) -> bool {
        let members = objects.values().flat_map(|object| items(&object["geometries"]));
        let points =
            members.chain(objects.values()).map(|member| self.point(&member["coordinates"]));
        let mut all = self.arcs.iter().flatten().copied().chain(points).flatten();
        !all.any(|number| number.abs() > 360.0)
    }

    fn transformed(&self, point: Xy) -> Xy {
        self.transform.map_or(point, |Transform { scale, translate }| {
            [0, 1].map(|axis| point[axis] * scale[axis] + translate[axis])
        })
    }

    fn point(&self, value: &Value) -> Xy {
        self.transformed([0, 1].map(|axis| value[axis].as_f64().unwrap_or(f64::NAN)))
    }

    fn add(
        &mut self,
        member: &Value,
        system: Option<&System>,
        builder: &mut Builder,
    ) -> Result<(), String> {
        let mut tracer = Tracer::new(system);
        self.trace(member, &mut tracer)?;
        let geometry = tracer.finish().into_geometry(1, builder);
        builder.add(properties::feature(&member["properties"], &member["id"], geometry));
        Ok(())
    }

    fn trace(&mut self, geometry: &Value, tracer: &mut Tracer) -> Result<(), String> {
        let coordinates = &geometry["coordinates"];
        let arcs = &geometry["arcs"];
        match geometry["type"].as_str().unwrap_or_default() {
            "Point" => tracer.point(self.point(coordinates)),
            "MultiPoint" => {
                for position in items(coordinates) {
                    tracer.point(self.point(position));
                }
            }
            "LineString" => tracer.line(&self.path(arcs)?),
            "MultiLineString" => {
                for line in self.paths(arcs)? {
                    tracer.line(&line);
                }
            }
            "Polygon" => tracer.area(self.paths(arcs)?),
            "MultiPolygon" => {
                for polygon in items(arcs) {
                    tracer.area(self.paths(polygon)?);
                }
            }
            _ => {
                for member in items(&geometry["geometries"]) {
                    self.trace(member, tracer)?;
                }
            }
        }
        Ok(())
    }

    fn paths(&mut self, lists: &Value) -> Result<Vec<Vec<Xy>>, String> {
        items(lists).iter().map(|indices| self.path(indices)).collect()
    }

    /// Joins arcs into one path. A negative index `i` means the arc `!i`, reversed.
    fn path(&mut self, indices: &Value) -> Result<Vec<Xy>, String> {
        let mut path = Vec::new();
        for index in items(indices) {
            let number = index.as_i64().unwrap_or(i64::MAX);
            let arc_index = if number < 0 { !number } else { number };
            let arc = usize::try_from(arc_index).ok().and_then(|index| self.arcs.get(index));
            let arc =
                arc.ok_or_else(|| format!("a geometry uses the arc {index}, which is missing"))?;
            self.vertices_used += arc.len();
            if self.vertices_used > MAX_VERTICES {
                let limit = MAX_VERTICES / 1_000_000;
                return Err(format!("it holds more than the limit of {limit} million vertices"));
            }
            // Each arc starts where the previous one ends, so drop the duplicate point.
            path.pop();
            if number < 0 { path.extend(arc.iter().rev()) } else { path.extend(arc) }
        }
        Ok(path)
    }
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
