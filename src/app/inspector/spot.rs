//! Describes what is at one spot of the map. The features of a large layer are read from its
//! source, because those on the map may be a sample and lack most columns.

use std::sync::Arc;

use super::describing::{describe, describe_pixel, describe_place};
use super::tile::describe_tile;
use crate::app::request::{Chosen, FeatureAt};
use crate::coords::LatLon;
use crate::features::source::ScanError;
use crate::layers::{Layer, LayerId};
use crate::text::units::Units;
use crate::text::{Description, clean};
use crate::tiles::Waker;
use crate::widget::{Hit, Inquiry, MapState, Reply, Selection};

/// What a large layer has at the spot.
enum Lookup {
    Running(Inquiry<Vec<Hit>>),
    Done,
    Failed(ScanError),
}

pub(super) struct Spot {
    pub at: LatLon,
    position_text: Option<String>,
    /// Those of a large layer are the ones on the map, until its source has answered.
    hits: Vec<Hit>,
    lookups: Vec<(LayerId, Lookup)>,
    /// The tile there, while the tile grid is on.
    tile: Option<Description>,
}

impl Spot {
    pub fn new(at: LatLon, position_text: Option<String>, map: &MapState, waker: &Waker) -> Self {
        let radius_m = map.inspection().hit_radius_m();
        let start = |(id, layer): (LayerId, &Layer)| {
            let selection = Selection::of(layer)?;
            let inquiry = Inquiry::start(waker, move |replier| {
                Ok(Hit::all_in(id, &selection.near(at, radius_m, replier)?, at, radius_m))
            });
            Some((id, Lookup::Running(inquiry)))
        };
        let lookups = map.layers().shown().rev().filter_map(start).collect();
        let hits = map.inspection().features_near(at);
        Self { at, position_text, hits, lookups, tile: describe_tile(at, map) }
    }

    pub fn is_complete(&self) -> bool {
        !self.lookups.iter().any(|(_, lookup)| matches!(lookup, Lookup::Running(_)))
    }

    /// Whether there is a feature, a tile or a failure to show.
    pub fn has_content(&self) -> bool {
        let has_failed = |(_, lookup): &(_, Lookup)| matches!(lookup, Lookup::Failed(_));
        !self.hits.is_empty() || self.tile.is_some() || self.lookups.iter().any(has_failed)
    }

    /// Takes over the sources' answers, and returns whether there were any.
    pub fn take_replies(&mut self, map: &MapState) -> bool {
        let mut has_changed = false;
        for (id, lookup) in &mut self.lookups {
            let Lookup::Running(inquiry) = lookup else { continue };
            let Some(Reply::Final(outcome)) = inquiry.take_reply() else { continue };
            has_changed = true;
            *lookup = match outcome {
                Ok(hits) => {
                    self.hits.retain(|hit| hit.layer != *id);
                    self.hits.extend(hits);
                    Lookup::Done
                }
                Err(error) => Lookup::Failed(error),
            };
        }
        self.hits.sort_by_key(|hit| map.layers().iter().rev().position(|(id, _)| id == hit.layer));
        has_changed
    }

    /// The topmost of the user's features.
    pub fn topmost(&self, map: &MapState) -> Option<Chosen> {
        let is_users = |hit: &&Hit| map.layers().shown_sets().any(|(id, _)| id == hit.layer);
        let hit = self.hits.iter().find(is_users)?;
        Some(if self.lookups.iter().any(|(id, _)| *id == hit.layer) {
            Chosen::Read { layer: hit.layer, row: hit.row?, feature: Arc::new(hit.feature.clone()) }
        } else {
            Chosen::Held(FeatureAt { layer: hit.layer, index: hit.index? })
        })
    }

    pub fn descriptions(&self, map: &MapState, units: Units) -> Vec<Description> {
        let name_of = |id| map.layers().get(id).map(Layer::name).unwrap_or_default().to_owned();
        let mut found = Vec::new();
        for hit in &self.hits {
            let source = hit.tile_layer.clone().unwrap_or(name_of(hit.layer));
            found.push(describe(&hit.feature, hit.row, source, units));
        }
        // Features that have a name come first.
        found.sort_by_key(|description| description.name.is_empty());
        found.dedup();
        let states = self.lookups.iter().filter_map(|(id, lookup)| {
            let (source, attributes) = match lookup {
                Lookup::Running(_) => ("reading…", Vec::new()),
                Lookup::Done => return None,
                Lookup::Failed(error) => {
                    ("not read", vec![("error".into(), clean(&error.to_string()))])
                }
            };
            Some(Description { name: name_of(*id), source: source.into(), attributes })
        });
        found.splice(..0, self.tile.clone().into_iter().chain(states));
        let layers = map.layers().shown().rev();
        found.extend(layers.filter_map(|(_, layer)| describe_pixel(layer, self.at)));
        found.push(describe_place(self.at, self.position_text.clone()));
        found
    }
}
