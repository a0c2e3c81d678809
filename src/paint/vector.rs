//! Draws vector tiles by the theme's rules. Each class of feature is drawn across all tiles before
//! the next one, so that a road never disappears under the next tile's land.

use std::collections::BTreeSet;

use tiny_skia::FillRule;

use super::mesh::Mesh;
use super::surface::Surface;
use super::theme::Style;
use super::tile_window::{Window, length_on_plane};
use super::traces::Traces;
use super::{Canvas, Scene};
use crate::tiles::{Batch, Class, Cover, GeometryType, Part};

/// The distance from the start of one dash to the next, in view pixels.
const DASH_PERIOD: f64 = 36.0;
/// How far the widest line of a theme extends from its geometry, in view pixels.
const MAX_REACH: f32 = 16.0;

/// Draws the classes from `lowest` on. If there are `traces`, thin borders go there instead.
pub(super) fn draw(
    canvas: &mut Canvas,
    mesh: &Mesh,
    cover: &Cover,
    scene: &Scene,
    lowest: Class,
    traces: Option<&mut Traces>,
) {
    let style_of = |batch: Batch| {
        let style = scene.rules.style(batch, scene.zoom)?;
        let is_traced = traces.is_some() && style.stroke.is_some();
        (batch.class >= lowest && !is_traced).then_some(style)
    };
    Surface::for_each(canvas, mesh, scene.sheet.cell_size(), |surface| {
        draw_batches(surface, cover, scene.zoom, style_of);
    });
    if let Some(traces) = traces {
        traces.add_borders(mesh, cover, &scene.rules, scene.zoom);
    }
}

fn draw_batches(
    surface: &mut Surface,
    cover: &Cover,
    zoom: f64,
    style_of: impl Fn(Batch) -> Option<Style>,
) {
    let tiles: Vec<_> = cover
        .vectors()
        .filter(|(shown_square, ..)| shown_square.extent().intersects(&surface.reach(MAX_REACH)))
        .collect();
    let batches: BTreeSet<_> = tiles.iter().flat_map(|(.., tile)| tile.batches.keys()).collect();
    for &batch in batches {
        let Some(style) = style_of(batch) else { continue };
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
