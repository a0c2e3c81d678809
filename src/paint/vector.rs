//! Vector tiles onto a surface, one class at a time across all tiles, so that a
//! road never dips under the next tile's land.

use std::collections::BTreeSet;

use euclid::Box2D;
use tiny_skia::FillRule;

use super::Rules;
use super::surface::Surface;
use crate::coords::{MercatorBox, MercatorPoint};
use crate::tiles::{Class, Cover, Form, InTile, Part, TilePoint, TileSpot};

/// From the start of one dash to the next, in view pixels.
const DASH: f64 = 36.0;

/// What of one tile can show on a surface.
pub(super) struct Window {
    spot: TileSpot,
    pub within: MercatorBox,
    in_tile: Box2D<f32, InTile>,
}

impl Window {
    /// For marks that reach this many view pixels from their geometry. An area ends at its slot;
    /// a line may lean over, as the neighbour's does.
    pub fn new(
        surface: &Surface,
        slot: TileSpot,
        spot: TileSpot,
        reach: f32,
        may_lean: bool,
    ) -> Option<Self> {
        let lean = if may_lean { surface.margin(reach) } else { 0.0 };
        let within = slot.extent().inflate(lean, lean).intersection(&surface.reach(reach))?;
        let in_tile = within.translate(-spot.extent().min.to_vector()) / spot.side();
        Some(Self { spot, within, in_tile: in_tile.to_f32().cast_unit() })
    }

    pub fn shows(&self, part: &Part) -> bool {
        let own = part.extent;
        let window = self.in_tile;
        own.max.x >= window.min.x
            && own.min.x <= window.max.x
            && own.max.y >= window.min.y
            && own.min.y <= window.max.y
    }

    pub fn holds(&self, part: &Part) -> bool {
        self.in_tile.contains_box(&part.extent)
    }

    /// A length in view pixels, in widths of the tile.
    pub fn length_of(&self, pixels: f64, zoom: f64) -> f32 {
        (pixels / (256.0 * zoom.exp2()) / self.spot.side()) as f32
    }

    pub fn on_plane<'a>(
        &self,
        points: &'a [TilePoint],
    ) -> impl Iterator<Item = MercatorPoint> + Clone + use<'a> {
        let corner = self.spot.extent().min;
        let side = self.spot.side();
        points.iter().map(move |point| corner + point.to_f64().to_vector().cast_unit() * side)
    }
}

pub(super) fn draw(
    surface: &mut Surface,
    cover: &Cover,
    rules: &Rules,
    zoom: f64,
    with_background: bool,
) {
    let tiles: Vec<_> = cover
        .vectors()
        .filter(|(slot, ..)| slot.extent().intersects(&surface.reach(16.0)))
        .collect();
    let batches: BTreeSet<_> = tiles.iter().flat_map(|(.., tile)| tile.batches.keys()).collect();
    for &batch in batches {
        let Some(style) =
            rules.style(batch, zoom).filter(|_| with_background || batch.class > Class::Land)
        else {
            continue;
        };
        let reach = if batch.form == Form::Area { 0.0 } else { style.width / 2.0 };
        for &(slot, spot, tile) in &tiles {
            let Some(window) = Window::new(surface, slot, spot, reach, batch.form != Form::Area)
            else {
                continue;
            };
            let shortest = window.length_of(style.shortest, zoom);
            let within = window.within;
            let size_of = |part: &Part| match batch.form {
                Form::Area => part.extent.width().max(part.extent.height()),
                Form::Line | Form::Point => part.stroke,
            };
            let parts = tile.batches.get(&batch).into_iter().flatten();
            for part in parts.filter(|part| size_of(part) >= shortest && window.shows(part)) {
                let points = window.on_plane(tile.points(part));
                match batch.form {
                    Form::Area => surface.add_ring(points, within, window.holds(part)),
                    Form::Line if batch.is_dashed => {
                        surface.add_dashes(points, within, DASH / (256.0 * zoom.exp2()));
                    }
                    Form::Line => surface.add_line(points, within),
                    Form::Point => {
                        points
                            .take(1)
                            .for_each(|center| surface.add_dot(center, style.width / 2.0));
                    }
                }
            }
        }
        match batch.form {
            Form::Line => surface.stroke(style.color, style.width),
            Form::Area | Form::Point => surface.fill(style.color, FillRule::Winding),
        }
    }
}
