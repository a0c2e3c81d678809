//! Shapes with far more edges than a patch has pixels. A general rasteriser keeps its edges
//! sorted, which takes minutes for a million jagged ones; here each costs only its length.

use euclid::{Point2D, Size2D, Vector2D};

use super::canvas::Pixels;

pub(super) type PixelPoint = Point2D<f64, Pixels>;

/// For each pixel, row by row, how much of it is covered.
pub(super) type Coverage = Vec<u8>;

/// The inside of rings, by the even-odd rule.
pub(super) struct Fill {
    size: Size2D<usize, Pixels>,
    /// Set where an odd number of edges pass between a pixel and the one to its left.
    crossings: Vec<bool>,
    /// Set where an odd number of edges start or end to the left of all pixels.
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
        // The first pixel whose centre lies beyond. The cast stops at zero.
        let beyond = |at: f64| (at + 0.5) as usize;
        let [first, end] = [top.y, bottom.y].map(|y| beyond(y).min(self.size.height));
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

/// Lines, as the pixels that they pass through. Those are then widened, all at once.
pub(super) struct Stroke {
    size: Size2D<usize, Pixels>,
    /// Half the width. Pixels need not be square.
    radius: Vector2D<f64, Pixels>,
    /// Around the pixels, for lines that only lean into them.
    margin: usize,
    passed: Vec<bool>,
}

impl Stroke {
    pub fn new(size: Size2D<usize, Pixels>, radius: Vector2D<f64, Pixels>) -> Self {
        let margin = radius.x.max(radius.y) as usize + 1;
        let passed = vec![false; (size.width + 2 * margin) * (size.height + 2 * margin)];
        Self { size, radius, margin, passed }
    }

    /// The ends must have been cut down to about the pixels' extent.
    pub fn add_edge(&mut self, from: PixelPoint, to: PixelPoint) {
        const ONE: f64 = 65536.0;
        let stride = self.size.width + 2 * self.margin;
        let count = (to - from).abs().x.max((to - from).abs().y).min(1e4) as usize + 1;
        let mut at = ((from + Vector2D::splat(self.margin as f64)) * ONE)
            .to_vector()
            .try_cast::<i32>()
            .unwrap_or_default();
        let step = ((to - from) * (ONE / count as f64)).try_cast::<i32>().unwrap_or_default();
        for _ in 0..count {
            let x = (at.x >> 16) as u32 as usize;
            let y = (at.y >> 16) as u32 as usize;
            if let Some(pixel) = self.passed.get_mut(y * stride + x).filter(|_| x < stride) {
                *pixel = true;
            }
            at = Vector2D::new(at.x.wrapping_add(step.x), at.y.wrapping_add(step.y));
        }
    }

    pub fn coverage(&self) -> Coverage {
        let side = 2 * self.margin + 1;
        let stride = self.size.width + 2 * self.margin;
        let mut brush = Vec::new();
        for (x, y) in (0..side).flat_map(|y| (0..side).map(move |x| (x, y))) {
            let offset = Vector2D::new(x as f64, y as f64) - Vector2D::splat(self.margin as f64);
            let beyond_edge = (offset.component_div(self.radius).length() - 1.0) * self.radius.y;
            brush.push((((0.5 - beyond_edge).clamp(0.0, 1.0) * 255.0) as u8, y * stride + x));
        }
        brush.retain(|&(strength, _)| strength > 0);
        brush.sort_unstable_by_key(|&(strength, _)| std::cmp::Reverse(strength));
        let corners =
            (0..self.size.height).flat_map(|y| (0..self.size.width).map(move |x| y * stride + x));
        let strongest =
            |corner: usize| brush.iter().find(|(_, offset)| self.passed[corner + offset]);
        corners.map(|corner| strongest(corner).map_or(0, |&(strength, _)| strength)).collect()
    }
}

#[cfg(test)]
mod tests {
    use euclid::{point2, size2};

    use super::*;
    use crate::coords::outline::encloses;

    #[test]
    fn a_fill_agrees_with_a_test_of_each_pixel() {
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
