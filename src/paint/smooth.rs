//! Smooth edges for a picture. A general rasteriser sorts its edges and samples each pixel
//! many times, which takes half the time of a frame; here each edge adds up what it covers.
//!
//! An edge has few shades. More cannot be seen, and make an image much larger to send.

use std::ops::Range;

use euclid::{Point2D, Size2D, Vector2D};

use super::canvas::Pixels;

pub(super) type Point = Point2D<f32, Pixels>;

const AREA_SHADES: f32 = 2.0;
const LINE_SHADES: f32 = 3.0;
/// Between areas whose channels all differ by less, no step can be seen.
const FAINT: u8 = 30;

/// Collects the edges of areas, or else lines, until they are painted.
pub(super) struct Smooth {
    size: Size2D<usize, Pixels>,
    /// For areas, how much more of a pixel is covered than of the one to its left. For lines,
    /// how much of it is. Each row has one to spare.
    amounts: Vec<f32>,
    /// For each row, the amounts that may not be zero.
    touched: Vec<Range<usize>>,
}

fn blend(pixel: &mut [u8; 4], [red, green, blue, alpha]: [u8; 4], share: f32) {
    let strength = u32::from((share * f32::from(alpha) + 0.5) as u8);
    for (under, over) in pixel.iter_mut().zip([red, green, blue, 255]) {
        *under =
            ((u32::from(over) * strength + u32::from(*under) * (255 - strength) + 127) / 255) as u8;
    }
}

fn in_shades(share: f32, shades: f32) -> f32 {
    (share.min(1.0) * shades + 0.5) as i32 as f32 * shades.recip()
}

/// These two go by way of 32 bits, which processors convert in one step.
fn index_of(at: f32) -> usize {
    (at as i32).max(0) as usize
}

fn start_of(index: usize) -> f32 {
    index as i32 as f32
}

impl Smooth {
    pub fn new(size: Size2D<usize, Pixels>) -> Self {
        Self {
            size,
            amounts: vec![0.0; (size.width + 1) * size.height],
            touched: vec![0..0; size.height],
        }
    }

    /// The amounts of a row, once `columns` are noted as touched.
    fn row(&mut self, y: usize, columns: Range<usize>) -> &mut [f32] {
        let touched = &mut self.touched[y];
        *touched = match touched.end {
            0 => columns,
            _ => touched.start.min(columns.start)..touched.end.max(columns.end),
        };
        &mut self.amounts[y * (self.size.width + 1)..][..=self.size.width]
    }

    /// Rings that turn the same way add up, and those that turn the other way are holes.
    pub fn add_edge(&mut self, from: Point, to: Point) {
        let (top, bottom, sign) = if from.y < to.y { (from, to, 1.0) } else { (to, from, -1.0) };
        let mut y = top.y.max(0.0);
        let end = bottom.y.min(start_of(self.size.height));
        let slope = (bottom.x - top.x) / (bottom.y - top.y);
        let width = self.size.width;
        while y < end {
            let next = start_of(index_of(y) + 1).min(end);
            let [a, b] = [y, next].map(|y| top.x + (y - top.y) * slope);
            let left = a.min(b);
            let right = a.max(b).max(a.min(b) + 1e-3);
            let columns = index_of(left).min(width)..(index_of(right) + 1).min(width);
            let row = self.row(index_of(y), columns.start..columns.end + 1);
            let per_column = sign * (next - y) / (right - left);
            row[0] += per_column * (right.min(0.0) - left).max(0.0);
            for x in columns {
                let enters = (left - start_of(x)).max(0.0);
                let leaves = (right - start_of(x)).min(1.0);
                let amount = per_column * (leaves - enters).max(0.0);
                let middle = (enters + leaves) / 2.0;
                row[x] += amount * (1.0 - middle);
                row[x + 1] += amount * middle;
            }
            y = next;
        }
    }

    pub fn paint_areas(&mut self, pixels: &mut [[u8; 4]], color: [u8; 4]) {
        self.drain_rows(pixels, |amounts, pixels| {
            let mut x = 0;
            let mut covered = 0.0;
            while x < pixels.len() {
                covered += amounts[x];
                let rest = &amounts[x + 1..pixels.len()];
                let end = x + 1 + rest.iter().position(|&it| it != 0.0).unwrap_or(rest.len());
                match in_shades(f32::abs(covered), AREA_SHADES) {
                    0.0 => {}
                    1.0 if color[3] == 255 => pixels[x..end].fill(color),
                    share => {
                        for pixel in &mut pixels[x..end] {
                            let is_faint = (0..4).all(|i| pixel[i].abs_diff(color[i]) < FAINT);
                            blend(
                                pixel,
                                color,
                                if is_faint { in_shades(covered.abs(), 1.0) } else { share },
                            );
                        }
                    }
                }
                x = end;
            }
        });
    }

    /// With round ends. `radius` is half the width; pixels need not be square.
    pub fn add_line(&mut self, from: Point, to: Point, radius: Vector2D<f32, Pixels>) {
        let reach = radius + Vector2D::splat(0.5);
        let along = to - from;
        let stretch = radius.x / radius.y;
        let in_square_pixels = |vector: Vector2D<f32, Pixels>| {
            Vector2D::<f32, Pixels>::new(vector.x, vector.y * stretch)
        };
        let axis = in_square_pixels(along);
        let per_length = axis.square_length().max(1e-9).recip();
        let fullest = 2.0 * radius.x;
        let within = |low: f32, high: f32, most: usize| {
            index_of(low + 0.5).min(most)..index_of(high + 0.5).min(most)
        };
        for y in within(from.y.min(to.y) - reach.y, from.y.max(to.y) + reach.y, self.size.height) {
            let down = start_of(y) + 0.5 - from.y;
            // The part of the line that comes near enough to this row.
            let [a, b] = if along.y.abs() < 1e-3 {
                [0.0, along.x]
            } else {
                [-reach.y, reach.y].map(|off| ((down + off) / along.y).clamp(0.0, 1.0) * along.x)
            };
            let columns =
                within(from.x + a.min(b) - reach.x, from.x + a.max(b) + reach.x, self.size.width);
            for (amount, x) in self.row(y, columns.clone())[columns.clone()].iter_mut().zip(columns)
            {
                let offset = in_square_pixels(Vector2D::new(start_of(x) + 0.5 - from.x, down));
                let nearest = axis * (offset.dot(axis) * per_length).clamp(0.0, 1.0);
                *amount = amount.max((reach.x - (offset - nearest).length()).min(fullest));
            }
        }
    }

    pub fn paint_lines(&mut self, pixels: &mut [[u8; 4]], color: [u8; 4]) {
        self.drain_rows(pixels, |amounts, pixels| {
            for (pixel, &share) in pixels.iter_mut().zip(amounts).filter(|(_, share)| **share > 0.0)
            {
                blend(pixel, color, in_shades(share, LINE_SHADES));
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
mod tests {
    use euclid::{point2, size2, vec2};
    use tiny_skia::{FillRule, LineCap, LineJoin, Mask, PathBuilder, Stroke, Transform};

    use super::*;

    /// Triangles and lines that reach past every side, against tiny-skia's own smoothing.
    #[test]
    fn every_pixel_is_within_a_shade_of_a_general_rasteriser() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut smooth = Smooth::new(size2(32, 24));
        for round in 0..200 {
            let [a, b, c]: [Point; 3] =
                [(); 3].map(|()| point2(random.f32() * 60.0 - 14.0, random.f32() * 50.0 - 13.0));
            let mut path = PathBuilder::new();
            let mut pixels = [[0; 4]; 32 * 24];
            path.move_to(a.x, a.y);
            [b, c].iter().for_each(|point| path.line_to(point.x, point.y));
            let mut path = path.finish().unwrap();
            if round % 2 == 0 {
                [(a, b), (b, c), (c, a)]
                    .into_iter()
                    .for_each(|(from, to)| smooth.add_edge(from, to));
                smooth.paint_areas(&mut pixels, [255; 4]);
            } else {
                [(a, b), (b, c)]
                    .into_iter()
                    .for_each(|(from, to)| smooth.add_line(from, to, vec2(2.0, 2.0)));
                smooth.paint_lines(&mut pixels, [255; 4]);
                let line_cap = LineCap::Round;
                let line_join = LineJoin::Round;
                let stroke = Stroke { width: 4.0, line_cap, line_join, ..Stroke::default() };
                path = path.stroke(&stroke, 4.0).unwrap();
            }
            let mut mask = Mask::new(32, 24).unwrap();
            mask.fill_path(&path, FillRule::Winding, true, Transform::identity());
            for (ours, &theirs) in pixels.iter().zip(mask.data()) {
                assert!(ours[3].abs_diff(theirs) < 128, "round {round}: {ours:?} and {theirs}");
            }
        }
    }
}
