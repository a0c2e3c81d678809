//! A [`Lattice`] is the form in which pixels are asked for: every crossing of some columns and rows.

use std::ops::Range;

use euclid::{Box2D, Size2D, Vector2D};

use super::blocks::Pixel;

pub(crate) struct Lattice {
    /// Positions in the full-resolution image, in rising order. A pixel's centre lies at a half.
    pub columns: Vec<f64>,
    pub rows: Vec<f64>,
    /// How many full-resolution pixels one point stands for along a side. It decides the overview.
    pub step: f64,
}

impl Lattice {
    /// The centres of the pixels in `area` of a grid whose pixels are `pitch` full-resolution pixels
    /// large. A pixel that overhangs the image, which has `size`, takes the image's last pixel.
    pub fn of(
        area: Box2D<usize, Pixel>,
        pitch: Vector2D<f64, Pixel>,
        size: Size2D<usize, Pixel>,
    ) -> Self {
        let centres = |range: Range<usize>, pitch: f64, length: usize| {
            range.map(|index| ((index as f64 + 0.5) * pitch).min(length as f64 - 0.5)).collect()
        };
        Self {
            columns: centres(area.x_range(), pitch.x, size.width),
            rows: centres(area.y_range(), pitch.y, size.height),
            step: pitch.x.max(pitch.y),
        }
    }

    /// The same points in a copy of the image that is this many times as large.
    pub fn scaled(&self, scale: Vector2D<f64, Pixel>) -> Self {
        Self {
            columns: self.columns.iter().map(|x| x * scale.x).collect(),
            rows: self.rows.iter().map(|y| y * scale.y).collect(),
            step: self.step * scale.x,
        }
    }

    pub fn point_count(&self) -> usize {
        self.columns.len() * self.rows.len()
    }
}

/// The indices of the positions that lie in `within`.
pub(super) fn indices_within(positions: &[f64], within: Range<f64>) -> Range<usize> {
    let first = positions.partition_point(|&position| position < within.start);
    first..positions.partition_point(|&position| position < within.end).max(first)
}
