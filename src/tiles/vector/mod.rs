//! Decodes a Mapbox Vector Tile into what painting and labelling need.
//!
//! The layers of a base map are recognised in `schema`. Each feature's attributes are gathered in
//! `facts`, which gives it a [`Class`], and `importance` ranks its label. Shapes of the same class
//! are then grouped into batches.

mod class;
mod declared;
mod facts;
mod features;
mod geometry;
mod importance;
mod inspect;
mod kinds;
mod layers;
mod listing;
mod names;
mod schema;
mod strokes;

use std::collections::BTreeMap;

use euclid::Box2D;
use fast_mvt::{MvtLayerRef, MvtReaderRef};

pub(crate) use self::class::{Class, LabelClass};
pub(crate) use self::declared::DeclaredLayers;
use self::facts::FeatureFacts;
pub(crate) use self::features::{Attribute, StoredFeature, StoredLayer};
pub(crate) use self::geometry::{GeometryType, InTile, Part, TilePoint};
use self::layers::MAX_LAYERS;
pub(crate) use self::layers::{FoundLayers, ValueKind, VectorLayer};
pub(super) use self::listing::{Family, Listing};
pub(crate) use self::names::NamedFeature;
use self::schema::LayerRole;
use crate::io::FetchError;
use crate::tiles::fault::TileFault;

/// The limit on points in one tile. Real tiles have under half a million.
const MAX_POINTS: usize = 4 << 20;

/// A group of shapes that are painted together in one style. Batches sort into painting order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Batch {
    pub class: Class,
    pub form: GeometryType,
    /// For a layer of user data, the hue in degrees that tells it from other layers. Otherwise 0.
    pub hue: u16,
    /// Set for disputed borders.
    pub is_dashed: bool,
}

impl Batch {
    pub fn plain(class: Class, form: GeometryType) -> Self {
        Self { class, form, hue: 0, is_dashed: false }
    }
}

/// A decoded vector tile.
#[derive(Debug, Default)]
pub(crate) struct VectorTile {
    pub batches: BTreeMap<Batch, Vec<Part>>,
    /// The features that can be labelled.
    pub named: Vec<NamedFeature>,
    /// Whether the tile is a base map, and so paints its whole square.
    pub has_background: bool,
    /// Whether any layer has a feature, be it one that is not drawn.
    pub has_features: bool,
    /// The names of the layers, as the tile has them.
    pub layer_names: Vec<String>,
    /// The points of all parts.
    points: Vec<TilePoint>,
    /// The tile's original bytes. Attributes are rarely needed, so they are decoded again from
    /// these.
    encoded: Vec<u8>,
}

impl VectorTile {
    /// Whether `bytes` start like a vector tile. A tile is a list of layers, and protobuf starts
    /// each with this byte (field 3, length-delimited).
    pub(crate) fn has_signature(bytes: &[u8]) -> bool {
        bytes.first() == Some(&0x1a)
    }

    pub(super) fn decode(encoded: Vec<u8>, declared: &DeclaredLayers) -> Result<Self, FetchError> {
        let reader = MvtReaderRef::new(&encoded).map_err(|_| TileFault::Damaged)?;
        let layer_names =
            reader.layers().take(MAX_LAYERS).map(|layer| layer.name().into()).collect();
        let has_features = reader.layers().any(|layer| layer.feature_count() > 0);
        let mut tile = Self { has_features, layer_names, ..Self::default() };
        if declared.is_base_map(reader.layers()) {
            tile.add_background(schema::background(reader.layers()));
        }
        reader.layers().try_for_each(|layer| tile.add_layer(layer, declared))?;
        drop(reader);
        if let Some(streets) = tile.batches.get_mut(&Batch::plain(Class::Minor, GeometryType::Line))
        {
            strokes::measure(streets, &tile.points);
        }
        tile.points.shrink_to_fit();
        Ok(Self { encoded, ..tile })
    }

    /// Fills the whole tile with one class, under everything else. This must be added first.
    fn add_background(&mut self, class: Class) {
        self.points.extend([(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(TilePoint::from));
        let square =
            Part { extent: Box2D::from_points(&self.points), points: 0..4, stroke: f32::INFINITY };
        self.batches.insert(Batch::plain(class, GeometryType::Area), vec![square]);
        self.has_background = true;
    }

    /// Adds the shapes and the labels of one layer.
    fn add_layer(
        &mut self,
        layer: MvtLayerRef,
        declared: &DeclaredLayers,
    ) -> Result<(), FetchError> {
        // In tiles that are not a base map, a layer's name means nothing.
        let role =
            if self.has_background { LayerRole::from_layer(layer) } else { LayerRole::Unknown };
        if role == LayerRole::Ignored {
            return Ok(());
        }
        let hue = if role == LayerRole::Unknown { declared.hue_of(layer.name()) } else { 0 };
        for feature in layer.features() {
            let Some(form) = GeometryType::from_feature(feature) else { continue };
            let facts = FeatureFacts::from_feature(feature);
            let class = facts.class(role, form);
            let importance = facts.importance(role, form);
            if class.is_none() && importance.is_none() {
                continue;
            }
            let first_point = self.points.len();
            let parts = geometry::read(feature, layer.extent(), &mut self.points);
            if self.points.len() > MAX_POINTS {
                return Err(TileFault::TooManyPoints { limit: MAX_POINTS }.into());
            }
            if let Some(importance) = importance {
                let name = NamedFeature::from_feature(feature, importance);
                let number = facts
                    .road_number(role)
                    .map(|(importance, text)| NamedFeature::plain(&text, importance));
                for named in name.into_iter().chain(number) {
                    self.add_label(named, &facts, form, &parts);
                }
            }
            let Some(class) = class else {
                // The feature only has a label, so its points are not needed any more.
                self.points.truncate(first_point);
                continue;
            };
            let batch = Batch {
                class,
                form,
                hue,
                is_dashed: role == LayerRole::Borders && facts.is_disputed,
            };
            self.add_parts(batch, parts);
        }
        Ok(())
    }

    /// Places a label on a feature's parts. A label that has no spot inside the tile is dropped.
    fn add_label(
        &mut self,
        mut named: NamedFeature,
        facts: &FeatureFacts,
        form: GeometryType,
        parts: &[Part],
    ) {
        named.population = facts.population.filter(|&people| people > 0.0);
        if let Some(placed) = named.placed_on(form, parts.iter().map(|part| self.points(part))) {
            self.named.push(placed);
        }
    }

    /// Adds parts to a batch. An area of an unknown layer also gets an outline. In a base map it
    /// gets only the outline, because filling it could tint the whole map.
    fn add_parts(&mut self, batch: Batch, parts: Vec<Part>) {
        if (batch.class, batch.form) == (Class::Unknown, GeometryType::Area) {
            let outlines = parts.iter().flat_map(|ring| geometry::outline(ring, &mut self.points));
            let outlines: Vec<_> = outlines.collect();
            self.batches
                .entry(Batch { form: GeometryType::Line, ..batch })
                .or_default()
                .extend(outlines);
            if self.has_background {
                return;
            }
        }
        self.batches.entry(batch).or_default().extend(parts);
    }

    pub fn points(&self, part: &Part) -> &[TilePoint] {
        part.slice_of(&self.points)
    }

    /// The approximate memory that the tile uses.
    pub(super) fn bytes(&self) -> usize {
        let parts: usize =
            self.batches.values().map(|parts| parts.capacity() * size_of::<Part>()).sum();
        self.encoded.capacity()
            + size_of_val(&self.points[..])
            + parts
            + self.named.iter().map(NamedFeature::bytes).sum::<usize>()
    }
}
