//! The ways of drawing that only a MapLibre style needs.

use euclid::{Vector2D, point2};
use tiny_skia::{FillRule, PathBuilder, Stroke};

use super::{STROKE_PRECISION, Surface, for_each_edge};
use crate::coords::{Mercator, MercatorBox, View};

impl Surface {
    /// The pixels as premultiplied RGBA, row by row.
    pub fn pixels_mut(&mut self) -> &mut [[u8; 4]] {
        self.pixmap.data_mut().as_chunks_mut().0
    }

    /// Converts a step on the screen to one on the plane.
    pub fn on_plane(&self, step: Vector2D<f64, View>) -> Vector2D<f64, Mercator> {
        self.to_view.inverse().map_or(Vector2D::zero(), |to_plane| to_plane.transform_vector(step))
    }

    /// Replaces the collected path by the outline of its stroke, which can then be filled.
    pub fn outline_path(&mut self, stroke: &Stroke) {
        let path = std::mem::replace(&mut self.path, PathBuilder::new()).finish();
        if let Some(outline) = path.and_then(|path| path.stroke(stroke, STROKE_PRECISION)) {
            self.path.push_path(&outline);
        }
    }

    /// Like `fill` by the winding rule, but fast with curves too, and with a choice of edges.
    pub fn fill_area(&mut self, color: [u8; 4], is_smooth: bool) {
        let Some(smooth) = &mut self.smooth else { return self.fill(color, FillRule::Winding) };
        let Some(path) = std::mem::take(&mut self.path).finish() else { return };
        for_each_edge(&path, self.view_to_pixmap, |from, to| smooth.add_edge(from, to));
        let pixels = self.pixmap.data_mut().as_chunks_mut().0;
        if is_smooth {
            smooth.paint_areas(pixels, color);
        } else {
            smooth.paint_jagged_areas(pixels, color);
        }
    }

    /// Lets `draw` change only the pixels whose centres lie in `square`.
    pub fn draw_within(&mut self, square: MercatorBox, draw: impl FnOnce(&mut Self)) {
        let to_plane = self.to_pixels().inverse();
        let Some(to_plane) = to_plane else { return draw(self) };
        if square.contains_box(&self.extent) {
            return draw(self);
        }
        let before = self.pixels_mut().to_vec();
        draw(self);
        let width = self.size().width;
        let rows = self.pixels_mut().chunks_mut(width).zip(before.chunks(width));
        for ((row, old_row), y) in rows.zip(0..) {
            if row == old_row {
                continue;
            }
            let is_outside = |&x: &usize| {
                !square
                    .contains(to_plane.transform_point(point2(x as f64 + 0.5, f64::from(y) + 0.5)))
            };
            // The square is convex, so the pixels of a row that lie inside it are one run.
            let start = (0..width).take_while(is_outside).count();
            let end = width - (start..width).rev().take_while(is_outside).count();
            row[..start].copy_from_slice(&old_row[..start]);
            row[end..].copy_from_slice(&old_row[end..]);
        }
    }
}
