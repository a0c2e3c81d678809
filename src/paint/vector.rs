//! Draws vector tiles by the theme's rules. Each class of feature is drawn across all tiles before
//! the next one, so that a road never disappears under the next tile's land.

use std::collections::BTreeSet;

use euclid::Box2D;
use tiny_skia::FillRule;

use super::Rules;
use super::surface::Surface;
use crate::coords::{MercatorBox, MercatorPoint};
use crate::tiles::{Class, Cover, GeometryType, InTile, Part, TilePoint, TileSpot};

/// The distance from the start of one dash to the next, in view pixels.
const DASH_PERIOD: f64 = 36.0;
/// How far the widest line of a theme extends from its geometry, in view pixels.
const MAX_REACH: f32 = 16.0;

/// Converts a length in view pixels to one on the plane, which is 256 pixels wide at zoom 0.
pub(super) fn length_on_plane(pixels: f64, zoom: f64) -> f64 {
    pixels / (256.0 * zoom.exp2())
}

/// The part of one tile that can show on a surface.
pub(super) struct Window {
    own_square: TileSpot,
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
        let in_tile = within.translate(-own_square.extent().min.to_vector()) / own_square.side();
        Some(Self { own_square, within, in_tile: in_tile.to_f32().cast_unit() })
    }

    /// Whether any of the part can show.
    pub fn shows(&self, part: &Part) -> bool {
        let extent = part.extent;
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
        let corner = self.own_square.extent().min;
        let side = self.own_square.side();
        points.iter().map(move |point| corner + point.to_f64().to_vector().cast_unit() * side)
    }
}

/// Without `with_background`, the classes up to land are skipped, so that the relief shows instead.
pub(super) fn draw(
    surface: &mut Surface,
    cover: &Cover,
    rules: &Rules,
    zoom: f64,
    with_background: bool,
) {
    let tiles: Vec<_> = cover
        .vectors()
        .filter(|(shown_square, ..)| shown_square.extent().intersects(&surface.reach(MAX_REACH)))
        .collect();
    let batches: BTreeSet<_> = tiles.iter().flat_map(|(.., tile)| tile.batches.keys()).collect();
    for &batch in batches {
        if !with_background && batch.class <= Class::Land {
            continue;
        }
        let Some(style) = rules.style(batch, zoom) else { continue };
        let reach = if batch.form == GeometryType::Area { 0.0 } else { style.width / 2.0 };
        for &(shown_square, own_square, tile) in &tiles {
            let Some(window) = Window::new(
                surface,
                shown_square,
                own_square,
                reach,
                batch.form != GeometryType::Area,
            ) else {
                continue;
            };
            let min_size = window.length_of(style.min_size, zoom);
            let within = window.within;
            let size_of = |part: &Part| match batch.form {
                GeometryType::Area => part.extent.width().max(part.extent.height()),
                GeometryType::Line | GeometryType::Point => part.stroke,
            };
            let parts = tile.batches.get(&batch).into_iter().flatten();
            for part in parts.filter(|part| size_of(part) >= min_size && window.shows(part)) {
                let mut points = window.on_plane(tile.points(part));
                match batch.form {
                    GeometryType::Area => surface.add_ring(points, within, window.holds(part)),
                    GeometryType::Line if batch.is_dashed => {
                        surface.add_dashes(points, within, length_on_plane(DASH_PERIOD, zoom));
                    }
                    GeometryType::Line => surface.add_line(points, within),
                    GeometryType::Point => {
                        if let Some(center) = points.next() {
                            surface.add_dot(center, style.width / 2.0);
                        }
                    }
                }
            }
        }
        match batch.form {
            GeometryType::Line => surface.stroke(style.color, style.width),
            GeometryType::Area | GeometryType::Point => {
                surface.fill(style.color, FillRule::Winding);
            }
        }
    }
}
