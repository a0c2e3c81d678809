//! The order in which the tiles of a local source are read: the ring around the view first, and
//! then from the top level down, nearest to the view first. A [`Scan`] does no I/O.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::ring::{Ring, distance_m};
use crate::coords::{Bounds, LatLon, MercatorPoint};
use crate::tiles::{SourceInfo, TileId, TileSpot};

/// A scan stops after this many reads, including those of tiles that turn out to be missing.
const MAX_READS: usize = 200_000;
const TILES_PER_BATCH: usize = 32;

pub(super) struct Scan {
    pub center: MercatorPoint,
    /// The tiles that have yet to be read. `BinaryHeap` pops the greatest item, hence the reversal.
    queue: BinaryHeap<Reverse<QueuedTile>>,
    reads: usize,
}

/// A tile that waits to be read. These sort by distance from the view.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct QueuedTile {
    /// Measured in tiles of its own level, so that coarse tiles are read before distant fine ones.
    distance: u64,
    pub id: TileId,
    parent_exists: bool,
    /// A tile of the ring is read again on the way down, and its children are queued only then.
    is_of_ring: bool,
}

impl Scan {
    pub fn new(center: LatLon, info: &SourceInfo) -> Self {
        let first = |id, is_of_ring| {
            Reverse(QueuedTile { distance: 0, id, parent_exists: true, is_of_ring })
        };
        let ring = Ring::around(center, info).tiles.into_iter().map(|id| first(id, true));
        let queue = ring.chain([first(TileId { z: 0, x: 0, y: 0 }, false)]).collect();
        Self { center: center.to_mercator(), queue, reads: 0 }
    }

    /// Takes the nearest tiles off the queue.
    pub fn take_batch(&mut self) -> Vec<QueuedTile> {
        let queued = std::iter::from_fn(|| self.queue.pop());
        queued.take(TILES_PER_BATCH).map(|Reverse(tile)| tile).collect()
    }

    /// Notes whether the source has a tile, and queues the tile's children.
    pub fn record(&mut self, tile: &QueuedTile, was_found: bool, info: &SourceInfo) {
        self.reads += 1;
        let exists = was_found || is_above_top_level(tile.id, info);
        // An archive may omit an empty tile but still have its children, so the scan goes one level
        // past a missing tile.
        if tile.is_of_ring || tile.id.z >= *info.levels.end() || !(exists || tile.parent_exists) {
            return;
        }
        let TileId { z, x, y } = tile.id;
        for child in (TileSpot { z, x: x.into(), y }).children() {
            let distance = child.extent().center().distance_to(self.center) / child.side();
            self.queue.push(Reverse(QueuedTile {
                distance: distance as u64,
                id: child.id(),
                parent_exists: exists,
                is_of_ring: false,
            }));
        }
    }

    pub fn is_complete(&self) -> bool {
        self.queue.is_empty()
    }

    pub fn is_exhausted(&self) -> bool {
        self.reads >= MAX_READS
    }

    /// The distance from `point` within which every tile has been read.
    pub fn covered_radius_m(&self, point: MercatorPoint) -> f64 {
        let distances = self.queue.iter().map(|Reverse(tile)| distance_m(point, tile.id));
        distances.fold(f64::INFINITY, f64::min)
    }
}

/// Whether the tile is coarser than the source's top level and overlaps the source's area. The scan
/// has to pass through such tiles to reach the real ones.
fn is_above_top_level(id: TileId, info: &SourceInfo) -> bool {
    let overlaps = |bounds: Bounds| bounds.to_mercator().intersects(&id.extent());
    id.z < *info.levels.start() && info.bounds.or(info.found).is_none_or(overlaps)
}
