//! Draws vector tiles with a MapLibre style. Each style layer is drawn across all tiles before the
//! next one, so that the layers stack correctly at tile edges.

use std::cmp::Ordering;
use std::sync::Arc;

use tiny_skia::FillRule;

use super::surface::Surface;
use super::theme::{Dashes, DrawOp, Grouped, MapLibreStyle, Mark};
use super::tile_window::{Window, length_on_plane};
use crate::tiles::{Cover, GeometryType, Part, TileSpot};

/// Smaller areas would only be noise, and are left out. All lengths here are in view pixels.
const MIN_AREA_SIZE_FOR_PICTURE: f64 = 1.0;
const MIN_AREA_SIZE_FOR_GLYPHS: f64 = 6.0;
/// Dashes with a shorter period would only be noise, and become a solid line.
const MIN_DASH_PERIOD_FOR_PICTURE: f32 = 5.0;
const MIN_DASH_PERIOD_FOR_GLYPHS: f32 = 30.0;
/// For glyphs, a line is left out if its width times its opacity is less than this.
const MIN_LINE_WEIGHT: f32 = 0.9;

struct StyledTile {
    /// The square of the map in which the tile is shown.
    shown_square: TileSpot,
    /// The square that the whole tile covers. It is larger if the tile stands in for a finer one.
    own_square: TileSpot,
    grouped: Arc<Grouped>,
}

/// The tiles of one chunk that a style applies to, ready to be drawn.
pub(super) struct StyledCover {
    tiles: Vec<StyledTile>,
    /// In painting order, each with the index of its tile and of its group in that tile.
    draw_ops: Vec<(DrawOp, usize, usize)>,
    backgrounds: Vec<[u8; 4]>,
    zoom: f64,
    is_picture: bool,
}

impl StyledCover {
    /// Removes from `cover` the tiles that the style applies to. Only a base map gets the style's
    /// background.
    pub fn take_from(
        cover: &mut Cover,
        style: &MapLibreStyle,
        zoom: f64,
        is_base: bool,
        is_picture: bool,
    ) -> Self {
        let mut tiles = Vec::new();
        let mut draw_ops = Vec::new();
        for slot in &mut cover.slots {
            let Some((own_square, tile)) = &slot.tile else { continue };
            let Some(grouped) = style.grouped(tile) else { continue };
            for &(op, group) in style.draw_ops(tile, &grouped, zoom).iter() {
                if let Some(op) = simplified(op, is_picture) {
                    draw_ops.push((op, tiles.len(), group));
                }
            }
            tiles.push(StyledTile { shown_square: slot.spot, own_square: *own_square, grouped });
            slot.tile = None;
        }
        draw_ops.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal));
        let backgrounds = if is_base { style.backgrounds(zoom).collect() } else { Vec::new() };
        Self { tiles, draw_ops, backgrounds, zoom, is_picture }
    }

    pub fn draw(&self, surface: &mut Surface) {
        surface.smooth_edges();
        for &color in &self.backgrounds {
            for tile in &self.tiles {
                let Some(Window { within, .. }) =
                    Window::new(surface, tile.shown_square, tile.own_square, 0.0, false)
                else {
                    continue;
                };
                let corners = [
                    within.min,
                    (within.max.x, within.min.y).into(),
                    within.max,
                    (within.min.x, within.max.y).into(),
                ];
                surface.add_ring(corners.into_iter(), within, true);
            }
            surface.fill(color, FillRule::Winding);
        }
        // Groups that are drawn in the same way share one path.
        for batch in self.draw_ops.chunk_by(|a, b| a.0 == b.0) {
            let DrawOp { mark, color, .. } = batch[0].0;
            for &(_, tile, group) in batch {
                self.add_group(surface, &self.tiles[tile], group, mark);
            }
            match mark {
                Mark::Fill | Mark::Dot { .. } => surface.fill(color, FillRule::Winding),
                Mark::Line { width, .. } => surface.stroke(color, width),
                Mark::Outline => surface.stroke(color, 1.0),
            }
        }
    }

    /// Adds the visible features of one group to the surface's path.
    fn add_group(&self, surface: &mut Surface, tile: &StyledTile, group: usize, mark: Mark) {
        let group = &tile.grouped.groups[group];
        let reach = match mark {
            Mark::Fill | Mark::Outline => 0.0,
            Mark::Line { width, .. } => width / 2.0,
            Mark::Dot { radius } => radius,
        };
        let is_area = group.form == GeometryType::Area;
        // Areas are clipped exactly to the shown square. The edge along which a tile cuts an area
        // lies outside that square, and so is not outlined.
        let Some(window) =
            Window::new(surface, tile.shown_square, tile.own_square, reach, !is_area)
        else {
            return;
        };
        let min_pixels =
            if self.is_picture { MIN_AREA_SIZE_FOR_PICTURE } else { MIN_AREA_SIZE_FOR_GLYPHS };
        let min_size = window.length_of(min_pixels, self.zoom);
        let is_large =
            |part: &Part| !is_area || part.extent.width().max(part.extent.height()) >= min_size;
        for part in group.parts.iter().filter(|part| window.shows(part) && is_large(part)) {
            let points = window.on_plane(
                &tile.grouped.points[part.points.start as usize..part.points.end as usize],
            );
            // The outline of an area returns to its first point.
            let closing_point = points.clone().take(usize::from(is_area));
            let line = points.clone().chain(closing_point);
            match mark {
                Mark::Fill => surface.add_ring(points, window.within, window.holds(part)),
                Mark::Line { dashes: Some(Dashes { period, .. }), .. } => {
                    surface.add_dashes(
                        line,
                        window.within,
                        length_on_plane(period.into(), self.zoom),
                    );
                }
                Mark::Line { .. } | Mark::Outline => surface.add_line(line, window.within),
                Mark::Dot { radius } => {
                    if let Some(center) = points.clone().next() {
                        surface.add_dot(center, radius);
                    }
                }
            }
        }
    }
}

/// Adapts a drawing operation to what the output can show. Dashes that are too fine become a
/// fainter solid line. Returns `None` for what glyphs cannot show: a faint line, or an area's
/// hairline outline.
fn simplified(mut op: DrawOp, is_picture: bool) -> Option<DrawOp> {
    let is_visible = match &mut op.mark {
        Mark::Line { width, dashes } => {
            let min_period =
                if is_picture { MIN_DASH_PERIOD_FOR_PICTURE } else { MIN_DASH_PERIOD_FOR_GLYPHS };
            let alpha = &mut op.color[3];
            if let Some(too_fine) = dashes.take_if(|dashes| dashes.period < min_period) {
                *alpha = (f32::from(*alpha) * too_fine.drawn_share) as u8;
            }
            is_picture || *width * f32::from(*alpha) / 255.0 >= MIN_LINE_WEIGHT
        }
        Mark::Outline => is_picture,
        Mark::Fill | Mark::Dot { .. } => true,
    };
    is_visible.then_some(op)
}
