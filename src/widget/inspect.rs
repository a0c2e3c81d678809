//! What the layers have at a spot.

use ratatui::layout::Position;

use super::MapState;
use crate::coords::{EQUATOR_M, LatLon};
use crate::features::{Feature, FeatureSet};
use crate::layers::{Content, LayerId};
use crate::tiles::Cover;

/// In cell heights: a little more than the cell itself, so that a marker is easy to hit.
const REACH: f64 = 0.6;

/// A feature that was found on the map.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hit {
    /// The layer that holds it.
    pub layer: LayerId,
    /// One from a vector tile has its name and attributes, and the spot as its geometry.
    pub feature: Feature,
    /// For one from a vector tile, the tile's own layer, such as "water".
    pub tile_layer: Option<String>,
    /// For one from a set of features, its place there.
    pub(crate) index: Option<usize>,
}

impl MapState {
    /// The features in or beside a terminal cell: the uppermost layer's first, and in each
    /// layer the nearest first.
    pub fn features_at(&self, cell: Position) -> Vec<Hit> {
        self.position_at(cell).map(|at| self.features_near(at.geodetic)).unwrap_or_default()
    }

    /// For each feature of the set, whether it is in view.
    pub(crate) fn are_in_view(&self, set: &FeatureSet) -> Vec<bool> {
        let (sheet, window) = self.sheet();
        let is_plain =
            self.camera().projection().is_web_mercator() && self.camera().bearing() == 0.0;
        let is_seen = |point| {
            is_plain || sheet.copies_of(LatLon::from_mercator(point), window).next().is_some()
        };
        set.are_within(sheet.extent_of(window), is_seen)
    }

    /// In metres, from the tiles of a layer of terrain that are in view.
    pub(crate) fn height_in_tiles(&self, id: LayerId, position: LatLon) -> Option<f32> {
        self.layers().get(id)?.tile_set()?.cover(self.renderer.spots(id)).height_at(position)
    }

    pub(crate) fn features_near(&self, position: LatLon) -> Vec<Hit> {
        let reach_m = self.cell_size().height() * REACH * self.camera().metres_per_pixel();
        self.features_within(position, reach_m)
    }

    pub(crate) fn features_within(&self, position: LatLon, reach_m: f64) -> Vec<Hit> {
        let mut hits = Vec::new();
        for (id, layer) in self.layers().shown().rev() {
            match layer.content() {
                Content::World => {}
                Content::Features(set) => {
                    for index in set.features_near(position, reach_m) {
                        let feature = set.feature(index).into_owned();
                        hits.push(Hit { layer: id, feature, tile_layer: None, index: Some(index) });
                    }
                }
                Content::Tiles(tiles) => {
                    let cover = tiles.cover(self.renderer.spots(id));
                    hits.extend(in_tiles(id, &cover, position, reach_m));
                }
            }
        }
        hits
    }
}

fn in_tiles(layer: LayerId, cover: &Cover, position: LatLon, reach_m: f64) -> Vec<Hit> {
    let at = position.to_mercator();
    let Some((_, spot, tile)) = cover.vectors().find(|(slot, ..)| slot.id().extent().contains(at))
    else {
        return Vec::new();
    };
    let within = (at - spot.id().extent().min) / spot.side();
    let reach = reach_m / (EQUATOR_M * position.lat().to_radians().cos()) / spot.side();
    let mut hits = Vec::new();
    for found in tile.features_at(within.to_point().to_f32().cast_unit(), reach as f32) {
        let mut feature = Feature::point(position).named(&found.name);
        for (key, value) in found.attributes {
            feature = feature.with(&key, value);
        }
        hits.push(Hit { layer, feature, tile_layer: Some(found.source), index: None });
    }
    hits
}
