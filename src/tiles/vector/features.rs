//! A tile's features as they are stored, for a style that has its own idea of them.

use fast_mvt::{MvtFeatureRef, MvtLayerRef, MvtReaderRef, MvtValueRef};

use super::facts::Facts;
use super::importance::Importance;
use super::schema::Topic;
use super::{Form, LabelClass, Named, Part, TilePoint, VectorTile, geometry};

/// Of a name that our own rules would not write.
const UNRANKED: Importance = Importance { class: LabelClass::Poi, due_zoom: 17.0 };

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Attribute<'a> {
    Text(&'a str),
    /// As its bits, so that it can be hashed.
    Number(u64),
    Boolean(bool),
}

pub(crate) struct StoredLayer<'a>(MvtLayerRef<'a>);

#[derive(Clone, Copy)]
pub(crate) struct StoredFeature<'a> {
    feature: MvtFeatureRef<'a>,
    extent: u32,
    topic: Topic,
    pub form: Form,
}

impl VectorTile {
    pub fn for_each_layer(&self, mut visit: impl FnMut(StoredLayer)) {
        if let Ok(reader) = MvtReaderRef::new(&self.encoded) {
            reader.layers().for_each(|layer| visit(StoredLayer(layer)));
        }
    }
}

impl<'a> StoredLayer<'a> {
    pub fn name(&self) -> &str {
        self.0.name()
    }

    pub fn features(&self) -> impl Iterator<Item = StoredFeature<'a>> {
        let extent = self.0.extent();
        let topic = Topic::of(self.0);
        self.0.features().filter_map(move |feature| {
            Some(StoredFeature { feature, extent, topic, form: Form::of(feature)? })
        })
    }
}

impl<'a> StoredFeature<'a> {
    pub fn attributes(self) -> impl Iterator<Item = (&'a str, Attribute<'a>)> {
        let number = |value: f64| Attribute::Number(value.to_bits());
        self.feature.properties().flatten().filter_map(move |(key, value)| {
            let value = match value {
                MvtValueRef::String(text) => Attribute::Text(text),
                MvtValueRef::Float(value) => number(value.into()),
                MvtValueRef::Double(value) => number(value),
                MvtValueRef::Int(value) | MvtValueRef::SInt(value) => number(value as f64),
                MvtValueRef::UInt(value) => number(value as f64),
                MvtValueRef::Bool(value) => Attribute::Boolean(value),
                MvtValueRef::Null => return None,
            };
            Some((key, value))
        })
    }

    /// Appends its points, and returns its parts.
    pub fn read_into(self, points: &mut Vec<TilePoint>) -> Vec<Part> {
        geometry::read(self.feature, self.extent, points)
    }

    /// With the spots and the rank that our own labels would have. `None` if it lies in the next tile.
    pub fn named(self, text: &str) -> Option<Named> {
        let mut facts = Facts::default();
        let mut points = Vec::new();
        self.feature.properties().flatten().for_each(|(key, value)| facts.note(key, value));
        let number = facts
            .road_number(self.topic)
            .filter(|(_, number)| number == text)
            .map(|(importance, _)| importance);
        let mut named = Named::plain(
            text,
            number.or(facts.importance(self.topic, self.form)).unwrap_or(UNRANKED),
        );
        named.population = facts.population.filter(|&people| people > 0.0);
        let parts = self.read_into(&mut points);
        named.on(
            self.form,
            parts.iter().map(|part| &points[part.points.start as usize..part.points.end as usize]),
        )
    }
}
