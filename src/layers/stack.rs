//! `Stack`, the layers of a map in the order in which they are painted.

use std::fmt;
use std::time::{Duration, Instant};

use super::supply::Supply;
use super::{Layer, Role, TileSet};
use crate::coords::MercatorBox;
use crate::features::FeatureSet;
use crate::style::Color;
use crate::tiles::{Progress, Source, Waker};

/// Identifies a layer in a [`Stack`]. A stack never reuses an id, even after a layer is removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LayerId(u64);

/// The layers of a map, from bottom to top. Get it from
/// [`MapState::layers`](crate::MapState::layers) or
/// [`MapState::layers_mut`](crate::MapState::layers_mut).
///
/// The built-in world is always the bottom layer. You can hide or fade it, but not move or remove
/// it.
pub struct Stack {
    layers: Vec<(LayerId, Layer)>,
    last_id: u64,
    waker: Option<Waker>,
}

impl Stack {
    pub(crate) fn new() -> Self {
        Self { layers: vec![(LayerId(0), Layer::world())], last_id: 0, waker: None }
    }

    /// Adds a layer on top of the others, and returns its id.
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

    /// Replaces the layer with this id, and returns the old layer. The new layer takes over the id
    /// and the position in the stack, and the colour too if it has none.
    ///
    /// Returns `None` and changes nothing if the id is unknown or belongs to the built-in world.
    pub fn replace(&mut self, id: LayerId, mut layer: Layer) -> Option<Layer> {
        let index = self.movable_index(id)?;
        let old = &self.layers[index].1;
        layer.role = old.role;
        layer.appearance.color = layer.appearance.color.or(old.appearance.color);
        self.adopt(&mut layer);
        Some(std::mem::replace(&mut self.layers[index].1, layer))
    }

    /// Removes and returns a layer. Returns `None` if the id is unknown or belongs to the built-in
    /// world.
    pub fn remove(&mut self, id: LayerId) -> Option<Layer> {
        let index = self.movable_index(id)?;
        let (_, layer) = self.layers.remove(index);
        Some(layer)
    }

    /// Moves a layer up by `steps` positions, or down if `steps` is negative, stopping at the end
    /// of the stack. Returns whether the layer moved.
    pub fn shift(&mut self, id: LayerId, steps: isize) -> bool {
        let Some(from) = self.movable_index(id) else { return false };
        // Tool layers always stay above the others, so each group is reordered within itself.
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

    /// Returns the layer with this id, if there is one.
    pub fn get(&self, id: LayerId) -> Option<&Layer> {
        self.iter().find(|(layer_id, _)| *layer_id == id).map(|(_, layer)| layer)
    }

    /// Returns the layer with this id so that you can fade, hide or edit it.
    pub fn get_mut(&mut self, id: LayerId) -> Option<&mut Layer> {
        self.layers.iter_mut().find(|(layer_id, _)| *layer_id == id).map(|(_, layer)| layer)
    }

    /// Iterates over all layers and their ids, from bottom to top.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (LayerId, &Layer)> {
        self.layers.iter().map(|(id, layer)| (*id, layer))
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Layer> {
        self.layers.iter_mut().map(|(_, layer)| layer)
    }

    /// Calls [`Layer::catch_up`] on every layer. Drawing a map does this, so you rarely need to.
    pub fn catch_up(&mut self, now: Instant) {
        for (_, layer) in &mut self.layers {
            layer.catch_up(now);
        }
    }

    /// Has each shown layer that is read by view load this extent. `tile_level` is the level of
    /// 256-pixel tiles that suits the view. `may_move` is off for a view that is drawn only once.
    pub(crate) fn look_at(&mut self, view: MercatorBox, tile_level: i32, may_move: bool) {
        for (_, layer) in &mut self.layers {
            if layer.appearance.is_shown()
                && let Supply::ByView(loader) = &mut layer.supply
            {
                if let Some(waker) = &self.waker {
                    loader.set_waker(waker.clone());
                }
                loader.look_at(view, tile_level, may_move);
            }
        }
    }

    /// Blocks until `is_busy` is false for every shown tile layer, or until the deadline.
    pub(crate) fn wait_for_tiles(
        &self,
        deadline: Option<Instant>,
        is_busy: impl Fn(&Progress) -> bool,
    ) {
        for store in self.shown().filter_map(|(_, layer)| layer.tile_store()) {
            store.wait_while(deadline, &is_busy);
        }
    }

    /// Waits briefly after a move. Tiles from the disk or the local network arrive within milliseconds,
    /// and waiting for them saves sending the whole picture twice.
    pub(crate) fn wait_for_imminent_tiles(&self, moved_at: Instant) {
        const TILE_WAIT: Duration = Duration::from_millis(60);
        /// The pieces of a raster's next level may take far longer than those of the last.
        const RASTER_WAIT: Duration = Duration::from_millis(15);
        for tiles in self.shown_tiles() {
            let wait = if tiles.source.raster.is_some() { RASTER_WAIT } else { TILE_WAIT };
            if let Some(store) = &tiles.store {
                store.wait_while(Some(moved_at + wait), |progress| progress.imminent > 0);
            }
        }
    }

    /// Blocks until the features of the view have been read, or until the deadline, and shows them.
    pub(crate) fn wait_for_features(&mut self, deadline: Option<Instant>) {
        for loader in self.shown().filter_map(|(_, layer)| layer.supply.loader()) {
            loader.wait(deadline);
        }
        self.take_arrivals();
    }

    /// Shows the features that have been read for the view. The indices of features change.
    pub(crate) fn take_arrivals(&mut self) {
        for (_, layer) in &mut self.layers {
            layer.take_arrival();
        }
    }

    /// Returns when a live layer next needs to be drawn, which may be now or in the past.
    ///
    /// Use it as a timeout in your event loop. New data from a feed also triggers the callback
    /// given to [`MapState::on_change`](crate::MapState::on_change), but fading and expiry do not.
    pub fn next_change(&self) -> Option<Instant> {
        self.iter().filter_map(|(_, layer)| layer.supply.live()?.next_change()).min()
    }

    /// The layers that are switched on and not fully transparent, from bottom to top.
    pub(crate) fn shown(&self) -> impl DoubleEndedIterator<Item = (LayerId, &Layer)> {
        self.iter().filter(|(_, layer)| layer.appearance.is_shown())
    }

    /// The features of the shown data layers, which excludes pins and the ruler.
    pub(crate) fn shown_sets(&self) -> impl DoubleEndedIterator<Item = (LayerId, &FeatureSet)> {
        let data = self.shown().filter(|(_, layer)| layer.role == Role::Data);
        data.filter_map(|(id, layer)| Some((id, layer.feature_set()?)))
    }

    pub(crate) fn shown_tiles(&self) -> impl DoubleEndedIterator<Item = &TileSet> {
        self.shown().filter_map(|(_, layer)| layer.tile_set())
    }

    pub(crate) fn shows_users_data(&self) -> bool {
        self.shown().any(|(_, layer)| layer.is_users_data())
    }

    /// The topmost terrain layer that is shown.
    pub(crate) fn terrain(&self) -> Option<(LayerId, &Layer)> {
        self.shown().rfind(|(_, layer)| layer.content().elevation().is_some())
    }

    pub(crate) fn base(&self) -> Option<(LayerId, &Layer)> {
        self.iter().find(|(_, layer)| layer.role == Role::Base)
    }

    /// Sets the base map. The built-in source removes it, which uncovers the built-in world.
    pub(crate) fn set_base(&mut self, source: Source) {
        let base_id = self.base().map(|(id, _)| id);
        if source.is_built_in() {
            if let Some(id) = base_id {
                self.remove(id);
            }
        } else if let Some(id) = base_id {
            self.replace(id, Layer::tiles(source));
        } else {
            self.push(Layer::tiles(source).in_role(Role::Base));
        }
    }

    /// Sets the callback that current and future layers call when they have something new to draw.
    pub(crate) fn set_waker(&mut self, waker: Waker) {
        self.waker = Some(waker);
        for (_, layer) in self.iter() {
            self.give_waker(layer);
        }
    }

    fn give_waker(&self, layer: &Layer) {
        let Some(waker) = &self.waker else { return };
        if let Some(store) = layer.tile_store() {
            store.set_waker(waker.clone());
        }
        if let Some(live) = layer.supply.live() {
            live.set_waker(waker.clone());
        }
    }

    /// The index of the layer with this id, unless that layer is the built-in world.
    fn movable_index(&self, id: LayerId) -> Option<usize> {
        self.layers
            .iter()
            .position(|(layer_id, layer)| *layer_id == id && layer.role != Role::World)
    }

    /// Prepares a new layer: gives it the waker and, if it needs one, the least used colour.
    fn adopt(&self, layer: &mut Layer) {
        self.give_waker(layer);
        let needs_color = layer.feature_set().is_some() && !layer.origin.is_missing;
        if needs_color && layer.appearance.color.is_none() {
            let use_count = |color: &[u8; 3]| {
                self.iter().filter(|(_, other)| other.appearance.color == Some(*color)).count()
            };
            layer.appearance.color = Color::named()
                .take(Color::DEFAULT_COUNT)
                .map(|color| color.0)
                .min_by_key(use_count);
        }
    }
}

impl fmt::Debug for Stack {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.iter().map(|(_, layer)| layer)).finish()
    }
}
