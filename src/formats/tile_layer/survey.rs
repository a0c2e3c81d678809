//! Learns the fields, the levels and the extent of a layer from the metadata and from a sample of
//! the tiles, and opens the layer.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::cache::TileCache;
use super::layer::LayerInTiles;
use super::pieces::{NAME_KEYS, Piece, read_layer};
use crate::coords::Bounds;
use crate::features::source::{Description, Thinning, Tiling};
use crate::features::{Feature, FeatureSet, Field, FieldType, Provenance, Schema};
use crate::formats::error::{ContentError, ReadError};
use crate::formats::format::{Dataset, TileLayer};
use crate::text::clean;
use crate::tiles::{
    Contents, FoundLayers, SamplePlan, Sampled, StoredLayer, TileId, TileReader, TilesUnread,
    ValueKind, VectorLayer,
};

/// The colours of a layer are fitted to about this many features of each zoom level, and of each tile.
const SAMPLE_PER_LEVEL: usize = 10_000;
const SAMPLE_PER_TILE: usize = 2_500;
/// A server whose metadata describes the layer is sampled only at this many levels.
const REMOTE_SAMPLE_LEVELS: u8 = 3;
/// A level with more tiles than this is not listed to find the layer's extent and size.
const MAX_LISTED_TILES: usize = 4096;
/// This stands in for the number of features of such a level.
const GREAT_MANY: u64 = 100_000_000;
const MAX_LISTED_LAYERS: usize = 30;

#[derive(Debug, thiserror::Error)]
pub(super) enum ChoiceError {
    #[error("choose one of its {} layers with --layer: {}", .0.len(), listed(.0))]
    Several(Vec<VectorLayer>),
    #[error("it has no layer \"{wanted}\", but {}", listed(.layers))]
    NoSuchLayer { wanted: String, layers: Vec<VectorLayer> },
}

impl ContentError for ChoiceError {}
impl ContentError for TilesUnread {}

fn listed(layers: &[VectorLayer]) -> String {
    let names: Vec<_> = layers.iter().take(MAX_LISTED_LAYERS).map(|layer| &*layer.name).collect();
    if names.is_empty() { "only empty tiles".into() } else { names.join(", ") }
}

/// Finds a layer by its name. The case matters only where it tells two layers apart.
pub(super) fn find<'a>(layers: &'a [VectorLayer], wanted: &str) -> Option<&'a VectorLayer> {
    let is_like = |layer: &&VectorLayer| layer.name.to_lowercase() == wanted.to_lowercase();
    layers.iter().find(|layer| layer.name == wanted).or_else(|| layers.iter().find(is_like))
}

/// What the metadata and a sample of the tiles show.
pub(super) struct Survey {
    pub layers: Vec<VectorLayer>,
    pub sampled: Sampled,
    pub is_base_map: bool,
    /// Some features of the wanted layer.
    features: FeatureSet,
    /// For each sampled tile, its level and how many features of that layer it has.
    counts: Vec<(u8, usize)>,
}

impl Survey {
    pub fn new(reader: &TileReader, wanted: &str, near: Option<Bounds>) -> Self {
        let declared = reader.info.declared.details();
        let mut found = FoundLayers::default();
        let mut features = FeatureSet::default();
        let mut counts = Vec::<(u8, usize)>::new();
        let mut is_base_map = false;
        let sampled = reader.sample(&plan_for(reader, find(declared, wanted), near), |id, tile| {
            let Some(tile) = tile.vector() else { return 0 };
            is_base_map |= tile.has_background;
            found.add(id.z, tile);
            let of_level = counts.iter().filter(|(z, _)| *z == id.z);
            let earlier: usize = of_level.map(|&(_, count)| count.min(SAMPLE_PER_TILE)).sum();
            let mut count = 0;
            tile.for_each_layer(|stored| {
                if clean(stored.name()).to_lowercase() != wanted.to_lowercase() {
                    return;
                }
                count = stored.feature_count();
                if earlier < SAMPLE_PER_LEVEL {
                    features.append(some_features(id, &stored));
                }
            });
            counts.push((id.z, count));
            count
        });
        for layer in &mut found.0 {
            // A layer that is rare at some level may have been missed there.
            if !sampled.is_all {
                layer.levels = None;
            }
        }
        let mut layers = VectorLayer::completed(declared.to_vec(), found.0.clone());
        // Where the metadata and the tiles disagree on a field's type, the tiles are right.
        for seen in &found.0 {
            let own = layers.iter_mut().filter(|layer| layer.name == seen.name);
            for field in own.flat_map(|layer| &mut layer.fields) {
                let as_seen = seen.fields.iter().find(|other| other.name == field.name);
                if field.kind != Some(ValueKind::Mixed) {
                    field.kind = as_seen.and_then(|other| other.kind).or(field.kind);
                }
            }
        }
        Self { layers, sampled, is_base_map, features, counts }
    }

    pub fn open(self, reader: &TileReader, wanted: &str) -> Result<Dataset, ReadError> {
        let is_remote = reader.is_remote();
        let mut provenance = Provenance::default();
        let known = find(&self.layers, wanted).cloned();
        let layer = match (&known, &self.sampled.failure) {
            (Some(layer), _) => layer.clone(),
            (None, Some(failure)) => return Err(failure.clone().into()),
            // Only a little of a server has been seen, so the layer may still be there.
            (None, None) if is_remote && reader.info.declared.details().is_empty() => {
                provenance.note(if self.layers.is_empty() {
                    "no metadata or tile was found that shows whether this layer exists".into()
                } else {
                    format!("the tiles that were sampled have only {}", listed(&self.layers))
                });
                VectorLayer { name: clean(wanted), ..VectorLayer::default() }
            }
            (None, None) => {
                let wanted = wanted.into();
                return Err(ChoiceError::NoSuchLayer { wanted, layers: self.layers }.into());
            }
        };
        provenance.name.clone_from(&layer.name);
        let levels = self.levels_of(&layer, reader);
        let schema = schema_of(&layer, &self.features);
        let mut sample = FeatureSet::with_schema(&schema, provenance.clone());
        sample.append(self.features.clone());
        let tiling = Tiling {
            levels_below: reader.info.size_in_levels() as u8,
            sample: Arc::new(sample),
            knows_fields: known.is_some(),
        };
        let description = Description {
            schema,
            provenance,
            count: self.estimated_count(*levels.end(), reader),
            extent: extent_of(*levels.start(), reader),
            has_index: true,
            is_remote,
            is_thinning_slow: true,
            tiling: Some(tiling),
            ..Description::default()
        };
        let mut dataset = Dataset::by_view(Arc::new(LayerInTiles {
            source: reader.source.clone(),
            description,
            levels: levels.clone(),
            are_levels_unknown: is_remote
                && layer.levels.is_none()
                && self.sampled.levels.is_none(),
            stated_count: layer.feature_count,
            whole_features: TileCache::new(),
            pieces: TileCache::new(),
        }));
        dataset.tile_layer =
            Some(TileLayer { source: reader.source.clone(), name: layer.name, levels });
        Ok(dataset)
    }

    /// The levels of the tile set at which the layer is present, as far as that is known.
    fn levels_of(&self, layer: &VectorLayer, reader: &TileReader) -> RangeInclusive<u8> {
        let (lowest, mut highest) = reader.info.levels.clone().into_inner();
        // A URL template does not say where its tiles end.
        if let (None, None, Some(seen)) =
            (&layer.levels, &self.sampled.failure, &self.sampled.levels)
            && reader.is_remote()
            && !reader.info.has_index
        {
            highest = *seen.end();
        }
        let own = layer.levels.clone().unwrap_or(lowest..=highest);
        *own.start().clamp(&lowest, &highest)..=*own.end().clamp(&lowest, &highest)
    }

    /// The number of features at level `z`, judging by the sample.
    fn estimated_count(&self, z: u8, reader: &TileReader) -> u64 {
        let Some(tiles) = local_tiles(z, reader) else { return GREAT_MANY };
        let counts = || self.counts.iter().filter(|(level, _)| *level == z).map(|(_, count)| count);
        (counts().sum::<usize>() * tiles.len() / counts().count().max(1)) as u64
    }
}

fn plan_for(
    reader: &TileReader,
    declared: Option<&VectorLayer>,
    near: Option<Bounds>,
) -> SamplePlan {
    let is_described =
        declared.is_some_and(|layer| !VectorLayer::lack_facts(std::slice::from_ref(layer)));
    let mut plan =
        if is_described { SamplePlan::quick(reader) } else { SamplePlan::thorough(reader) };
    plan.near = near.or(plan.near);
    if let Some(levels) = declared.and_then(|layer| layer.levels.as_ref())
        && reader.is_remote()
    {
        let lowest = *levels.start().clamp(plan.levels.start(), plan.levels.end());
        plan.levels = lowest..=(lowest + REMOTE_SAMPLE_LEVELS - 1).min(*plan.levels.end());
    }
    plan
}

/// A fair sample of the features that a tile has of a layer. Only their attributes matter.
fn some_features(id: TileId, stored: &StoredLayer) -> FeatureSet {
    let (mut features, pieces) = read_layer(id, stored);
    let stand_in = |piece: &Piece| Feature {
        parts: vec![piece.bounds.at(0.5, 0.5).into()],
        ..piece.feature.clone()
    };
    features.append(pieces.list.iter().map(stand_in).collect());
    let thinning = Thinning::to_at_most(features.len() as u64, SAMPLE_PER_TILE as u64);
    features.retain(|index| thinning.picks(index as u64));
    features
}

/// Tiles store times as text, so only the `sample` shows which fields hold them.
fn schema_of(layer: &VectorLayer, sample: &FeatureSet) -> Schema {
    let sampled = sample.fields();
    let field_type = |name: &str, kind| match kind {
        _ if sampled.contains(&Field::new(name, FieldType::Time)) => FieldType::Time,
        Some(ValueKind::Number) => FieldType::Number,
        Some(ValueKind::Boolean) => FieldType::Boolean,
        Some(ValueKind::Text | ValueKind::Mixed) | None => FieldType::Text,
    };
    let fields: Vec<_> = layer
        .fields
        .iter()
        .map(|field| Field::new(&field.name, field_type(&field.name, field.kind)))
        .collect();
    let position =
        |name: &&str| fields.iter().position(|field| field.name().eq_ignore_ascii_case(name));
    Schema { name_field: NAME_KEYS.iter().find_map(position), id_field: None, fields }
}

/// All tiles of a level, unless they are on a server or too many.
fn local_tiles(z: u8, reader: &TileReader) -> Option<Vec<TileId>> {
    if reader.is_remote() {
        return None;
    }
    match reader.list(TileId::WORLD, z, MAX_LISTED_TILES) {
        Ok(Contents::All(ids)) => Some(ids),
        _ => None,
    }
}

/// The stated bounds, or those of the tiles of level `z` if they are smaller. Many extracts claim
/// the whole world.
fn extent_of(z: u8, reader: &TileReader) -> Option<Bounds> {
    let extents = local_tiles(z, reader).into_iter().flatten().map(TileId::extent);
    let of_tiles = extents.reduce(|a, b| a.union(&b)).map(Bounds::from_mercator);
    let world = (!reader.is_remote()).then(|| Bounds::from_mercator(TileId::WORLD.extent()));
    let known = [reader.info.bounds, reader.info.found, of_tiles, world].into_iter().flatten();
    let area = |bounds: &Bounds| bounds.to_mercator().area();
    known.min_by(|a, b| area(a).total_cmp(&area(b)))
}
