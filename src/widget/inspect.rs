//! Finds the features and the terrain height at a position on the map.

use super::view::View;
use crate::coords::{EQUATOR_M, LatLon};
use crate::features::{Feature, FeatureSet};
use crate::layers::{Content, Layer, LayerId, Role, Stack};
use crate::render::Renderer;
use crate::tiles::{Cover, TileId, TileState};

/// The search radius around a position, in cell heights. It extends a little beyond the cell, so
/// that a marker is easy to hit.
const HIT_RADIUS: f64 = 0.6;

/// A feature that [`MapState::features_at`](crate::MapState::features_at) found on the map.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hit {
    /// The layer that holds the feature.
    pub layer: LayerId,
    /// A copy of the feature. A feature from a vector tile has its name and attributes, but its
    /// geometry is only the position that was searched.
    pub feature: Feature,
    /// For a feature from a vector tile, the name of its layer in that tile, such as "water".
    pub tile_layer: Option<String>,
    /// For a feature from a `FeatureSet`, its index in that set.
    pub(crate) index: Option<usize>,
    /// For a feature from a file, its row number, which stands in for a missing id.
    pub(crate) row: Option<u64>,
}

impl Hit {
    /// The features of a file's set within `radius_m` metres of a position, nearest first.
    pub(crate) fn all_in(
        layer: LayerId,
        set: &FeatureSet,
        position: LatLon,
        radius_m: f64,
    ) -> Vec<Self> {
        let hit_at = |index| Self::at(layer, set, index);
        set.shown().near(position, radius_m).into_iter().map(hit_at).collect()
    }

    pub(crate) fn at(layer: LayerId, set: &FeatureSet, index: usize) -> Self {
        let feature = set.feature(index).into_owned();
        Self { layer, feature, tile_layer: None, index: Some(index), row: Some(set.row_of(index)) }
    }

    /// The row number of a layer's feature. Pins and live features have none that lasts.
    pub(crate) fn row_in(layer: &Layer, index: usize) -> Option<u64> {
        let has_rows = layer.role == Role::Data && !layer.supply.is_live();
        has_rows.then_some(layer.feature_set()?.row_of(index))
    }
}

/// Looks up what a map shows at a position. Of a tile layer, it reads the tiles of the last frame.
pub(crate) struct Inspection<'a> {
    pub(super) view: &'a View,
    pub(super) layers: &'a Stack,
    pub(super) renderer: &'a Renderer,
}

impl Inspection<'_> {
    /// The height in metres at a position, read from the terrain layer's tiles that are in view.
    pub fn height_in_tiles(&self, id: LayerId, position: LatLon) -> Option<f32> {
        self.layers.get(id)?.tile_set()?.cover(self.renderer.spots(id)).height_at(position)
    }

    /// The tile of the tile grid at a position, with its layer. `None` if there is no such grid.
    pub fn gridded_tile_at(&self, position: LatLon) -> Option<(&Layer, TileId, TileState)> {
        let id = self.renderer.gridded_layer()?;
        let layer = self.layers.get(id)?;
        let tiles = self.renderer.spots(id).iter().map(|spot| spot.id());
        let tile = tiles.filter(|tile| tile.extent().contains(position.to_mercator())).max()?;
        Some((layer, tile, layer.tile_store()?.state_of(tile)))
    }

    /// How near a position a feature must be to count as being there.
    pub fn hit_radius_m(&self) -> f64 {
        self.view.cell.height() * HIT_RADIUS * self.view.camera.metres_per_pixel()
    }

    /// The features within a little more than half a cell of a position.
    pub fn features_near(&self, position: LatLon) -> Vec<Hit> {
        self.features_within(position, self.hit_radius_m())
    }

    /// The features within `radius_m` metres of a position, from the top layer down.
    pub fn features_within(&self, position: LatLon, radius_m: f64) -> Vec<Hit> {
        let mut hits = Vec::new();
        for (id, layer) in self.layers.shown().rev() {
            match layer.content() {
                Content::World => {}
                Content::Features(set) => {
                    for index in set.shown().near(position, radius_m) {
                        hits.push(Hit {
                            row: Hit::row_in(layer, index),
                            ..Hit::at(id, set, index)
                        });
                    }
                }
                Content::Tiles(tiles) => {
                    let cover = tiles.cover(self.renderer.spots(id));
                    hits.extend(hits_in_tiles(id, &cover, position, radius_m));
                }
            }
        }
        hits
    }
}

/// Searches the loaded vector tile that is shown at `position`.
fn hits_in_tiles(layer: LayerId, cover: &Cover, position: LatLon, radius_m: f64) -> Vec<Hit> {
    let point = position.to_mercator();
    let Some((_, spot, tile)) =
        cover.vectors().find(|(slot, ..)| slot.id().extent().contains(point))
    else {
        return Vec::new();
    };
    // Convert the position and the radius to units in which the tile's side is 1.
    let point_in_tile = (point - spot.id().extent().min) / spot.side();
    let radius = radius_m / (EQUATOR_M * position.lat().to_radians().cos()) / spot.side();
    let mut hits = Vec::new();
    for found in tile.features_at(point_in_tile.to_point().to_f32().cast_unit(), radius as f32) {
        let mut feature = Feature::point(position).named(&found.name);
        for (key, value) in found.attributes {
            feature = feature.with(&key, value);
        }
        hits.push(Hit { layer, feature, tile_layer: Some(found.source), index: None, row: None });
    }
    hits
}
