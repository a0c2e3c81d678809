//! A fast anti-aliasing rasteriser for areas and lines.
//!
//! A general rasteriser sorts its edges and samples each pixel many times, which takes half the
//! time of a frame. Here each edge of an area adds the area that it covers to an accumulation
//! buffer, and a running sum along each row gives the exact coverage. A line's coverage is
//! estimated from each pixel's distance to it.
//!
//! Coverage is then rounded to a few levels. More levels could not be seen, and would make an image
//! much larger to send.

use std::ops::Range;

use euclid::{Point2D, Size2D, Vector2D};

use super::canvas::{Pixels, blend_pixel};

pub(super) type Point = Point2D<f32, Pixels>;

/// The coverage of an area is rounded to halves, and that of a line to thirds.
const AREA_STEPS: f32 = 2.0;
const LINE_STEPS: f32 = 3.0;
/// If an area's colour and the pixel under it differ by less than this in every channel, a jagged
/// edge cannot be seen, so the pixel is either covered or not.
const FAINT_DIFFERENCE: u8 = 30;
/// An extent in pixels that is treated as zero, to avoid dividing by it.
const EPSILON: f32 = 1e-3;

/// Collects either the edges of areas or lines, until they are painted. The two cannot be mixed.
pub(super) struct SmoothRasteriser {
    size: Size2D<usize, Pixels>,
    /// For areas, how much more of each pixel is covered than of the pixel to its left. For lines,
    /// how much of each pixel is covered. Each row has one extra entry at its end.
    amounts: Vec<f32>,
    /// For each row, the columns outside which all amounts are zero.
    touched: Vec<Range<usize>>,
}

fn blend(pixel: &mut [u8; 4], [red, green, blue, alpha]: [u8; 4], coverage: f32) {
    let alpha = (coverage * f32::from(alpha) + 0.5) as u8;
    blend_pixel(pixel, [red, green, blue], alpha.into());
}

/// Rounds a coverage to the nearest multiple of `1 / steps`, up to 1.
fn quantise(coverage: f32, steps: f32) -> f32 {
    let step = (coverage.min(1.0) * steps + 0.5) as i32;
    step as f32 * steps.recip()
}

/// Paints a run of pixels that an area covers equally.
#[inline]
fn paint_span(pixels: &mut [[u8; 4]], color: [u8; 4], coverage: f32) {
    let rounded = quantise(coverage, AREA_STEPS);
    if rounded == 0.0 {
        return;
    }
    if rounded == 1.0 && color[3] == 255 {
        pixels.fill(color);
        return;
    }
    if rounded == 1.0 {
        let [red, green, blue, alpha] = color;
        for pixel in pixels {
            blend_pixel(pixel, [red, green, blue], alpha.into());
        }
        return;
    }
    for pixel in pixels {
        let is_faint =
            (0..4).all(|channel| pixel[channel].abs_diff(color[channel]) < FAINT_DIFFERENCE);
        blend(pixel, color, if is_faint { quantise(coverage, 1.0) } else { rounded });
    }
}

/// The index of the pixel that holds a coordinate, or 0 for a negative one. This function and the
/// next convert through `i32`, which processors do in one instruction.
fn index_of(coordinate: f32) -> usize {
    (coordinate as i32).max(0) as usize
}

/// The coordinate at which the pixel with this index starts.
fn start_of(index: usize) -> f32 {
    index as i32 as f32
}

impl SmoothRasteriser {
    pub fn new(size: Size2D<usize, Pixels>) -> Self {
        Self {
            size,
            amounts: vec![0.0; (size.width + 1) * size.height],
            touched: vec![0..0; size.height],
        }
    }

    /// Marks `columns` of a row as touched, and returns the amounts of the whole row.
    fn row(&mut self, y: usize, columns: Range<usize>) -> &mut [f32] {
        let touched = &mut self.touched[y];
        *touched = match touched.end {
            0 => columns,
            _ => touched.start.min(columns.start)..touched.end.max(columns.end),
        };
        &mut self.amounts[y * (self.size.width + 1)..][..=self.size.width]
    }

    /// Adds one edge of a ring. Rings that wind the same way add up, and those that wind the other
    /// way are holes.
    pub fn add_edge(&mut self, from: Point, to: Point) {
        let (top, bottom, sign) = if from.y < to.y { (from, to, 1.0) } else { (to, from, -1.0) };
        let mut y = top.y.max(0.0);
        let end = bottom.y.min(start_of(self.size.height));
        let slope = (bottom.x - top.x) / (bottom.y - top.y);
        let width = self.size.width;
        while y < end {
            let next = start_of(index_of(y) + 1).min(end);
            // The part of the edge within this row runs from `left` to `right`.
            let x_at_top = top.x + (y - top.y) * slope;
            let x_at_bottom = top.x + (next - top.y) * slope;
            let left = x_at_top.min(x_at_bottom);
            let right = x_at_top.max(x_at_bottom).max(left + EPSILON);
            let columns = index_of(left).min(width)..(index_of(right) + 1).min(width);
            let row = self.row(index_of(y), columns.start..columns.end + 1);
            let height_per_column = sign * (next - y) / (right - left);
            // Whatever lies to the left of the pixels covers the whole row.
            row[0] += height_per_column * (right.min(0.0) - left).max(0.0);
            for x in columns {
                let enters = (left - start_of(x)).max(0.0);
                let leaves = (right - start_of(x)).min(1.0);
                let height = height_per_column * (leaves - enters).max(0.0);
                // This pixel is covered to the right of the edge, and later pixels in full.
                let middle = (enters + leaves) / 2.0;
                row[x] += height * (1.0 - middle);
                row[x + 1] += height * middle;
            }
            y = next;
        }
    }

    /// Fills the rings that were added, and forgets them.
    pub fn paint_areas(&mut self, pixels: &mut [[u8; 4]], color: [u8; 4]) {
        self.paint_spans(pixels, |span, coverage| paint_span(span, color, coverage));
    }

    /// Like `paint_areas`, but each pixel is either covered or not.
    pub fn paint_jagged_areas(&mut self, pixels: &mut [[u8; 4]], color: [u8; 4]) {
        self.paint_spans(pixels, |span, coverage| paint_span(span, color, quantise(coverage, 1.0)));
    }

    /// Visits each run of pixels that the rings cover equally.
    fn paint_spans(&mut self, pixels: &mut [[u8; 4]], paint: impl Fn(&mut [[u8; 4]], f32)) {
        self.drain_rows(pixels, |amounts, pixels| {
            let mut x = 0;
            let mut covered = 0.0;
            while x < pixels.len() {
                covered += amounts[x];
                // The coverage stays the same up to the next amount that is not zero.
                let rest = &amounts[x + 1..pixels.len()];
                let unchanged = rest.iter().position(|&amount| amount != 0.0).unwrap_or(rest.len());
                let end = x + 1 + unchanged;
                paint(&mut pixels[x..end], f32::abs(covered));
                x = end;
            }
        });
    }

    /// Adds a line segment with round ends. `radius` is half its width on each axis, because pixels
    /// need not be square. Where segments overlap, a pixel takes the largest of their coverages.
    pub fn add_line(&mut self, from: Point, to: Point, radius: Vector2D<f32, Pixels>) {
        // Distances are measured in pixel widths on both axes, so that the pen is round.
        let pixel_height = radius.x / radius.y;
        let in_pixel_widths = |vector: Vector2D<f32, Pixels>| {
            Vector2D::<f32, Pixels>::new(vector.x, vector.y * pixel_height)
        };
        let along = to - from;
        let axis = in_pixel_widths(along);
        let inverse_square_length = axis.square_length().max(1e-9).recip();

        // How thick a pixel is at right angles to the line: its width for a vertical line, and its
        // height for a horizontal one.
        let flatness = axis.x * axis.x * inverse_square_length;
        let thickness = (1.0 + (pixel_height * pixel_height - 1.0) * flatness).sqrt();
        let per_thickness = thickness.recip();
        // Coverage falls from 1 to 0 over that thickness, centred on the line's edge. A line that
        // is thinner than a pixel never covers one fully.
        let zero_distance = radius.x + thickness / 2.0;
        let max_coverage = 2.0 * radius.x * per_thickness;

        let reach = radius + Vector2D::splat(0.5);
        let Size2D { width, height, .. } = self.size;
        let centres_between = |low: f32, high: f32, count: usize| {
            index_of(low + 0.5).min(count)..index_of(high + 0.5).min(count)
        };
        for y in centres_between(from.y.min(to.y) - reach.y, from.y.max(to.y) + reach.y, height) {
            let down = start_of(y) + 0.5 - from.y;
            // The part of the segment that comes near enough to this row, as x offsets from `from`.
            let [start, end] = if along.y.abs() < EPSILON {
                [0.0, along.x]
            } else {
                [down - reach.y, down + reach.y].map(|y| (y / along.y).clamp(0.0, 1.0) * along.x)
            };
            let left = from.x + start.min(end) - reach.x;
            let right = from.x + start.max(end) + reach.x;
            let columns = centres_between(left, right, width);
            let amounts = &mut self.row(y, columns.clone())[columns.clone()];
            for (amount, x) in amounts.iter_mut().zip(columns) {
                let offset = in_pixel_widths(Vector2D::new(start_of(x) + 0.5 - from.x, down));
                let nearest = axis * (offset.dot(axis) * inverse_square_length).clamp(0.0, 1.0);
                let coverage = (zero_distance - (offset - nearest).length()) * per_thickness;
                *amount = amount.max(coverage.min(max_coverage));
            }
        }
    }

    /// Paints the lines that were added, and forgets them.
    pub fn paint_lines(&mut self, pixels: &mut [[u8; 4]], color: [u8; 4]) {
        self.drain_rows(pixels, |amounts, pixels| {
            for (pixel, &coverage) in pixels.iter_mut().zip(amounts) {
                if coverage >= 1.0 && color[3] == 255 {
                    *pixel = color;
                } else if coverage > 0.0 {
                    blend(pixel, color, quantise(coverage, LINE_STEPS));
                }
            }
        });
    }

    /// Visits the touched part of each row, and clears it.
    fn drain_rows(&mut self, pixels: &mut [[u8; 4]], visit: impl Fn(&[f32], &mut [[u8; 4]])) {
        let width = self.size.width;
        let rows = self.amounts.chunks_mut(width + 1).zip(pixels.chunks_mut(width));
        for ((amounts, pixels), touched) in rows.zip(&mut self.touched) {
            let Range { start, end } = std::mem::take(touched);
            visit(&amounts[start..end], &mut pixels[start..end.min(width)]);
            amounts[start..end].fill(0.0);
        }
    }
}

#[cfg(test)]
mod tests;
