//! Helpers for reading numbers and coordinates from binary files that may be truncated.

use crate::features::Envelope;
use crate::formats::tracer::{Curve, Join, NO_HEIGHT, Xy};

pub(super) fn array_at<const N: usize>(bytes: &[u8], offset: usize) -> Option<[u8; N]> {
    bytes.get(offset..)?.first_chunk().copied()
}

/// Reads a little-endian `u32`, as a `usize` because it is used as a count or an offset.
pub(super) fn u32_at(bytes: &[u8], offset: usize) -> Option<usize> {
    array_at(bytes, offset).map(|count| u32::from_le_bytes(count) as usize)
}

/// Reads the minimum x and y and then the maximum x and y, as little-endian `f64`.
pub(super) fn envelope_in(bytes: &[u8]) -> Option<Envelope> {
    let [west, south, east, north] = bytes.as_chunks().0.first_chunk()?.map(f64::from_le_bytes);
    Some(Envelope::new([west, south].into(), [east, north].into()))
}

/// Pairs of x and y, with the Z values in a list of their own. All are little-endian `f64`.
#[derive(Clone, Copy)]
pub(super) struct Vertices<'a> {
    points: &'a [[[u8; 8]; 2]],
    heights: &'a [[u8; 8]],
}

impl<'a> Vertices<'a> {
    /// `heights` is empty if there are none. Leftover bytes are ignored.
    pub fn new(points: &'a [u8], heights: &'a [u8]) -> Self {
        Self { points: points.as_chunks().0.as_chunks().0, heights: heights.as_chunks().0 }
    }

    pub fn len(self) -> usize {
        self.points.len()
    }

    /// One point with its Z. The index must be in range.
    pub fn at(self, index: usize) -> (Xy, f64) {
        let height = self.heights.get(index).copied().map_or(NO_HEIGHT, f64::from_le_bytes);
        (self.points[index].map(f64::from_le_bytes), height)
    }

    pub fn iter(self) -> impl Iterator<Item = (Xy, f64)> {
        (0..self.len()).map(move |index| self.at(index))
    }

    /// The line or ring through the vertices with these indices, which must be in range.
    pub fn path(self, indices: impl IntoIterator<Item = usize>) -> Curve {
        let mut curve = Curve::default();
        curve.add_section(Join::Straight, indices.into_iter().map(|index| self.at(index)));
        curve
    }
}
