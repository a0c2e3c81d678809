//! Which loaded tile is drawn where.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::ledger::Ledger;
use super::{BuiltIn, Tile, TileSpot, VectorTile};
use crate::coords::MercatorPoint;

/// A square of the map and the tile that fills it.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub spot: TileSpot,
    /// The tile with its own spot, which is `spot` or contains it.
    pub tile: Option<(TileSpot, Arc<Tile>)>,
}

/// Slots that do not overlap.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cover {
    pub slots: Vec<Slot>,
}

impl Cover {
    /// A tile that is still loading shows its loaded children, and else its
    /// nearest loaded ancestor.
    pub(super) fn from_ledger(spots: &[TileSpot], ledger: &Ledger) -> Self {
        let nearest = |spot: TileSpot| {
            let levels = ledger.info.as_ref().and_then(|info| info.levels_to_try(spot.id()));
            let mut above = levels.into_iter().flatten().rev().map(|z| spot.ancestor(z));
            Slot { spot, tile: above.find_map(|at| Some((at, ledger.tile(at.id())?.clone()))) }
        };
        let mut slots = Vec::with_capacity(spots.len());
        for &spot in spots {
            let is_awaited = ledger.tile(spot.id()).is_none() && !ledger.is_done(spot.id());
            if is_awaited && spot.children().iter().any(|child| ledger.tile(child.id()).is_some()) {
                slots.extend(spot.children().map(nearest));
            } else {
                slots.push(nearest(spot));
            }
        }
        Self { slots }
    }

    pub fn built_in(part: BuiltIn, spots: Vec<TileSpot>) -> Self {
        let slot =
            |spot: TileSpot| Slot { spot, tile: part.tile(spot.id()).map(|tile| (spot, tile)) };
        Self { slots: spots.into_iter().map(slot).collect() }
    }

    /// Each slot that a vector tile fills, with that tile's own spot.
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

    /// Equal for covers that draw the same picture.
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
