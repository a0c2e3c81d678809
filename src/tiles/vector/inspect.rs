//! Finds the features of a vector tile at a point, and lists their attributes for the inspector.

use fast_mvt::{MvtFeatureRef, MvtReaderRef, MvtValueRef};

use super::{GeometryType, Part, TilePoint, VectorTile, geometry};
use crate::coords::outline::{distance_to_line, encloses};
use crate::text::{Description, clean};

const MAX_FEATURES: usize = 20;
/// A feature may have hundreds of names in other languages, so only this many are listed.
const MAX_TRANSLATIONS: usize = 2;

impl VectorTile {
    /// The features within `radius` tile widths of `point`, and the areas that contain it. Points
    /// come first, then lines, then areas, and each group is sorted by distance. Only the
    /// first [`MAX_FEATURES`] are returned.
    pub fn features_at(&self, point: TilePoint, radius: f32) -> Vec<Description> {
        let Ok(reader) = MvtReaderRef::new(&self.encoded) else { return Vec::new() };
        let mut found = Vec::new();
        let mut points = Vec::new();
        for layer in reader.layers() {
            for feature in layer.features() {
                let Some(form) = GeometryType::from_feature(feature) else { continue };
                points.clear();
                let parts = geometry::read(feature, layer.extent(), &mut points);
                let distance = distance_to(form, &parts, &points, point);
                if distance <= radius.into() {
                    found.push((
                        std::cmp::Reverse(form),
                        distance,
                        describe(layer.name(), feature),
                    ));
                }
            }
        }
        found.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        found.into_iter().take(MAX_FEATURES).map(|(.., description)| description).collect()
    }
}

/// The distance from `point` to a feature. For an area it is 0 inside and infinite outside.
fn distance_to(form: GeometryType, parts: &[Part], points: &[TilePoint], point: TilePoint) -> f64 {
    let point = point.to_f64();
    let outlines =
        parts.iter().map(|part| part.slice_of(points).iter().map(|vertex| vertex.to_f64()));
    match form {
        GeometryType::Area => {
            // By the even-odd rule, a point in a hole is inside two rings and so outside the area.
            let enclosing_rings = outlines.filter(|ring| encloses(ring.clone(), point)).count();
            if enclosing_rings % 2 == 1 { 0.0 } else { f64::INFINITY }
        }
        GeometryType::Line | GeometryType::Point => {
            outlines.map(|line| distance_to_line(line, point)).fold(f64::INFINITY, f64::min)
        }
    }
}

/// A feature's name and attributes as text. Its other names are listed last.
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
    attributes.extend(names.into_iter().filter(|(_, other)| *other != name).take(MAX_TRANSLATIONS));
    Description { name, source: clean(layer), attributes }
}
