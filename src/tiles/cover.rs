//! Chooses which loaded tile to draw in each part of the view. While a tile is missing, tiles of
//! other zoom levels stand in for it, so that the map has no holes.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::ledger::Ledger;
use super::{BuiltIn, Tile, TileSpot, VectorTile};
use crate::coords::MercatorPoint;

/// A square of the map and the tile that fills it.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub spot: TileSpot,
    /// The tile, and the spot that the whole tile covers. That is either `spot` itself or, when a
    /// coarser tile stands in, an ancestor of `spot`.
    pub tile: Option<(TileSpot, Arc<Tile>)>,
}

/// The best tiles available for an area, as slots that do not overlap.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cover {
    pub slots: Vec<Slot>,
}

impl Cover {
    /// Picks a tile for each spot. A spot whose tile is still loading is split into its four
    /// children if any of them is loaded. Each slot then takes its own tile or, failing that, its
    /// nearest loaded ancestor.
    pub(super) fn from_ledger(spots: &[TileSpot], ledger: &Ledger) -> Self {
        let best_slot = |spot: TileSpot| {
            let levels = ledger.levels_to_try(spot.id());
            let mut candidates = levels.into_iter().flatten().rev().map(|z| spot.ancestor(z));
            let tile = candidates
                .find_map(|candidate| Some((candidate, ledger.tile(candidate.id())?.clone())));
            Slot { spot, tile }
        };
        let mut slots = Vec::with_capacity(spots.len());
        for &spot in spots {
            let is_loading = ledger.tile(spot.id()).is_none() && !ledger.is_done(spot.id());
            let has_child =
                || spot.children().iter().any(|child| ledger.tile(child.id()).is_some());
            if is_loading && !ledger.is_exact() && has_child() {
                slots.extend(spot.children().map(best_slot));
            } else {
                slots.push(best_slot(spot));
            }
        }
        Self { slots }
    }

    /// Fills the spots from the built-in world, which needs no stand-ins.
    pub fn built_in(part: BuiltIn, spots: Vec<TileSpot>) -> Self {
        let slot =
            |spot: TileSpot| Slot { spot, tile: part.tile(spot.id()).map(|tile| (spot, tile)) };
        Self { slots: spots.into_iter().map(slot).collect() }
    }

    /// The slots that have a vector tile, as (the slot's spot, the tile's spot, the tile).
    pub fn vectors(&self) -> impl Iterator<Item = (TileSpot, TileSpot, &VectorTile)> {
        self.slots.iter().filter_map(|slot| {
            slot.tile.as_ref().and_then(|(spot, tile)| Some((slot.spot, *spot, tile.vector()?)))
        })
    }

    pub fn has_tiles(&self) -> bool {
        self.slots.iter().any(|slot| slot.tile.is_some())
    }

    /// Whether an opaque tile lies at this point.
    pub fn hides(&self, point: MercatorPoint) -> bool {
        let slot = self.slots.iter().find(|slot| slot.spot.extent().contains(point));
        slot.and_then(|slot| slot.tile.as_ref()).is_some_and(|(_, tile)| tile.is_opaque())
    }

    /// Whether nothing underneath can show through.
    pub fn is_opaque(&self) -> bool {
        let hides = |slot: &Slot| slot.tile.as_ref().is_some_and(|(_, tile)| tile.is_opaque());
        !self.slots.is_empty() && self.slots.iter().all(hides)
    }

    /// A hash that is equal for covers that draw the same picture. The renderer repaints a chunk
    /// when this changes.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        for slot in &self.slots {
            if let Some((_, tile)) = &slot.tile {
                (slot.spot, tile.serial).hash(&mut hasher);
            }
        }
        hasher.finish()
    }
}
