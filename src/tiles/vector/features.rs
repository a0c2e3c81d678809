//! Gives access to a tile's features as they are stored, without mapglass's own classes. MapLibre
//! styles use this, because they have their own rules for what to draw, and so does a layer that is
//! opened as features.

use fast_mvt::{MvtFeatureRef, MvtLayerRef, MvtReaderRef, MvtValueRef};

use super::facts::FeatureFacts;
use super::importance::Importance;
use super::schema::LayerRole;
use super::{GeometryType, LabelClass, NamedFeature, Part, TilePoint, VectorTile, geometry};

/// The importance of a label that a style asks for but that mapglass's own rules would not show.
const UNRANKED: Importance = Importance { class: LabelClass::Poi, due_zoom: 17.0 };

/// The value of a feature's attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Attribute<'a> {
    Text(&'a str),
    /// The bits of an `f64`, so that the value can be hashed.
    Number(u64),
    Boolean(bool),
}

/// One layer of a tile, borrowed from the tile's encoded bytes.
pub(crate) struct StoredLayer<'a>(MvtLayerRef<'a>);

/// One feature of a [`StoredLayer`].
#[derive(Clone, Copy)]
pub(crate) struct StoredFeature<'a> {
    feature: MvtFeatureRef<'a>,
    /// The width of the tile in the layer's integer coordinates.
    extent: u32,
    role: LayerRole,
    pub form: GeometryType,
}

impl VectorTile {
    pub fn for_each_layer(&self, mut visit: impl FnMut(StoredLayer)) {
        if let Ok(reader) = MvtReaderRef::new(&self.encoded) {
            for layer in reader.layers() {
                visit(StoredLayer(layer));
            }
        }
    }

    /// The size of the tile without any compression.
    pub fn unpacked_bytes(&self) -> usize {
        self.encoded.len()
    }

    /// The size of each layer without any compression. In the tile, each layer follows one byte of
    /// signature and its length as a varint.
    pub fn layer_sizes(&self) -> impl Iterator<Item = usize> {
        const MAX_VARINT_BYTES: usize = 4;
        let mut rest = &self.encoded[..];
        std::iter::from_fn(move || {
            if !Self::has_signature(rest) {
                return None;
            }
            let digits = &rest[1..];
            let last = digits.iter().take(MAX_VARINT_BYTES).position(|byte| byte & 0x80 == 0)?;
            let length = digits[..=last]
                .iter()
                .rev()
                .fold(0, |sum, byte| sum << 7 | usize::from(byte & 0x7f));
            rest.split_off(..last + 2 + length).map(<[u8]>::len)
        })
    }
}

impl<'a> StoredLayer<'a> {
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// The width of the tile in the layer's integer coordinates.
    pub fn extent(&self) -> u32 {
        self.0.extent().max(1)
    }

    pub fn feature_count(&self) -> usize {
        self.0.feature_count()
    }

    pub fn features(&self) -> impl Iterator<Item = StoredFeature<'a>> {
        let extent = self.0.extent();
        let role = LayerRole::from_layer(self.0);
        self.0.features().filter_map(move |feature| {
            Some(StoredFeature {
                feature,
                extent,
                role,
                form: GeometryType::from_feature(feature)?,
            })
        })
    }
}

impl<'a> StoredFeature<'a> {
    pub fn id(self) -> Option<u64> {
        self.feature.id()
    }

    /// The attributes with the types that they are stored in, so that no digit is lost.
    pub fn stored_values(self) -> impl Iterator<Item = (&'a str, MvtValueRef<'a>)> {
        self.feature.properties().flatten()
    }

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

    /// Decodes the geometry. The points are appended to `points`, and the parts index into that.
    pub fn read_into(self, points: &mut Vec<TilePoint>) -> Vec<Part> {
        geometry::read(self.feature, self.extent, points)
    }

    /// Makes a label with `text` for this feature, placed and ranked like mapglass's own labels.
    /// Returns `None` if the label would lie in a neighbouring tile.
    pub fn named(self, text: &str) -> Option<NamedFeature> {
        let facts = FeatureFacts::from_feature(self.feature);
        let importance = match facts.road_number(self.role) {
            Some((importance, number)) if number == text => importance,
            _ => facts.importance(self.role, self.form).unwrap_or(UNRANKED),
        };
        let mut named = NamedFeature::plain(text, importance);
        named.population = facts.population.filter(|&people| people > 0.0);
        let mut points = Vec::new();
        let parts = self.read_into(&mut points);
        named.placed_on(self.form, parts.iter().map(|part| part.slice_of(&points)))
    }
}
