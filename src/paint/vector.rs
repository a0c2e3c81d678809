//! Vector tiles onto a surface, one class at a time across all tiles, so that a
//! road never dips under the next tile's land.

use std::collections::BTreeSet;

use euclid::Box2D;
use tiny_skia::FillRule;

use super::Rules;
use super::surface::Surface;
use crate::coords::MercatorPoint;
use crate::tiles::{Cover, Form, Part, TilePoint};

/// From the start of one dash to the next, in view pixels.
const DASH: f64 = 36.0;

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
        let Some(style) = rules
            .style(batch, zoom)
            .filter(|_| with_background || batch.class > crate::tiles::Class::Land)
        else {
            continue;
        };
        let reach = if batch.form == Form::Area { 0.0 } else { style.width / 2.0 };
        for (slot, spot, tile) in &tiles {
            // An area ends at its slot; a line may lean over, as the neighbour's does.
            let lean = if batch.form == Form::Area { 0.0 } else { surface.margin(reach) };
            let Some(within) =
                slot.extent().inflate(lean, lean).intersection(&surface.reach(reach))
            else {
                continue;
            };
            let (corner, side) = (spot.extent().min, spot.side());
            let on_plane = |point: &TilePoint| -> MercatorPoint {
                corner + point.to_f64().to_vector().cast_unit() * side
            };
            let in_tile = Box2D::new(within.min, within.max).translate(-corner.to_vector()) / side;
            let in_tile = in_tile.to_f32().cast_unit();
            let parts = tile.batches.get(&batch).into_iter().flatten();
            let shortest = (style.shortest / (256.0 * zoom.exp2()) / side) as f32;
            let size_of = |part: &Part| match batch.form {
                Form::Area => part.extent.width().max(part.extent.height()),
                Form::Line | Form::Point => part.stroke,
            };
            for part in parts.filter(|part| {
                size_of(part) >= shortest
                    && part.extent.max.x >= in_tile.min.x
                    && part.extent.min.x <= in_tile.max.x
                    && part.extent.max.y >= in_tile.min.y
                    && part.extent.min.y <= in_tile.max.y
            }) {
                let mut points = tile.points(part).iter().map(on_plane);
                match batch.form {
                    Form::Area => {
                        surface.add_ring(points, within, in_tile.contains_box(&part.extent))
                    }
                    Form::Line if batch.is_dashed => {
                        surface.add_dashes(points, within, DASH / (256.0 * zoom.exp2()))
                    }
                    Form::Line => surface.add_line(points, within),
                    Form::Point => points
                        .next()
                        .into_iter()
                        .for_each(|center| surface.add_dot(center, style.width / 2.0)),
                }
            }
        }
        match batch.form {
            Form::Line => surface.stroke(style.color, style.width),
            Form::Area | Form::Point => surface.fill(style.color, FillRule::Winding),
        }
    }
}
