//! Presents a tile's feature to the expressions of a style.

use maplibre_expr::{EvaluationContext, Value};

use super::expression::Reads;
use crate::coords::LatLon;
use crate::tiles::{Attribute, GeometryType, StoredFeature, TileId};

/// All that some expressions can see of a feature. They give the same results for all features
/// that have the same signature.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Signature<'a> {
    form: GeometryType,
    attributes: Vec<(&'a str, Attribute<'a>)>,
    id: Option<Attribute<'a>>,
    /// The feature's index in its layer, if the expressions read the geometry.
    index: Option<usize>,
}

/// A feature, and what is needed to find its id and its position.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub feature: StoredFeature<'a>,
    pub index: usize,
    pub tile: TileId,
    /// The attribute that takes the place of the id.
    pub promoted_id: Option<&'a str>,
}

impl<'a> Subject<'a> {
    pub fn signature(self, reads: &Reads) -> Signature<'a> {
        let feature = self.feature;
        let id = match self.promoted_id {
            _ if !reads.id => None,
            Some(key) => feature.attributes().find(|(name, _)| *name == key).map(|(_, id)| id),
            None => feature.id().map(|id| Attribute::Number((id as f64).to_bits())),
        };
        Signature {
            form: feature.form,
            attributes: feature
                .attributes()
                .filter(|(name, _)| reads.has_attribute(name))
                .collect(),
            id,
            index: reads.geometry.then_some(self.index),
        }
    }

    /// The context in which expressions are evaluated for this feature, given its signature.
    pub fn context(self, signature: &Signature, zoom: f64) -> EvaluationContext {
        let mut context = context_of(signature.form, &signature.attributes, zoom);
        context.feature.id = signature.id.map(value_of);
        if signature.index.is_some() {
            context.canonical = Some((self.tile.z.into(), self.tile.x, self.tile.y));
            context.feature.geometry = self.in_degrees();
        }
        context
    }

    /// The longitudes and latitudes of each part.
    fn in_degrees(self) -> Vec<Vec<(f64, f64)>> {
        let square = self.tile.extent();
        let mut points = Vec::new();
        let mut parts = Vec::new();
        for part in self.feature.read_into(&mut points) {
            let points = part.slice_of(&points);
            let closing = points
                .first()
                .into_iter()
                .take(usize::from(self.feature.form == GeometryType::Area));
            let in_degrees = points.iter().chain(closing).map(|point| {
                let on_plane = square.min + point.to_f64().to_vector().cast_unit() * square.width();
                // A line must not jump where a tile's buffer crosses the date line.
                (on_plane.x * 360.0 - 180.0, LatLon::from_mercator(on_plane).lat())
            });
            parts.push(in_degrees.collect());
        }
        parts
    }
}

pub(super) fn context_of(
    form: GeometryType,
    attributes: &[(&str, Attribute)],
    zoom: f64,
) -> EvaluationContext {
    let mut context = EvaluationContext::new().with_zoom(zoom);
    let kind = match form {
        GeometryType::Area => "Polygon",
        GeometryType::Line => "LineString",
        GeometryType::Point => "Point",
    };
    context.feature.geometry_type = Some(kind.into());
    context.feature.properties =
        attributes.iter().map(|&(key, attribute)| (key.into(), value_of(attribute))).collect();
    context
}

fn value_of(attribute: Attribute) -> Value {
    match attribute {
        Attribute::Text(text) => Value::String(text.into()),
        Attribute::Number(bits) => Value::Number(f64::from_bits(bits)),
        Attribute::Boolean(flag) => Value::Bool(flag),
    }
}
