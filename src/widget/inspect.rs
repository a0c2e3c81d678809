//! Finds the features and the terrain height at a position on the map.

use ratatui::layout::Position;

use super::MapState;
use crate::coords::{EQUATOR_M, LatLon};
use crate::features::{Feature, FeatureSet};
use crate::layers::{Content, LayerId};
use crate::tiles::Cover;

/// The search radius around a position, in cell heights. It extends a little beyond the cell, so
/// that a marker is easy to hit.
const HIT_RADIUS: f64 = 0.6;

/// A feature that [`MapState::features_at`] found on the map.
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
}

impl MapState {
    /// Returns the features in or next to a terminal cell. Hits from the top layer come first, and
    /// within each layer the nearest comes first.
    pub fn features_at(&self, cell: Position) -> Vec<Hit> {
        let Some(position) = self.position_at(cell) else { return Vec::new() };
        self.features_near(position.geodetic)
    }

    /// For each feature of the set, whether it is in view.
    pub(crate) fn are_in_view(&self, set: &FeatureSet) -> Vec<bool> {
        let (sheet, window) = self.sheet();
        // In north-up Web Mercator the extent is exactly the view. Otherwise the extent is larger
        // than the view, so each point in it must be checked.
        let is_extent_exact =
            self.camera().projection().is_web_mercator() && self.camera().bearing() == 0.0;
        let is_visible = |point| {
            is_extent_exact
                || sheet.copies_of(LatLon::from_mercator(point), window).next().is_some()
        };
        set.are_within(sheet.extent_of(window), is_visible)
    }

    /// The height in metres at a position, read from the terrain layer's tiles that are in view.
    pub(crate) fn height_in_tiles(&self, id: LayerId, position: LatLon) -> Option<f32> {
        self.layers().get(id)?.tile_set()?.cover(self.renderer.spots(id)).height_at(position)
    }

    /// The features within a little more than half a cell of a position.
    pub(crate) fn features_near(&self, position: LatLon) -> Vec<Hit> {
        let radius_m = self.cell_size().height() * HIT_RADIUS * self.camera().metres_per_pixel();
        self.features_within(position, radius_m)
    }

    /// The features within `radius_m` metres of a position, from the top layer down.
    pub(crate) fn features_within(&self, position: LatLon, radius_m: f64) -> Vec<Hit> {
        let mut hits = Vec::new();
        for (id, layer) in self.layers().shown().rev() {
            match layer.content() {
                Content::World => {}
                Content::Features(set) => {
                    for index in set.features_near(position, radius_m) {
                        let feature = set.feature(index).into_owned();
                        hits.push(Hit { layer: id, feature, tile_layer: None, index: Some(index) });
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
        hits.push(Hit { layer, feature, tile_layer: Some(found.source), index: None });
    }
    hits
}
