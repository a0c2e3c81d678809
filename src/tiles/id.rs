//! Tile addresses (z/x/y) in the Web Mercator tile pyramid.

use std::fmt;
use std::ops::Range;

use crate::coords::{MercatorBox, MercatorPoint};

/// The deepest zoom level that is used from any source.
pub(crate) const MAX_LEVEL: u8 = 24;

/// A tile's address. Rows (`y`) count from the north, as in the XYZ scheme.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TileId {
    pub z: u8,
    pub x: u32,
    pub y: u32,
}

impl fmt::Display for TileId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}/{}", self.z, self.x, self.y)
    }
}

impl TileId {
    /// The one tile of level 0.
    pub const WORLD: Self = Self { z: 0, x: 0, y: 0 };

    /// The four tiles of the next level, in Z order.
    pub fn children(self) -> [Self; 4] {
        TileSpot { z: self.z, x: self.x.into(), y: self.y }.children().map(TileSpot::id)
    }

    /// The columns and the rows of level `z` that lie in this tile.
    pub(super) fn spans_at(self, z: u8) -> [Range<u32>; 2] {
        let depth = z - self.z;
        [self.x, self.y].map(|start| start << depth..(start + 1) << depth)
    }

    /// The tile's position on the Z-order curve of its level. The tiles within any coarser tile have
    /// consecutive positions.
    pub fn z_order(self) -> u64 {
        let digit = |bit: u8| u64::from(self.x >> bit & 1 | (self.y >> bit & 1) << 1) << (2 * bit);
        (0..self.z).map(digit).sum()
    }

    pub fn parent(self) -> Option<Self> {
        Some(Self { z: self.z.checked_sub(1)?, x: self.x / 2, y: self.y / 2 })
    }

    /// This tile, then its parent, and so on up to level 0.
    pub fn self_and_ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |tile| tile.parent())
    }

    /// The row counted from the south, as TMS and MBTiles do.
    pub fn flipped_y(self) -> u32 {
        (1 << self.z) - 1 - self.y
    }

    pub fn extent(self) -> MercatorBox {
        TileSpot { z: self.z, x: self.x.into(), y: self.y }.extent()
    }
}

/// A tile's place on a map that repeats east and west. Unlike in a [`TileId`], `x` continues past
/// the date line, so several spots can show the same tile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TileSpot {
    pub z: u8,
    pub x: i64,
    pub y: u32,
}

impl TileSpot {
    /// The spots of level `z` that overlap `extent`, row by row.
    pub fn covering(extent: MercatorBox, z: u8) -> impl Iterator<Item = Self> {
        let tiles_per_side = f64::from(z).exp2();
        // A tile that only touches the extent, allowing for rounding errors, does not overlap it.
        const EPSILON: f64 = 1e-6;
        let span = move |from: f64, to: f64| {
            (from * tiles_per_side + EPSILON).floor() as i64
                ..(to * tiles_per_side - EPSILON).ceil() as i64
        };
        let rows = span(extent.min.y.max(0.0), extent.max.y.min(1.0));
        let columns = span(extent.min.x, extent.max.x);
        rows.flat_map(move |y| columns.clone().map(move |x| Self { z, x, y: y as u32 }))
    }

    /// The spot of level `z` that contains `point`.
    pub fn at(point: MercatorPoint, z: u8) -> Self {
        let place = (point * f64::from(z).exp2()).floor();
        Self { z, x: place.x as i64, y: (place.y as u32).min((1 << z) - 1) }
    }

    /// The address of the tile that is shown at this spot.
    pub fn id(self) -> TileId {
        TileId { z: self.z, x: self.x.rem_euclid(1 << self.z) as u32, y: self.y }
    }

    /// The spot of level `z` that contains this one. `z` must not be deeper than `self.z`.
    pub fn ancestor(self, z: u8) -> Self {
        Self { z, x: self.x >> (self.z - z), y: self.y >> (self.z - z) }
    }

    pub fn children(self) -> [Self; 4] {
        [0, 1, 2, 3].map(|i| Self {
            z: self.z + 1,
            x: self.x * 2 + i64::from(i % 2),
            y: self.y * 2 + i / 2,
        })
    }

    /// The tile's width, as a fraction of the width of the world.
    pub fn side(self) -> f64 {
        1.0 / (1u64 << self.z) as f64
    }

    pub fn extent(self) -> MercatorBox {
        let x = self.x as f64;
        let y = f64::from(self.y);
        MercatorBox::new(MercatorPoint::new(x, y), MercatorPoint::new(x + 1.0, y + 1.0))
            * self.side()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spots_run_past_the_date_line_but_not_past_the_poles() {
        let extent =
            MercatorBox::new(MercatorPoint::new(-0.1, -0.3), MercatorPoint::new(0.25, 0.2));
        let ids: Vec<_> = TileSpot::covering(extent, 2).map(TileSpot::id).collect();
        assert_eq!(ids, [TileId { z: 2, x: 3, y: 0 }, TileId { z: 2, x: 0, y: 0 }]);
    }

    #[test]
    fn tms_rows_count_from_the_south() {
        assert_eq!(TileId { z: 3, x: 0, y: 2 }.flipped_y(), 5);
    }
}
