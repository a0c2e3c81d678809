//! Vector tiles onto a surface as a MapLibre style says, one of its layers at a time across all tiles.

use std::cmp::Ordering;
use std::sync::Arc;

use tiny_skia::FillRule;

use super::surface::Surface;
use super::theme::{Grouped, MapLibreStyle, Mark, Stroke};
use super::vector::Window;
use crate::tiles::{Cover, Form, Part, TileSpot};

/// In view pixels: for a picture, and for glyphs. A smaller area or a finer dash would only be noise.
const SMALLEST_AREA: [f64; 2] = [1.0, 6.0];
const FINEST_DASH: [f32; 2] = [5.0, 30.0];
/// For glyphs, a line that would cover less of a row than this is left out.
const FAINTEST_LINE: f32 = 0.9;

struct StyledTile {
    slot: TileSpot,
    spot: TileSpot,
    grouped: Arc<Grouped>,
    strokes: Arc<Vec<(Stroke, usize)>>,
}

/// The tiles of one chunk that a style knows.
pub(super) struct Styled {
    tiles: Vec<StyledTile>,
    /// Each with its tile and its group, in the order of painting.
    strokes: Vec<(Stroke, usize, usize)>,
    backgrounds: Vec<[u8; 4]>,
    zoom: f64,
    is_picture: bool,
}

impl Styled {
    /// Takes those tiles out of `cover`.
    pub fn take_from(
        cover: &mut Cover,
        style: &MapLibreStyle,
        zoom: f64,
        is_base: bool,
        is_picture: bool,
    ) -> Self {
        let mut tiles = Vec::new();
        let mut strokes = Vec::new();
        for slot in &mut cover.slots {
            let Some(((spot, tile), grouped)) =
                slot.tile.as_ref().and_then(|it| Some((it, style.grouped(&it.1)?)))
            else {
                continue;
            };
            tiles.push(StyledTile {
                slot: slot.spot,
                spot: *spot,
                strokes: style.strokes(tile, &grouped, zoom),
                grouped,
            });
            slot.tile = None;
        }
        for (index, tile) in tiles.iter().enumerate() {
            strokes.extend(tile.strokes.iter().filter_map(|&(stroke, group)| {
                Some((as_it_shows(stroke, is_picture)?, index, group))
            }));
        }
        strokes.sort_by(|a: &(Stroke, _, _), b| a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal));
        let backgrounds = style.backgrounds(zoom).filter(|_| is_base).collect();
        Self { tiles, strokes, backgrounds, zoom, is_picture }
    }

    pub fn draw(&self, surface: &mut Surface) {
        surface.smooth_edges();
        for &color in &self.backgrounds {
            for tile in &self.tiles {
                let Some(Window { within, .. }) =
                    Window::new(surface, tile.slot, tile.spot, 0.0, false)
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
        for alike in self.strokes.chunk_by(|a, b| a.0 == b.0) {
            let Stroke { mark, color, .. } = alike[0].0;
            alike
                .iter()
                .for_each(|&(_, tile, group)| self.add(surface, &self.tiles[tile], group, mark));
            match mark {
                Mark::Fill | Mark::Dot { .. } => surface.fill(color, FillRule::Winding),
                Mark::Line { width, .. } => surface.stroke(color, width),
                Mark::Outline => surface.stroke(color, 1.0),
            }
        }
    }

    fn add(&self, surface: &mut Surface, tile: &StyledTile, group: usize, mark: Mark) {
        let group = &tile.grouped.groups[group];
        let reach = match mark {
            Mark::Fill | Mark::Outline => 0.0,
            Mark::Line { width, .. } => width / 2.0,
            Mark::Dot { radius } => radius,
        };
        // The edge where a tile cuts an area lies outside its slot, and so is not drawn.
        let Some(window) =
            Window::new(surface, tile.slot, tile.spot, reach, group.form != Form::Area)
        else {
            return;
        };
        let smallest = window.length_of(SMALLEST_AREA[usize::from(!self.is_picture)], self.zoom);
        let is_large = |part: &Part| {
            group.form != Form::Area || part.extent.width().max(part.extent.height()) >= smallest
        };
        for part in group.parts.iter().filter(|part| window.shows(part) && is_large(part)) {
            let points = window.on_plane(
                &tile.grouped.points[part.points.start as usize..part.points.end as usize],
            );
            let line = points.clone().chain(points.clone().take((group.form == Form::Area).into()));
            match mark {
                Mark::Fill => surface.add_ring(points, window.within, window.holds(part)),
                Mark::Line { dashes: Some([period, _]), .. } => surface.add_dashes(
                    line,
                    window.within,
                    f64::from(period) / (256.0 * self.zoom.exp2()),
                ),
                Mark::Line { .. } | Mark::Outline => surface.add_line(line, window.within),
                Mark::Dot { radius } => {
                    points.take(1).for_each(|center| surface.add_dot(center, radius));
                }
            }
        }
    }
}

/// Dashes too fine to be seen become a fainter line.
fn as_it_shows(mut stroke: Stroke, is_picture: bool) -> Option<Stroke> {
    match &mut stroke.mark {
        Mark::Line { width, dashes } => {
            if let Some([_, share]) =
                dashes.take_if(|[period, _]| *period < FINEST_DASH[usize::from(!is_picture)])
            {
                stroke.color[3] = (f32::from(stroke.color[3]) * share) as u8;
            }
            (is_picture || *width * f32::from(stroke.color[3]) / 255.0 >= FAINTEST_LINE)
                .then_some(stroke)
        }
        Mark::Outline => is_picture.then_some(stroke),
        Mark::Fill | Mark::Dot { .. } => Some(stroke),
    }
}
