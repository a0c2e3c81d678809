//! The few detailed tiles around the view that a search reads before any others. They are all that
//! it downloads from a server.

use super::entry::metres_per_unit;
use crate::coords::{LatLon, MercatorPoint};
use crate::tiles::{SourceInfo, TileId, TileSpot};

/// The base map schemas have all their shops and house numbers by this level. A deeper ring would
/// cover less ground and find nothing more.
const DEEPEST_LEVEL: u8 = 15;

pub(crate) struct Ring {
    /// The nearest tile comes first.
    pub tiles: Vec<TileId>,
    /// Everything within this distance of the centre lies in the tiles.
    pub radius_m: f64,
}

impl Ring {
    /// The 3×3 tiles around `center`. At the deepest level they are so small that 5×5 are taken.
    pub fn around(center: LatLon, info: &SourceInfo) -> Self {
        let level = DEEPEST_LEVEL.min(*info.levels.end()).max(*info.levels.start());
        let tiles_each_way = if level < DEEPEST_LEVEL { 1.0 } else { 2.0 };
        let center = center.within_mercator().to_mercator();
        let middle = TileSpot::at(center, level);
        let margin = middle.side() * tiles_each_way;
        let extent = middle.extent().inflate(margin, margin);
        let mut spots: Vec<_> = TileSpot::covering(extent, level).collect();
        let distance = |spot: &TileSpot| spot.extent().center().distance_to(center);
        spots.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        let to_edge = (center - extent.min).min(extent.max - center);
        Self {
            tiles: spots.into_iter().map(TileSpot::id).collect(),
            radius_m: to_edge.x.min(to_edge.y) * metres_per_unit(center),
        }
    }
}

/// The distance in metres from a point to the nearest part of a tile.
pub(super) fn distance_m(point: MercatorPoint, id: TileId) -> f64 {
    let extent = id.extent();
    point.clamp(extent.min, extent.max).distance_to(point) * metres_per_unit(point)
}
