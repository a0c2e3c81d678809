//! Works out which tiles a view needs from each layer, and requests them.

use super::cache::{CachedChunk, ChunkCache};
use super::level::source_level;
use super::tile_grid::GridSubject;
use crate::coords::SheetBox;
use crate::layers::{LayerId, TileSet};
use crate::paint::{Detail, Scene, on_plane};
use crate::raster::RasterView;
use crate::tiles::{SourceInfo, TileId, TileSpot};

/// Everything besides the sheet that decides which tiles are needed.
#[derive(Default, PartialEq)]
struct Inputs {
    window: Option<SheetBox>,
    /// The scale denominator, which depends on the dpi as well as on the sheet.
    scale: f64,
    detail: Detail,
    has_pixels: bool,
    is_for_export: bool,
    pixel_ratio: u8,
    /// The layer whose tiles the tile grid shows.
    gridded_layer: Option<LayerId>,
    /// For each tile layer, its revision and what is known of its source.
    sources: Vec<(u64, Option<SourceInfo>)>,
}

/// The tiles that were last requested.
#[derive(Default)]
pub(super) struct Requests {
    inputs: Inputs,
    spots: Vec<(LayerId, Vec<TileSpot>)>,
}

impl Inputs {
    fn from_scene(scene: &Scene) -> Self {
        let sources = scene.layers.iter().filter_map(|(_, layer)| {
            layer.tile_set().map(|tiles| (layer.revision(), tiles.info()))
        });
        Self {
            window: Some(scene.window),
            scale: scene.chain.camera().scale(),
            detail: scene.look.detail,
            has_pixels: scene.look.pixels.is_some(),
            is_for_export: scene.look.is_for_export,
            pixel_ratio: scene.look.pixel_ratio,
            gridded_layer: GridSubject::of(scene).and_then(|subject| subject.layer_id()),
            sources: sources.collect(),
        }
    }
}

impl Requests {
    /// Whether these requests are still the right ones for the scene.
    pub fn are_for(&self, scene: &Scene) -> bool {
        self.inputs == Inputs::from_scene(scene)
    }

    /// Tells each layer's store which tiles are in view. A hidden layer needs none.
    pub fn send(scene: &Scene, chunks: &ChunkCache) -> Self {
        // The inputs are recorded first. If a source's description arrives during this loop, they
        // will be out of date, and the next frame sends new requests.
        let mut requests = Self { inputs: Inputs::from_scene(scene), spots: Vec::new() };
        for (id, layer) in scene.layers.iter() {
            let Some(store) = layer.tile_store() else { continue };
            if let Some(view) = layer.tile_set().and_then(|tiles| tiles.source.raster.as_ref()) {
                let is_shown = layer.appearance.is_shown();
                store.want(if is_shown { pieces_in_view(scene, chunks, view) } else { Vec::new() });
                continue;
            }
            // A stand-in would disguise a missing tile. A layer of features that come from tiles
            // reads those itself, and needs them here only for the grid.
            let is_gridded = requests.inputs.gridded_layer == Some(id);
            store.set_exact(is_gridded);
            let info =
                if is_gridded { layer.pyramid() } else { layer.tile_set().and_then(TileSet::info) };
            let spots = match &info {
                Some(info)
                    if layer.appearance.is_shown()
                        && info.is_drawn_at(scene.chain.camera().scale()) =>
                {
                    spots_in_view(scene, chunks, info)
                }
                _ => Vec::new(),
            };
            let mut wanted = from_center_outward(&spots, scene);
            if let Some(info) = info
                && !spots.is_empty()
                && !is_gridded
            {
                let beyond =
                    from_center_outward(&spots_beyond_the_edge(scene, chunks, &info), scene);
                let beyond: Vec<_> = beyond.into_iter().filter(|id| !wanted.contains(id)).collect();
                wanted.extend(beyond);
            }
            store.want(wanted);
            requests.spots.push((id, spots));
        }
        requests
    }

    pub fn gridded_layer(&self) -> Option<LayerId> {
        self.inputs.gridded_layer
    }

    pub fn spots(&self, layer: LayerId) -> &[TileSpot] {
        self.spots.iter().find(|(id, _)| *id == layer).map_or(&[], |(_, spots)| spots)
    }
}

fn spots_in_view(scene: &Scene, chunks: &ChunkCache, info: &SourceInfo) -> Vec<TileSpot> {
    let mut spots = Vec::new();
    for cached in chunks.in_window() {
        if let Some(z) = source_level(info, cached.level, scene.look) {
            spots.extend(cached.chunk.spots(scene.window, z));
        }
    }
    spots.sort_unstable();
    spots.dedup();
    spots
}

/// The tiles of the chunks that the window's edge cuts, if those are sent to a terminal as images.
/// An image that lacked a tile would be sent a second time when a drag uncovered that tile.
fn spots_beyond_the_edge(scene: &Scene, chunks: &ChunkCache, info: &SourceInfo) -> Vec<TileSpot> {
    if scene.look.pixels.is_none() || scene.look.is_for_export {
        return Vec::new();
    }
    let cut = chunks.in_window().filter(|cached| !scene.window.contains_box(&cached.chunk.cells()));
    let spots_of = |cached: &CachedChunk| {
        let z = source_level(info, cached.level, scene.look)?;
        Some(cached.chunk.spots(cached.chunk.cells(), z))
    };
    cut.filter_map(spots_of).flatten().collect()
}

/// The pieces of a raster that the view needs, the most urgent first. If they are slow to read, rough
/// ones come before them.
fn pieces_in_view(scene: &Scene, chunks: &ChunkCache, view: &RasterView) -> Vec<TileId> {
    let of_chunk = |cached: &CachedChunk| cached.chunk.raster_spots(scene, view, scene.window);
    let mut spots: Vec<_> = chunks.in_window().flat_map(of_chunk).collect();
    spots.sort_unstable();
    spots.dedup();
    let pixel = view.painted.footprint.pixel_at(scene.chain.camera().center());
    let center = on_plane(view, pixel.unwrap_or_default());
    let distance = |spot: &TileSpot| (spot.extent().center() - center).length();
    spots.sort_by(|a, b| distance(a).total_cmp(&distance(b)));

    let mut pieces = Vec::new();
    if let Some(level) = spots.iter().map(|spot| spot.z).min()
        && !scene.look.is_for_export
    {
        for rough in view.quadtree().preview_levels(&view.painted.image, level, spots.len()) {
            for id in spots.iter().map(|spot| spot.ancestor(rough).id()) {
                if !pieces.contains(&id) {
                    pieces.push(id);
                }
            }
        }
    }
    pieces.extend(spots.iter().map(|spot| spot.id()));
    pieces
}

/// The distinct tiles at these positions, sorted by their distance from the centre of the view.
fn from_center_outward(spots: &[TileSpot], scene: &Scene) -> Vec<TileId> {
    let center = scene.chain.camera().center().within_mercator().to_mercator();
    let distance = |id: &TileId| {
        let offset = id.extent().center() - center;
        // The world wraps, so the distance is taken the shorter way round.
        (offset.x - offset.x.round()).hypot(offset.y)
    };
    let mut tiles: Vec<_> = spots.iter().map(|spot| spot.id()).collect();
    tiles.sort_unstable_by(|a, b| distance(a).total_cmp(&distance(b)).then(a.cmp(b)));
    tiles.dedup();
    tiles
}
