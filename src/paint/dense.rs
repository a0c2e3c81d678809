//! Rasterises shapes that have far more edges than a patch has pixels.
//!
//! A general rasteriser keeps its edges sorted, which takes minutes for a million jagged edges.
//! Here the cost of an edge depends only on its length.

use euclid::{Point2D, Size2D, Vector2D};

use super::canvas::Pixels;

pub(super) type PixelPoint = Point2D<f64, Pixels>;

/// How much of each pixel is covered, from 0 to 255, row by row.
pub(super) type Coverage = Vec<u8>;

/// Fills rings by the even-odd rule, without anti-aliasing. Each edge toggles a flag in every row
/// that it crosses, and one pass along each row then finds the pixels that are inside.
pub(super) struct Fill {
    size: Size2D<usize, Pixels>,
    /// Set where an odd number of edges pass between a pixel and the one to its left.
    crossings: Vec<bool>,
    /// Set for a row in which an odd number of edges start or end to the left of all pixels. Such
    /// an edge toggles whole rows, so it is enough to record its two ends.
    ends_on_the_left: Vec<bool>,
}

impl Fill {
    pub fn new(size: Size2D<usize, Pixels>) -> Self {
        Self {
            size,
            crossings: vec![false; size.area()],
            ends_on_the_left: vec![false; size.height + 1],
        }
    }

    pub fn add_ring(&mut self, mut points: impl Iterator<Item = PixelPoint>) {
        let Some(first) = points.next() else { return };
        let mut from = first;
        for to in points.chain([first]) {
            self.add_edge(from, to);
            from = to;
        }
    }

    fn add_edge(&mut self, a: PixelPoint, b: PixelPoint) {
        let (top, bottom) = if a.y < b.y { (a, b) } else { (b, a) };
        // The index of the first pixel whose centre lies beyond a coordinate. The cast turns
        // negative values into zero.
        let beyond = |coordinate: f64| (coordinate + 0.5) as usize;
        let first = beyond(top.y).min(self.size.height);
        let end = beyond(bottom.y).min(self.size.height);
        if first == end || a.x.min(b.x) > self.size.width as f64 {
            return;
        }
        if a.x.max(b.x) < 0.0 {
            self.ends_on_the_left[first] ^= true;
            self.ends_on_the_left[end] ^= true;
            return;
        }
        let slope = (bottom.x - top.x) / (bottom.y - top.y);
        let mut x = top.x + (first as f64 + 0.5 - top.y) * slope;
        for row in self.crossings.chunks_exact_mut(self.size.width).take(end).skip(first) {
            if let Some(crossing) = row.get_mut(beyond(x)) {
                *crossing ^= true;
            }
            x += slope;
        }
    }

    pub fn coverage(&self) -> Coverage {
        let mut coverage = Vec::with_capacity(self.size.area());
        let mut starts_inside = false;
        for (row, &is_end) in self.crossings.chunks(self.size.width).zip(&self.ends_on_the_left) {
            starts_inside ^= is_end;
            let mut is_inside = starts_inside;
            coverage.extend(row.iter().map(|&is_crossed| {
                is_inside ^= is_crossed;
                if is_inside { 255 } else { 0 }
            }));
        }
        coverage
    }
}

/// Strokes lines in two steps: it marks the pixels that the lines pass through, and then widens all
/// the marks at once with a round brush.
pub(super) struct Stroke {
    size: Size2D<usize, Pixels>,
    /// Half the line width, on each axis, because pixels need not be square.
    radius: Vector2D<f64, Pixels>,
    /// Extra pixels on every side, for lines that lie outside but are wide enough to reach in.
    margin: usize,
    /// Whether a line passes through each pixel, row by row, including the margin.
    passed: Vec<bool>,
}

impl Stroke {
    pub fn new(size: Size2D<usize, Pixels>, radius: Vector2D<f64, Pixels>) -> Self {
        let margin = radius.x.max(radius.y) as usize + 1;
        let passed = vec![false; (size.width + 2 * margin) * (size.height + 2 * margin)];
        Self { size, radius, margin, passed }
    }

    /// Marks the pixels along an edge. The caller must have clipped the edge to about the area of
    /// the pixels.
    pub fn add_edge(&mut self, from: PixelPoint, to: PixelPoint) {
        // The walk along the edge uses fixed-point numbers.
        const FRACTION_BITS: u32 = 16;
        const ONE: f64 = (1 << FRACTION_BITS) as f64;
        // Bounds the work for an edge that is absurdly long even after clipping.
        const MAX_STEPS: f64 = 1e4;

        let stride = self.size.width + 2 * self.margin;
        let span = (to - from).abs();
        let count = span.x.max(span.y).min(MAX_STEPS) as usize + 1;
        let start = from + Vector2D::splat(self.margin as f64);
        let mut position = (start * ONE).to_vector().try_cast::<i32>().unwrap_or_default();
        let step = ((to - from) * (ONE / count as f64)).try_cast::<i32>().unwrap_or_default();
        for _ in 0..count {
            // A negative coordinate becomes huge, and fails the bounds checks.
            let x = (position.x >> FRACTION_BITS) as u32 as usize;
            let y = (position.y >> FRACTION_BITS) as u32 as usize;
            if x < stride
                && let Some(pixel) = self.passed.get_mut(y * stride + x)
            {
                *pixel = true;
            }
            position.x = position.x.wrapping_add(step.x);
            position.y = position.y.wrapping_add(step.y);
        }
    }

    /// Centres the brush on each pixel, and takes the strongest part of it that lies on a mark.
    pub fn coverage(&self) -> Coverage {
        let stride = self.size.width + 2 * self.margin;
        let brush = self.brush(stride);
        let mut coverage = Vec::with_capacity(self.size.area());
        for y in 0..self.size.height {
            for x in 0..self.size.width {
                let corner = y * stride + x;
                let strongest = brush.iter().find(|(_, offset)| self.passed[corner + offset]);
                coverage.push(strongest.map_or(0, |&(strength, _)| strength));
            }
        }
        coverage
    }

    /// The pixels of a round brush with a soft edge, the strongest first. Each has its coverage,
    /// and its offset in `passed` from the brush's top left corner.
    fn brush(&self, stride: usize) -> Vec<(u8, usize)> {
        let side = 2 * self.margin + 1;
        let center = Vector2D::splat(self.margin as f64);
        let mut brush = Vec::new();
        for y in 0..side {
            for x in 0..side {
                let offset = Vector2D::new(x as f64, y as f64) - center;
                let beyond_edge =
                    (offset.component_div(self.radius).length() - 1.0) * self.radius.y;
                let strength = ((0.5 - beyond_edge).clamp(0.0, 1.0) * 255.0) as u8;
                if strength > 0 {
                    brush.push((strength, y * stride + x));
                }
            }
        }
        brush.sort_unstable_by_key(|&(strength, _)| std::cmp::Reverse(strength));
        brush
    }
}

#[cfg(test)]
mod tests {
    use euclid::{point2, size2};

    use super::*;
    use crate::coords::outline::encloses;

    #[test]
    fn a_fill_agrees_with_a_point_in_polygon_test_of_each_pixel() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut anywhere = || random.f64() * 90.0 - 30.0;
        let ring: Vec<PixelPoint> = (0..300).map(|_| point2(anywhere(), anywhere())).collect();
        let mut fill = Fill::new(size2(32, 24));
        fill.add_ring(ring.iter().copied());
        let closed = ring.iter().chain(&ring[..1]).copied();
        for (index, coverage) in fill.coverage().into_iter().enumerate() {
            let center = point2((index % 32) as f64 + 0.5, (index / 32) as f64 + 0.5);
            assert_eq!(coverage == 255, encloses(closed.clone(), center), "{center:?}");
        }
    }
}
