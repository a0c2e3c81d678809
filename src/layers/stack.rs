//! The layers of a map, in the order of painting.

use std::fmt;
use std::time::Instant;

use super::{Layer, Role, TileSet};
use crate::features::FeatureSet;
use crate::tiles::{Source, Waker};

/// Strong enough for light maps and bright enough for dark ones.
const COLORS: [[u8; 3]; 6] =
    [[240, 50, 130], [0, 160, 255], [230, 170, 0], [160, 80, 255], [0, 190, 130], [150, 200, 0]];

/// Names a layer for as long as it is in its stack. No other layer of that stack ever gets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LayerId(u64);

/// The layers of a map, bottom first. The built-in world is always the first: it can be
/// hidden and faded, but not moved or removed.
pub struct Stack {
    layers: Vec<(LayerId, Layer)>,
    last_id: u64,
    waker: Option<Waker>,
}

impl Stack {
    pub(crate) fn new() -> Self {
        Self { layers: vec![(LayerId(0), Layer::world())], last_id: 0, waker: None }
    }

    /// Puts a layer over the others.
    pub fn push(&mut self, mut layer: Layer) -> LayerId {
        self.adopt(&mut layer);
        let index = match layer.role {
            Role::World | Role::Base => 1,
            Role::Data => self.layers.partition_point(|(_, below)| below.role != Role::Tool),
            Role::Tool => self.layers.len(),
        };
        self.last_id += 1;
        self.layers.insert(index, (LayerId(self.last_id), layer));
        LayerId(self.last_id)
    }

    /// Puts a layer in the place of another, under the same id, and returns that other.
    /// With an id that names none, or names the built-in world, nothing changes.
    pub fn replace(&mut self, id: LayerId, mut layer: Layer) -> Option<Layer> {
        let index = self.movable_index(id)?;
        let old = &self.layers[index].1;
        layer.role = old.role;
        layer.color = layer.color.or(old.color);
        self.adopt(&mut layer);
        Some(std::mem::replace(&mut self.layers[index].1, layer))
    }

    /// Takes a layer out.
    pub fn remove(&mut self, id: LayerId) -> Option<Layer> {
        Some(self.layers.remove(self.movable_index(id)?).1)
    }

    /// Moves a layer up by this many places, or down, as far as it can go.
    /// Returns whether it moved.
    pub fn shift(&mut self, id: LayerId, steps: isize) -> bool {
        let Some(from) = self.movable_index(id) else { return false };
        let first_tool = self.layers.partition_point(|(_, layer)| layer.role != Role::Tool);
        let (lowest, highest) = if from < first_tool {
            (1, first_tool - 1)
        } else {
            (first_tool, self.layers.len() - 1)
        };
        let to = from.saturating_add_signed(steps).clamp(lowest, highest);
        let entry = self.layers.remove(from);
        self.layers.insert(to, entry);
        to != from
    }

    /// The layer with this id.
    pub fn get(&self, id: LayerId) -> Option<&Layer> {
        self.iter().find(|(own, _)| *own == id).map(|(_, layer)| layer)
    }

    /// The layer with this id, to fade, hide or change.
    pub fn get_mut(&mut self, id: LayerId) -> Option<&mut Layer> {
        self.layers.iter_mut().find(|(own, _)| *own == id).map(|(_, layer)| layer)
    }

    /// Every layer, bottom first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (LayerId, &Layer)> {
        self.layers.iter().map(|(id, layer)| (*id, layer))
    }

    /// Has each live layer take in what its feed has said. Drawing a map does this.
    pub fn catch_up(&mut self, now: Instant) {
        self.layers.iter_mut().for_each(|(_, layer)| layer.catch_up(now));
    }

    /// When a live layer next needs drawing, which may be now. A feed's news also calls what
    /// `MapState::on_change` was given, but fading does not.
    pub fn next_change(&self) -> Option<Instant> {
        self.iter().filter_map(|(_, layer)| layer.live.as_ref()?.next_change()).min()
    }

    /// Those that are switched on and not faded away, bottom first.
    pub(crate) fn shown(&self) -> impl DoubleEndedIterator<Item = (LayerId, &Layer)> {
        self.iter().filter(|(_, layer)| layer.is_shown())
    }

    /// The user's files among those that are shown.
    pub(crate) fn shown_sets(&self) -> impl DoubleEndedIterator<Item = (LayerId, &FeatureSet)> {
        let data = self.shown().filter(|(_, layer)| layer.role == Role::Data);
        data.filter_map(|(id, layer)| Some((id, layer.feature_set()?)))
    }

    pub(crate) fn shown_tiles(&self) -> impl DoubleEndedIterator<Item = &TileSet> {
        self.shown().filter_map(|(_, layer)| layer.tile_set())
    }

    /// The uppermost that is shown.
    pub(crate) fn terrain(&self) -> Option<(LayerId, &Layer)> {
        self.shown().rfind(|(_, layer)| layer.elevation().is_some())
    }

    pub(crate) fn base(&self) -> Option<(LayerId, &Layer)> {
        self.iter().find(|(_, layer)| layer.role == Role::Base)
    }

    /// The built-in source leaves no base map, so that the world under it shows.
    pub(crate) fn set_base(&mut self, source: Source) {
        match (self.base().map(|(id, _)| id), source.is_built_in()) {
            (Some(id), true) => drop(self.remove(id)),
            (Some(id), false) => drop(self.replace(id, Layer::tiles(source))),
            (None, true) => {}
            (None, false) => _ = self.push(Layer::tiles(source).in_role(Role::Base)),
        }
    }

    pub(crate) fn set_waker(&mut self, waker: Waker) {
        self.waker = Some(waker);
        self.iter().for_each(|(_, layer)| self.give_waker(layer));
    }

    fn give_waker(&self, layer: &Layer) {
        let Some(waker) = &self.waker else { return };
        let store = layer.tile_set().and_then(|tiles| tiles.store.as_ref());
        store.iter().for_each(|store| store.set_waker(waker.clone()));
        layer.live.iter().for_each(|live| live.set_waker(waker.clone()));
    }

    fn movable_index(&self, id: LayerId) -> Option<usize> {
        self.layers.iter().position(|(own, layer)| *own == id && layer.role != Role::World)
    }

    fn adopt(&self, layer: &mut Layer) {
        self.give_waker(layer);
        if layer.feature_set().is_some() && layer.color.is_none() {
            let uses =
                |color: &[u8; 3]| self.iter().filter(|(_, l)| l.color == Some(*color)).count();
            layer.color = COLORS.into_iter().min_by_key(uses);
        }
    }
}

impl fmt::Debug for Stack {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.iter().map(|(_, layer)| layer)).finish()
    }
}
