//! Which loaded tile is drawn where.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::ledger::Ledger;
use super::{Tile, TileSpot, relief};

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
        let covered =
            |spot: TileSpot| ledger.info.as_ref().is_some_and(|info| info.covers(spot.id()));
        let nearest = |spot: TileSpot| {
            let levels = (0..=spot.z).rev().filter(|_| covered(spot));
            let tile = levels
                .map(|z| spot.ancestor(z))
                .find_map(|at| Some((at, ledger.tile(at.id())?.clone())));
            Slot { spot, tile }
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

    pub fn from_relief(spots: impl Iterator<Item = TileSpot>) -> Self {
        let slot =
            |spot: TileSpot| Slot { spot, tile: relief::tile(spot.id()).map(|tile| (spot, tile)) };
        Self { slots: spots.map(slot).collect() }
    }

    /// Whether nothing underneath can show through.
    pub fn is_opaque(&self) -> bool {
        let hides = |slot: &Slot| slot.tile.as_ref().is_some_and(|(_, tile)| tile.raster.opaque);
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
