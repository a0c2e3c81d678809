//! The tiles that a view needs from each layer.

use super::cache::ChunkCache;
use super::level::source_level;
use crate::coords::SheetBox;
use crate::layers::LayerId;
use crate::paint::{Detail, Scene};
use crate::tiles::{SourceInfo, TileId, TileSpot};

/// All that decides which tiles are needed, besides the sheet.
#[derive(Default, PartialEq)]
struct Demand {
    window: Option<SheetBox>,
    detail: Detail,
    has_pixels: bool,
    /// Each layer of tiles with its revision, and what is known of its source.
    sources: Vec<(u64, Option<SourceInfo>)>,
}

/// What was last asked for.
#[derive(Default)]
pub(super) struct Requests {
    demand: Demand,
    spots: Vec<(LayerId, Vec<TileSpot>)>,
}

impl Demand {
    fn of(scene: &Scene) -> Self {
        let sources = scene.layers.iter().filter_map(|(_, layer)| {
            layer.tile_set().map(|tiles| (layer.revision(), tiles.info()))
        });
        Self {
            window: Some(scene.window),
            detail: scene.look.detail,
            has_pixels: scene.look.pixels.is_some(),
            sources: sources.collect(),
        }
    }
}

impl Requests {
    pub fn are_for(&self, scene: &Scene) -> bool {
        self.demand == Demand::of(scene)
    }

    /// Tells each layer's store what is in view. For a hidden layer that is nothing.
    pub fn send(scene: &Scene, chunks: &ChunkCache) -> Self {
        // Taken first: a source that describes itself meanwhile is then asked again.
        let mut requests = Self { demand: Demand::of(scene), spots: Vec::new() };
        for (id, layer) in scene.layers.iter() {
            let Some(store) = layer.tile_set().and_then(|set| set.store.as_ref()) else { continue };
            let info = store.info().filter(|_| layer.is_shown());
            let spots = info.map(|info| spots_in_view(scene, chunks, &info)).unwrap_or_default();
            store.want(from_center_outward(&spots, scene));
            requests.spots.push((id, spots));
        }
        requests
    }

    pub fn spots(&self, layer: LayerId) -> &[TileSpot] {
        self.spots.iter().find(|(id, _)| *id == layer).map_or(&[], |(_, spots)| spots)
    }
}

fn spots_in_view(scene: &Scene, chunks: &ChunkCache, info: &SourceInfo) -> Vec<TileSpot> {
    let mut spots = Vec::new();
    for piece in chunks.in_window() {
        if let Some(z) = source_level(info, piece.level, scene.look) {
            spots.extend(piece.chunk.spots(scene.window, z));
        }
    }
    spots.sort_unstable();
    spots.dedup();
    spots
}

fn from_center_outward(spots: &[TileSpot], scene: &Scene) -> Vec<TileId> {
    let center = scene.chain.camera().center().within_mercator().to_mercator();
    let distance = |id: &TileId| {
        let offset = id.extent().center() - center;
        (offset.x - offset.x.round()).hypot(offset.y)
    };
    let mut tiles: Vec<_> = spots.iter().map(|spot| spot.id()).collect();
    tiles.sort_unstable_by(|a, b| distance(a).total_cmp(&distance(b)).then(a.cmp(b)));
    tiles.dedup();
    tiles
}
