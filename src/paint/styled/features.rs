//! Draws the marks of a style's backgrounds, fills, lines and circles onto a surface.

use std::borrow::Cow;
use std::sync::Arc;

use euclid::{Vector2D, point2};

use super::{circles, lines};
use crate::coords::{Mercator, MercatorPoint};
use crate::paint::surface::Surface;
use crate::paint::theme::{DrawOp, Grouped, Mark, Shape};
use crate::paint::tile_window::Window;
use crate::tiles::{GeometryType, Part, TileSpot};

/// Smaller areas would only be noise, and are left out. These are in view pixels.
const MIN_AREA_SIZE_FOR_PICTURE: f64 = 1.0;
const MIN_AREA_SIZE_FOR_GLYPHS: f64 = 6.0;
/// Allows for the error in adding up areas.
const ROUNDING: f64 = 1e-6;

pub(super) struct StyledTile {
    /// The square of the map in which the tile is shown.
    pub shown_square: TileSpot,
    /// The square that the whole tile covers. It is larger if the tile stands in for a finer one.
    pub own_square: TileSpot,
    pub grouped: Arc<Grouped>,
    /// The index of the first tile from the same source.
    pub first_tile: usize,
}

/// A drawing operation, and the index of its tile.
#[derive(Clone, Copy)]
pub(super) struct TileOp<'a> {
    pub op: &'a DrawOp,
    pub tile: usize,
}

pub(super) struct Painter<'a> {
    pub tiles: &'a [StyledTile],
    /// The squares that a background fills.
    pub ground: &'a [TileSpot],
    pub zoom: f64,
    pub is_picture: bool,
}

/// A part of a feature that can show on the surface, with the mark that it gets.
struct Piece<'a> {
    mark: &'a Mark,
    tile: usize,
    feature: u32,
    form: GeometryType,
    part: &'a Part,
    window: &'a Window,
}

/// What becomes of geometry beyond the edge of its tile.
#[derive(Clone, Copy, PartialEq)]
enum TileEdge {
    /// Areas are clipped exactly, so that those of neighbouring tiles join in one path.
    Joined,
    /// Everything extends past the edge, and the caller keeps only the pixels inside it.
    Masked,
}

impl Painter<'_> {
    /// `ops` are in painting order.
    pub fn draw(&self, surface: &mut Surface, ops: &[TileOp]) {
        surface.smooth_edges();
        for batch in ops.chunk_by(|a, b| a.op.order == b.op.order) {
            let first = &batch[0].op.mark;
            if first.shape == Shape::Background {
                self.draw_background(surface, first.color);
                continue;
            }
            let shown = batch.iter().filter_map(|&op| Some((op, self.simplified(&op.op.mark)?)));
            let shown: Vec<_> = shown.collect();
            let windows = self.windows(surface, &shown, TileEdge::Joined);
            let mut pieces = self.pieces(&shown, &windows);
            if matches!(first.shape, Shape::Circle(_)) {
                pieces.sort_by_key(|piece| (piece.tile, piece.feature));
                self.draw_circles(surface, &pieces);
            } else if pieces.iter().all(|piece| piece.mark.color == pieces[0].mark.color) {
                // With one colour the order cannot be seen, so each mark needs only one path.
                self.draw_pieces(surface, &pieces);
            } else {
                self.draw_in_order(surface, &shown);
            }
        }
    }

    /// Adapts a mark to what the output can show. Returns `None` if it would only be noise.
    fn simplified<'m>(&self, mark: &'m Mark) -> Option<Cow<'m, Mark>> {
        match &mark.shape {
            Shape::Outline if !self.is_picture => None,
            Shape::Line(line) => lines::simplified(mark, line, self.is_picture),
            _ => Some(Cow::Borrowed(mark)),
        }
    }

    fn draw_background(&self, surface: &mut Surface, color: [u8; 4]) {
        let reach = surface.reach(0.0);
        let parts = self.ground.iter().filter_map(|square| square.extent().intersection(&reach));
        let covered_share = parts.map(|part| part.area()).sum::<f64>() / reach.area();
        // Usually the tiles cover the whole surface, and then there are no edges to work out.
        if color[3] == u8::MAX && covered_share > 1.0 - ROUNDING {
            return surface.pixels_mut().fill(color);
        }
        for &square in self.ground {
            let Some(Window { within, .. }) = Window::new(surface, square, square, 0.0, false)
            else {
                continue;
            };
            let corners = [
                within.min,
                point2(within.max.x, within.min.y),
                within.max,
                point2(within.min.x, within.max.y),
            ];
            surface.add_ring(corners.into_iter(), within, true);
        }
        surface.fill_area(color, true);
    }

    /// For each operation, the window for areas and the one for other features.
    fn windows(
        &self,
        surface: &Surface,
        shown: &[(TileOp, Cow<Mark>)],
        edge: TileEdge,
    ) -> Vec<[Option<Window>; 2]> {
        let windows_of = |(op, mark): &(TileOp, Cow<Mark>)| {
            let tile = &self.tiles[op.tile];
            let reach = match &mark.shape {
                Shape::Line(line) => lines::reach(line),
                Shape::Circle(circle) => circle.radius + circle.stroke_width,
                _ => 0.0,
            };
            // The edge along which a tile cuts an area lies outside its square, and so is not outlined.
            let is_outline = matches!(mark.shape, Shape::Line(_) | Shape::Outline);
            let area_overhangs = edge == TileEdge::Masked && !is_outline;
            [area_overhangs, true].map(|may_overhang| {
                let window =
                    Window::new(surface, tile.shown_square, tile.own_square, reach, may_overhang)?;
                Some(window.with_tile_moved(shift_of(mark, surface)))
            })
        };
        shown.iter().map(windows_of).collect()
    }

    fn pieces<'p>(
        &'p self,
        shown: &'p [(TileOp, Cow<Mark>)],
        windows: &'p [[Option<Window>; 2]],
    ) -> Vec<Piece<'p>> {
        let min_pixels =
            if self.is_picture { MIN_AREA_SIZE_FOR_PICTURE } else { MIN_AREA_SIZE_FOR_GLYPHS };
        let mut pieces = Vec::new();
        for ((TileOp { op, tile }, mark), [for_areas, for_others]) in shown.iter().zip(windows) {
            for &group in &op.groups {
                let group = &self.tiles[*tile].grouped.groups[group];
                let form = group.form;
                let is_area = form == GeometryType::Area && !matches!(mark.shape, Shape::Circle(_));
                let Some(window) = (if is_area { for_areas } else { for_others }) else { continue };
                let min_size = if is_area { window.length_of(min_pixels, self.zoom) } else { 0.0 };
                group.for_each_part(
                    |extent| {
                        window.touches(extent) && extent.width().max(extent.height()) >= min_size
                    },
                    |part, feature| {
                        pieces.push(Piece { mark, tile: *tile, feature, form, part, window });
                    },
                );
            }
        }
        pieces
    }

    fn points_of(&self, piece: &Piece) -> impl Iterator<Item = MercatorPoint> + Clone {
        piece.window.on_plane(piece.part.slice_of(&self.tiles[piece.tile].grouped.points))
    }

    /// Neighbours in `pieces` that have the same mark share one path.
    fn draw_pieces(&self, surface: &mut Surface, pieces: &[Piece]) {
        for run in pieces.chunk_by(|a, b| std::ptr::eq(a.mark, b.mark) || a.mark == b.mark) {
            let Mark { color, shape, .. } = run[0].mark;
            for piece in run {
                let Piece { window, part, .. } = piece;
                let points = self.points_of(piece);
                match shape {
                    Shape::Line(line) => {
                        let is_ring = piece.form == GeometryType::Area;
                        lines::add(surface, points, is_ring, line, window.within, self.zoom);
                    }
                    Shape::Outline => {
                        surface.add_line(points.clone().chain(points.take(1)), window.within);
                    }
                    _ => surface.add_ring(points, window.within, window.holds(part)),
                }
            }
            match shape {
                Shape::Line(line) => lines::stroke(surface, line, *color),
                Shape::Outline => surface.stroke(*color, 1.0),
                _ => surface.fill_area(*color, *shape != Shape::Fill { is_smooth: false }),
            }
        }
    }

    /// Draws features of several colours in the order in which each tile stores them. Tiles cannot
    /// share a path then, so each gets whole pixels, or their smoothed edges would leave a seam.
    fn draw_in_order(&self, surface: &mut Surface, shown: &[(TileOp, Cow<Mark>)]) {
        let windows = self.windows(surface, shown, TileEdge::Masked);
        let mut pieces = self.pieces(shown, &windows);
        pieces.sort_by_key(|piece| (piece.tile, piece.feature));
        for pieces in pieces.chunk_by(|a, b| a.tile == b.tile) {
            let square = self.tiles[pieces[0].tile].shown_square.extent();
            surface.draw_within(square, |surface| self.draw_pieces(surface, pieces));
        }
    }

    fn draw_circles(&self, surface: &mut Surface, pieces: &[Piece]) {
        for piece in pieces {
            let Shape::Circle(circle) = &piece.mark.shape else { continue };
            let own = &self.tiles[piece.tile];
            let shift = shift_of(piece.mark, surface);
            for center in
                self.points_of(piece).filter(|center| piece.window.within.contains(*center))
            {
                // Near an edge, two tiles have the same point. The one that it lies in draws it.
                let holds = |tile: &StyledTile| {
                    tile.first_tile == own.first_tile
                        && tile.shown_square.extent().contains(center - shift)
                };
                // Beyond the edge, the vertices of a line or an area may come from cutting it.
                let is_point = piece.form == GeometryType::Point;
                if holds(own) || is_point && !self.tiles.iter().any(holds) {
                    circles::draw(surface, center, circle, piece.mark.color);
                }
            }
        }
    }
}

/// How far a mark is moved on the plane.
fn shift_of(mark: &Mark, surface: &Surface) -> Vector2D<f64, Mercator> {
    let by = mark.shift.by.map(f64::from);
    if mark.shift.is_fixed_to_screen {
        return surface.on_plane(by.into());
    }
    Vector2D::from(by) * surface.pixel_length()
}
