//! The features at a point, with their attributes.

use fast_mvt::{MvtFeatureRef, MvtReaderRef, MvtValueRef};

use super::{Form, TilePoint, VectorTile, geometry};
use crate::coords::outline::{distance_to_line, encloses};
use crate::text::{Description, clean};

const MOST_FEATURES: usize = 20;
/// Names in other languages can run to hundreds.
const MOST_TRANSLATIONS: usize = 2;

impl VectorTile {
    /// Points first, then lines, then areas; `reach` is in tile widths.
    pub fn features_at(&self, at: TilePoint, reach: f32) -> Vec<Description> {
        let Ok(reader) = MvtReaderRef::new(&self.encoded) else { return Vec::new() };
        let mut found = Vec::new();
        let mut points = Vec::new();
        for (layer, feature) in
            reader.layers().flat_map(|layer| layer.features().map(move |feature| (layer, feature)))
        {
            let Some(form) = Form::of(feature) else { continue };
            points.clear();
            let parts = geometry::read(feature, layer.extent(), &mut points);
            let outlines = parts
                .iter()
                .map(|part| &points[part.points.start as usize..part.points.end as usize]);
            let outlines = outlines.map(|outline| outline.iter().map(|point| point.to_f64()));
            let distance = match form {
                Form::Area
                    if outlines
                        .clone()
                        .filter(|ring| encloses(ring.clone(), at.to_f64()))
                        .count()
                        % 2
                        == 1 =>
                {
                    0.0
                }
                Form::Area => continue,
                _ => outlines
                    .map(|line| distance_to_line(line, at.to_f64()))
                    .fold(f64::INFINITY, f64::min),
            };
            if distance <= reach.into() {
                found.push((std::cmp::Reverse(form), distance, describe(layer.name(), feature)));
            }
        }
        found.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        found.into_iter().take(MOST_FEATURES).map(|(.., description)| description).collect()
    }
}

fn describe(layer: &str, feature: MvtFeatureRef) -> Description {
    let text = |value: MvtValueRef| match value {
        MvtValueRef::String(text) => clean(text),
        MvtValueRef::Float(number) => number.to_string(),
        MvtValueRef::Double(number) => number.to_string(),
        MvtValueRef::Int(number) | MvtValueRef::SInt(number) => number.to_string(),
        MvtValueRef::UInt(number) => number.to_string(),
        MvtValueRef::Bool(is_set) => is_set.to_string(),
        MvtValueRef::Null => String::new(),
    };
    let all = feature.properties().flatten().map(|(key, value)| (clean(key), text(value)));
    let (names, mut attributes): (Vec<_>, Vec<_>) =
        all.partition(|(key, _)| key.starts_with("name"));
    let name = names
        .iter()
        .find(|(key, _)| key == "name")
        .map(|(_, name)| name.clone())
        .unwrap_or_default();
    attributes
        .extend(names.into_iter().filter(|(_, other)| *other != name).take(MOST_TRANSLATIONS));
    Description { name, source: clean(layer), attributes }
}
