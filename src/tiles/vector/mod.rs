//! A vector tile, decoded to what painting and labelling need.

mod class;
mod declared;
mod facts;
mod features;
mod geometry;
mod importance;
mod inspect;
mod kinds;
mod names;
mod schema;
mod strokes;

use std::collections::BTreeMap;

use euclid::Box2D;
use fast_mvt::{MvtLayerRef, MvtReaderRef};

pub(crate) use self::class::{Class, LabelClass};
pub(crate) use self::declared::Declared;
use self::facts::Facts;
pub(crate) use self::features::{Attribute, StoredFeature};
pub(crate) use self::geometry::{Form, InTile, Part, TilePoint};
pub(crate) use self::names::Named;
use self::schema::Topic;
use crate::net::FetchError;

/// Real tiles have under half a million points.
const MAX_POINTS: usize = 4 << 20;

/// What is painted in one go. They sort into the order of painting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Batch {
    pub class: Class,
    pub form: Form,
    /// Tells unknown layers apart; 0 for the others.
    pub hue: u16,
    /// As a disputed border is.
    pub is_dashed: bool,
}

impl Batch {
    pub fn plain(class: Class, form: Form) -> Self {
        Self { class, form, hue: 0, is_dashed: false }
    }
}

#[derive(Debug, Default)]
pub(crate) struct VectorTile {
    pub batches: BTreeMap<Batch, Vec<Part>>,
    pub named: Vec<Named>,
    /// Whether it paints its whole square.
    pub has_background: bool,
    points: Vec<TilePoint>,
    /// Attributes are read again from these, the few times they are wanted.
    encoded: Vec<u8>,
}

impl VectorTile {
    /// A tile is a list of layers, which protobuf marks with this byte.
    pub(super) fn starts(bytes: &[u8]) -> bool {
        bytes.first() == Some(&0x1a)
    }

    pub(super) fn decode(encoded: Vec<u8>, declared: &Declared) -> Result<Self, FetchError> {
        let reader = MvtReaderRef::new(&encoded)
            .map_err(|_| FetchError::Damaged("a damaged tile".into()))?;
        let mut tile = Self::default();
        if declared.is_base_map(reader.layers()) {
            tile.points
                .extend([(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(TilePoint::from));
            let square = Part {
                extent: Box2D::from_points(&tile.points),
                points: 0..4,
                stroke: f32::INFINITY,
            };
            tile.batches.insert(
                Batch::plain(schema::background(reader.layers()), Form::Area),
                vec![square],
            );
            tile.has_background = true;
        }
        reader.layers().try_for_each(|layer| tile.add(layer, declared))?;
        drop(reader);
        if let Some(streets) = tile.batches.get_mut(&Batch::plain(Class::Minor, Form::Line)) {
            strokes::measure(streets, &tile.points);
        }
        tile.points.shrink_to_fit();
        Ok(Self { encoded, ..tile })
    }

    fn add(&mut self, layer: MvtLayerRef, declared: &Declared) -> Result<(), FetchError> {
        let topic = if self.has_background { Topic::of(layer) } else { Topic::Unknown };
        let hue = if topic == Topic::Unknown { declared.hue_of(layer.name()) } else { 0 };
        for feature in layer.features().filter(|_| topic != Topic::Ignored) {
            let Some(form) = Form::of(feature) else { continue };
            let mut facts = Facts::default();
            feature.properties().flatten().for_each(|(key, value)| facts.note(key, value));
            let class = facts.class(topic, form);
            let importance = facts.importance(topic, form);
            if class.is_none() && importance.is_none() {
                continue;
            }
            let first = self.points.len();
            let parts = geometry::read(feature, layer.extent(), &mut self.points);
            if self.points.len() > MAX_POINTS {
                return Err(FetchError::Damaged(format!("a tile of over {MAX_POINTS} points")));
            }
            let name = importance.and_then(|importance| Named::of(feature, importance));
            let number = facts.road_number(topic).filter(|_| importance.is_some());
            let number = number.map(|(importance, text)| Named::plain(&text, importance));
            for mut named in name.into_iter().chain(number) {
                named.population = facts.population.filter(|&people| people > 0.0);
                let named = named.on(form, parts.iter().map(|part| self.points(part)));
                self.named.extend(named);
            }
            let Some(class) = class else {
                self.points.truncate(first);
                continue;
            };
            let batch =
                Batch { class, form, hue, is_dashed: topic == Topic::Borders && facts.is_disputed };
            self.add_parts(batch, parts);
        }
        Ok(())
    }

    /// An unknown area is outlined. Over a base map that is all, or it could tint the whole map.
    fn add_parts(&mut self, batch: Batch, parts: Vec<Part>) {
        if (batch.class, batch.form) == (Class::Unknown, Form::Area) {
            let outlines = parts.iter().flat_map(|ring| geometry::outline(ring, &mut self.points));
            let outlines: Vec<_> = outlines.collect();
            self.batches.entry(Batch { form: Form::Line, ..batch }).or_default().extend(outlines);
            if self.has_background {
                return;
            }
        }
        self.batches.entry(batch).or_default().extend(parts);
    }

    pub fn points(&self, part: &Part) -> &[TilePoint] {
        &self.points[part.points.start as usize..part.points.end as usize]
    }

    pub(super) fn bytes(&self) -> usize {
        let parts: usize =
            self.batches.values().map(|parts| parts.capacity() * size_of::<Part>()).sum();
        self.encoded.capacity()
            + size_of_val(&self.points[..])
            + parts
            + self.named.iter().map(Named::bytes).sum::<usize>()
    }
}
