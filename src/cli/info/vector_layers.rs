//! Lists the layers of a set of vector tiles, with their zoom levels and fields.

use serde_json::{Value, json};

use super::output::{Described, count_text, object};
use crate::text::wrapped;
use crate::tiles::{FoundLayers, GeometryType, SamplePlan, TileReader, VectorLayer};

const LINE_WIDTH: usize = 96;

/// Returns the layers that the metadata lists. What it lacks is read from the tiles, and a note in
/// `described` says so.
pub(super) fn find(reader: &TileReader, described: &mut Described) -> Vec<VectorLayer> {
    let declared = reader.info.declared.details();
    if !reader.info.is_vector || !VectorLayer::lack_facts(declared) {
        return declared.into();
    }
    let mut found = FoundLayers::default();
    let sampled = reader.sample(&SamplePlan::thorough(reader), |id, tile| {
        tile.vector().map_or(0, |tile| {
            found.add(id.z, tile);
            tile.layer_names.len()
        })
    });
    let lacking =
        if declared.is_empty() { "lists no layers" } else { "leaves out fields or zooms" };
    let count = count_text(sampled.count as u64);
    let how = match (sampled.failure, sampled.count) {
        (Some(failure), 0) => format!("no tile could be read ({failure})"),
        (None, 0) => "no tile was found".into(),
        _ if sampled.is_all => return VectorLayer::completed(declared.into(), found.0),
        _ => format!("a sample of {count} tiles may not show all layers, zooms and fields"),
    };
    described.notes.push(format!("its metadata {lacking}, and {how}"));
    VectorLayer::completed(declared.into(), found.0)
}

pub(super) fn add_to(described: &mut Described, layers: &[VectorLayer]) {
    if layers.is_empty() {
        return;
    }
    let details: Vec<_> = layers.iter().map(to_json).collect();
    described.add_known(json!({ "vector_layer_details": details }));
    described.tables.push(layers.iter().map(to_text).collect());
}

fn geometry_names(layer: &VectorLayer) -> Vec<&'static str> {
    let name = |form: &GeometryType| match form {
        GeometryType::Point => "points",
        GeometryType::Line => "lines",
        GeometryType::Area => "areas",
    };
    layer.geometry.iter().rev().map(name).collect()
}

fn to_json(layer: &VectorLayer) -> Value {
    let fields = layer.fields.iter();
    let fields = fields
        .map(|field| json!({ "name": field.name, "type": field.kind.map(|kind| kind.name()) }));
    let mut members = object(json!({
        "name": layer.name,
        "description": Some(&layer.description).filter(|text| !text.is_empty()),
        "min_zoom": layer.levels.as_ref().map(|levels| levels.start()),
        "max_zoom": layer.levels.as_ref().map(|levels| levels.end()),
        "geometry": Some(geometry_names(layer)).filter(|names| !names.is_empty()),
        "features": layer.feature_count,
        "fields": fields.collect::<Vec<_>>(),
    }));
    members.retain(|_, value| !value.is_null());
    members.into()
}

/// A line for the layer, and indented lines for its description and its fields.
fn to_text(layer: &VectorLayer) -> String {
    let facts = [
        layer.levels.as_ref().map(|levels| format!("zoom {}-{}", levels.start(), levels.end())),
        Some(geometry_names(layer).join(" and ")).filter(|names| !names.is_empty()),
        layer.feature_count.map(|count| format!("made from {} features", count_text(count))),
    ];
    let facts: Vec<_> = facts.into_iter().flatten().collect();
    let mut text = layer.name.clone();
    if !facts.is_empty() {
        text += &format!(": {}", facts.join(", "));
    }
    let mut lines = wrapped(&layer.description, LINE_WIDTH);
    lines.extend(field_lines(layer));
    for line in lines.iter().filter(|line| !line.is_empty()) {
        text += &format!("\n  {line}");
    }
    text + "\n"
}

/// The fields, with no line break between a name and its type.
fn field_lines(layer: &VectorLayer) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for field in &layer.fields {
        let item = match field.kind {
            Some(kind) => format!("{} ({})", field.name, kind.name()),
            None => field.name.clone(),
        };
        match lines.last_mut() {
            Some(line) if line.len() + item.len() + 2 < LINE_WIDTH => *line += &format!(", {item}"),
            Some(line) => {
                line.push(',');
                lines.push(item);
            }
            None => lines.push(item),
        }
    }
    lines
}
