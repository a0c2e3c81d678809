//! Finds the part of a vector tile that can show in a patch, and puts its points on the plane.

use euclid::{Box2D, Vector2D};

use super::surface::Surface;
use crate::coords::{Mercator, MercatorBox, MercatorPoint};
use crate::tiles::{InTile, Part, TilePoint, TileSpot};

/// Converts a length in view pixels to one on the plane, which is 256 pixels wide at zoom 0.
pub(super) fn length_on_plane(pixels: f64, zoom: f64) -> f64 {
    pixels / (256.0 * zoom.exp2())
}

/// The part of one tile that can show on a surface.
pub(super) struct Window {
    own_square: TileSpot,
    /// Where the tile's top left corner is drawn.
    corner: MercatorPoint,
    /// That part on the plane.
    pub within: MercatorBox,
    /// The same part in the tile's own coordinates.
    in_tile: Box2D<f32, InTile>,
}

impl Window {
    /// The tile is shown in `shown_square`. That is a part of its `own_square` if it stands in for
    /// a finer tile. Marks extend `reach` view pixels from their geometry. With `may_overhang` the
    /// window extends past `shown_square`, so that a line joins its continuation in the next tile.
    /// Returns `None` if nothing of the tile can show.
    pub fn new(
        surface: &Surface,
        shown_square: TileSpot,
        own_square: TileSpot,
        reach: f32,
        may_overhang: bool,
    ) -> Option<Self> {
        let overhang = if may_overhang { surface.margin(reach) } else { 0.0 };
        let within = shown_square
            .extent()
            .inflate(overhang, overhang)
            .intersection(&surface.reach(reach))?;
        Some(Self::onto(own_square, within))
    }

    /// The part `within` of a tile.
    pub fn onto(own_square: TileSpot, within: MercatorBox) -> Self {
        let in_tile = within.translate(-own_square.extent().min.to_vector()) / own_square.side();
        let corner = own_square.extent().min;
        Self { own_square, corner, within, in_tile: in_tile.to_f32().cast_unit() }
    }

    /// The same window onto a tile whose features are all moved.
    pub fn with_tile_moved(self, by: Vector2D<f64, Mercator>) -> Self {
        let in_tile = self.in_tile.translate((-by / self.own_square.side()).to_f32().cast_unit());
        Self { corner: self.corner + by, in_tile, ..self }
    }

    /// Whether any of the part can show.
    pub fn shows(&self, part: &Part) -> bool {
        self.touches(part.extent)
    }

    pub fn touches(&self, extent: Box2D<f32, InTile>) -> bool {
        let window = self.in_tile;
        extent.max.x >= window.min.x
            && extent.min.x <= window.max.x
            && extent.max.y >= window.min.y
            && extent.min.y <= window.max.y
    }

    /// Whether the whole part is inside the window, so that it needs no clipping.
    pub fn holds(&self, part: &Part) -> bool {
        self.in_tile.contains_box(&part.extent)
    }

    /// Converts a length in view pixels to tile widths.
    pub fn length_of(&self, pixels: f64, zoom: f64) -> f32 {
        (length_on_plane(pixels, zoom) / self.own_square.side()) as f32
    }

    pub fn on_plane<'a>(
        &self,
        points: &'a [TilePoint],
    ) -> impl Iterator<Item = MercatorPoint> + Clone + use<'a> {
        let corner = self.corner;
        let side = self.own_square.side();
        points.iter().map(move |point| corner + point.to_f64().to_vector().cast_unit() * side)
    }
}
