//! Paints a raster from its own pixels. Each canvas pixel takes the source pixel under its centre, so
//! an enlarged raster is crisp, and its edges are those of the values under the pointer.

use std::sync::Arc;

use euclid::{Box2D, Vector2D, point2, vec2};

use super::canvas::{EighthsBox, Pixels};
use super::patch::Patch;
use super::raster_mesh::{RasterMesh, exact_pixel, on_plane};
use super::{Canvas, Purpose, Resolution};
use crate::coords::{LatLon, Sheet, SheetBox};
use crate::raster::{Piece, Pixel, PixelPoint, Quadtree, RasterView};
use crate::tiles::Cover;

/// A picture's pixel that spans more of a source pixel than this is the mean of four samples.
const MIN_SUPERSAMPLED_SCALE: f64 = 0.7;
const FOUR_TAPS: [[f64; 2]; 4] = [[0.25, 0.25], [0.75, 0.25], [0.25, 0.75], [0.75, 0.75]];
const ONE_TAP: [[f64; 2]; 1] = [[0.5, 0.5]];

/// What a chunk shows of one raster.
pub(crate) struct RasterPart<'a> {
    pub(super) view: &'a RasterView,
    pub(super) mesh: Arc<RasterMesh>,
    pub(super) cover: Cover,
    pub(super) sheet: Box<Sheet>,
    pub(super) cells: SheetBox,
}

/// The part of the raster that one piece fills, in full-resolution pixels.
struct Slot<'a> {
    area: Box2D<f64, Pixel>,
    piece: &'a Piece,
}

impl RasterPart<'_> {
    fn slots(&self) -> Vec<Slot<'_>> {
        let side = self.view.quadtree().side();
        let slots = self.cover.slots.iter().filter_map(|slot| {
            let area = slot.spot.extent().intersection(&self.mesh.extent)? * side;
            Some(Slot { area: area.cast_unit(), piece: slot.tile.as_ref()?.1.piece()? })
        });
        slots.collect()
    }

    /// Calls `visit` for each pixel of `area` that lies on a loaded piece, with the pixel's column
    /// and row, the index of the slot, and the point of the raster at `tap` within the pixel.
    fn walk(
        &self,
        patch: &Patch,
        area: Box2D<usize, Pixels>,
        resolution: Resolution,
        tap: [f64; 2],
        slots: &[Slot],
        mut visit: impl FnMut([usize; 2], usize, PixelPoint),
    ) {
        let size = resolution.step();
        let side = self.view.quadtree().side();
        // A patch at a pole, at a seam or at the edge of the map is too bent to interpolate in.
        let is_exact = patch.inverse().is_none();
        let mut current = 0;
        for row in area.y_range() {
            let in_chunk = |column: usize| {
                point2((column as f64 + tap[0]) * size.x, (row as f64 + tap[1]) * size.y)
            };
            let interpolated =
                |column| -> PixelPoint { (patch.at(in_chunk(column)) * side).cast_unit() };
            let start = interpolated(area.min.x);
            let step = (interpolated(area.max.x) - start) / area.width() as f64;
            for column in area.x_range() {
                let point = if is_exact {
                    exact_pixel(self.view, &self.sheet, self.cells, in_chunk(column))
                } else {
                    Some(start + step * (column - area.min.x) as f64)
                };
                let Some(point) = point else { continue };
                if !slots.get(current).is_some_and(|slot| slot.area.contains(point)) {
                    let Some(found) = slots.iter().position(|slot| slot.area.contains(point))
                    else {
                        continue;
                    };
                    current = found;
                }
                visit([column, row], current, point);
            }
        }
    }

    /// Whether an opaque piece lies at this position.
    pub(super) fn hides(&self, position: LatLon) -> bool {
        let point =
            self.view.painted.footprint.pixel_at(position).map(|pixel| on_plane(self.view, pixel));
        point.is_some_and(|point| self.mesh.extent.contains(point) && self.cover.hides(point))
    }

    /// The speed and the bearing at a position, for a raster of arrows.
    pub(super) fn vector_at(&self, position: LatLon) -> Option<[f64; 2]> {
        let point = self.view.painted.footprint.pixel_at(position)?;
        let piece = self.slots().into_iter().find(|slot| slot.area.contains(point))?.piece;
        let index = piece.index_at(point);
        Some([piece.stored_at(index, 0)?, piece.stored_at(index, 1)?])
    }

    /// Sets the marks of those pixels of `canvas` that lie within the raster's rectangle.
    pub(super) fn mark_extent(&self, canvas: &Canvas, marks: &mut [bool]) {
        if self.mesh.fills_chunk {
            return marks.fill(true);
        }
        let slots = self.slots();
        for patch in &self.mesh.mesh.patches {
            let area = canvas.resolution.pixels_of(patch.area);
            self.walk(patch, area, canvas.resolution, ONE_TAP[0], &slots, |[column, row], _, _| {
                marks[row * canvas.width + column] = true;
            });
        }
    }

    pub(super) fn draw(&self, canvas: &mut Canvas) {
        let slots = self.slots();
        let colors: Vec<_> = slots.iter().map(|slot| self.view.colors_of(slot.piece)).collect();
        let resolution = canvas.resolution;
        let mut sums = Vec::new();
        for patch in &self.mesh.mesh.patches {
            let area = resolution.pixels_of(patch.area);
            let taps = self.taps_for(patch, resolution);
            sums.clear();
            sums.resize(area.area(), [0_u16; 4]);
            for &tap in taps {
                self.walk(patch, area, resolution, tap, &slots, |[column, row], slot, point| {
                    let piece = slots[slot].piece;
                    let color = if self.view.is_terrain {
                        blended_at(piece, &colors[slot], point)
                    } else {
                        colors[slot][piece.index_at(point)]
                    };
                    let sum = &mut sums[(row - area.min.y) * area.width() + column - area.min.x];
                    *sum = std::array::from_fn(|channel| sum[channel] + u16::from(color[channel]));
                });
            }
            let shift = taps.len().ilog2();
            for (row, sums) in area.y_range().zip(sums.chunks(area.width().max(1))) {
                let pixels = &mut canvas.pixels[row * canvas.width..][area.x_range()];
                for (pixel, sum) in pixels.iter_mut().zip(sums) {
                    lay_over(pixel, sum.map(|sum| (sum + (1 << shift) / 2) >> shift));
                }
            }
        }
    }

    /// Glyphs are fitted to the means of many pixels anyway, and classes must not be mixed.
    fn taps_for(&self, patch: &Patch, resolution: Resolution) -> &'static [[f64; 2]] {
        let may_blend = resolution.purpose == Purpose::Picture
            && !self.view.has_classes()
            && !self.view.is_terrain;
        // The scale is that of the level that was asked for, whatever stands in for it.
        let side = self.cover.slots.iter().map(|slot| slot.spot.side()).fold(0.0, f64::max);
        let [across, down] = patch.axes();
        let size = resolution.step();
        let length = (across.length() * size.x).max(down.length() * size.y);
        let scale = length / side * Quadtree::PIECE_SIDE;
        if may_blend && scale > MIN_SUPERSAMPLED_SCALE { &FOUR_TAPS } else { &ONE_TAP }
    }

    /// Passes the stored numbers that a part of the chunk shows to `take`, each with the index of its
    /// band among those shown.
    pub(super) fn sample(
        &self,
        part: EighthsBox,
        resolution: Resolution,
        take: &mut impl FnMut(usize, f64),
    ) {
        let slots = self.slots();
        let channels = self.view.shown_bands().len();
        for patch in &self.mesh.mesh.patches {
            let Some(area) = patch.area.intersection(&part) else { continue };
            let area = resolution.pixels_of(area);
            self.walk(patch, area, resolution, ONE_TAP[0], &slots, |_, slot, point| {
                let piece = slots[slot].piece;
                let index = piece.index_at(point);
                for channel in 0..channels {
                    if let Some(stored) = piece.stored_at(index, channel) {
                        take(channel, stored);
                    }
                }
            });
        }
    }
}

/// Composites a premultiplied colour over a pixel.
fn lay_over(pixel: &mut [u8; 4], over: [u16; 4]) {
    let transparency = 255 - over[3];
    for (under, over) in pixel.iter_mut().zip(over) {
        *under = (over + (u16::from(*under) * transparency + 127) / 255) as u8;
    }
}

/// Interpolates between the four pixels around a point. Hillshading on a base map stands for smooth
/// ground, and not for values to be read off.
fn blended_at(piece: &Piece, colors: &[[u8; 4]], point: PixelPoint) -> [u8; 4] {
    let own = (point - piece.origin).component_div(piece.pitch) - Vector2D::splat(0.5);
    let share = (own - own.floor()).to_f32();
    let corner = |across: f64, down: f64| {
        let offset =
            (own.floor() + vec2(across, down) + Vector2D::splat(0.5)).component_mul(piece.pitch);
        colors[piece.index_at(piece.origin + offset)].map(f32::from)
    };
    let mix = |from: [f32; 4], to: [f32; 4], share: f32| {
        std::array::from_fn(|channel| from[channel] + (to[channel] - from[channel]) * share)
    };
    let upper = mix(corner(0.0, 0.0), corner(1.0, 0.0), share.x);
    let lower = mix(corner(0.0, 1.0), corner(1.0, 1.0), share.x);
    mix(upper, lower, share.y).map(|level| (level + 0.5) as u8)
}
