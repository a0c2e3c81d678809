//! Decides whose tiles `--grid tiles` shows, and at which level.

use super::level::source_level;
use crate::layers::LayerId;
use crate::paint::{Chunk, Grid, Scene, TileGrid, TileMark};
use crate::tiles::{MAX_LEVEL, SourceInfo, TileSpot, TileState, TileStore};

/// What the tile grid of a scene belongs to.
pub(super) struct GridSubject<'a> {
    scene: &'a Scene<'a>,
    /// `None` if no tile layer is shown, so that the grid is the plain one of the zoom.
    layer: Option<(LayerId, &'a TileStore, SourceInfo)>,
}

impl<'a> GridSubject<'a> {
    /// Returns `None` unless the scene has a tile grid.
    pub fn of(scene: &'a Scene<'a>) -> Option<Self> {
        if scene.look.grid != Grid::Tiles {
            return None;
        }
        let mut layers = scene.layers.shown().rev();
        let layer =
            layers.find_map(|(id, layer)| Some((id, layer.tile_store()?, layer.pyramid()?)));
        Some(Self { scene, layer })
    }

    pub fn layer_id(&self) -> Option<LayerId> {
        self.layer.as_ref().map(|(id, ..)| *id)
    }

    /// The level of the tiles in a chunk. Returns `None` if the layer shows none at this zoom.
    pub fn level_for(&self, chunk_level: i32) -> Option<u8> {
        match &self.layer {
            None => Some(chunk_level.clamp(0, MAX_LEVEL.into()) as u8),
            Some((.., info)) if info.is_drawn_at(self.scene.chain.camera().scale()) => {
                source_level(info, chunk_level, self.scene.look)
            }
            Some(_) => None,
        }
    }

    pub fn state_of(&self, spot: TileSpot) -> Option<TileState> {
        self.layer.as_ref().map(|(_, store, _)| store.state_of(spot.id()))
    }

    pub fn grid_in(&self, chunk: &Chunk, chunk_level: i32) -> Option<TileGrid> {
        let level = self.level_for(chunk_level)?;
        let marked = |spot| Some((spot, TileMark::of(&self.state_of(spot)?)));
        let marks = chunk.spots(chunk.cells(), level).into_iter().filter_map(marked).collect();
        Some(TileGrid { level, marks })
    }
}
