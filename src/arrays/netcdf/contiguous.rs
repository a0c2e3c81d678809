//! Reads values that are stored as they are, in row-major order. Only the bytes needed are read.

use std::ops::Range;

use super::source::{Piece, Source};
use crate::arrays::{ArrayError, Region, Storage};

/// Where the elements of a box lie in a file.
pub(super) struct Strided {
    pub start: u64,
    /// The distance in bytes from one element to the next, along each dimension.
    pub strides: Vec<u64>,
    pub element_bytes: usize,
}

/// The strides of a box without gaps. They saturate, so that an absurd shape leads beyond any file.
fn strides_of(shape: &[usize], element_bytes: usize) -> Vec<u64> {
    let mut strides = vec![element_bytes as u64; shape.len()];
    for axis in (1..shape.len()).rev() {
        strides[axis - 1] = strides[axis].saturating_mul(shape[axis] as u64);
    }
    strides
}

fn overlap(one: &Region, other: &Region) -> Vec<Range<usize>> {
    let pairs = one.iter().zip(other);
    pairs.map(|(one, other)| one.start.max(other.start)..one.end.min(other.end)).collect()
}

impl Strided {
    pub fn new(start: u64, shape: &[usize], element_bytes: usize) -> Self {
        Self { start, strides: strides_of(shape, element_bytes), element_bytes }
    }

    pub fn offset_of(&self, index: impl Iterator<Item = usize>) -> u64 {
        let steps = index.zip(&self.strides).map(|(own, stride)| stride.saturating_mul(own as u64));
        steps.fold(self.start, u64::saturating_add)
    }

    /// The runs of bytes that this box, which covers `extent` of an array, adds to a read of `region`.
    pub fn pieces(&self, extent: &Region, region: &Region) -> impl Iterator<Item = Piece> + use<> {
        let common = overlap(extent, region);
        let target_shape: Vec<_> = region.iter().map(Range::len).collect();
        let target = Self::new(0, &target_shape, self.element_bytes);
        let first_in = |strided: &Self, outer: &Region| {
            strided.offset_of(common.iter().zip(outer).map(|(own, outer)| own.start - outer.start))
        };
        let first_offset = first_in(self, extent);
        let first_target = first_in(&target, region);

        // The last dimensions form one run, as far as they have no gaps on either side.
        let mut length = self.element_bytes;
        let mut steps = Vec::new();
        for (axis, range) in common.iter().enumerate().rev().filter(|(_, range)| range.len() != 1) {
            let strides = [self.strides[axis], target.strides[axis]];
            if steps.is_empty() && strides == [length as u64; 2] {
                length *= range.len();
            } else {
                steps.push((range.len(), strides));
            }
        }
        (0..steps.iter().map(|(count, _)| count).product()).map(move |mut number: usize| {
            let mut piece = Piece { offset: first_offset, length, target: first_target as usize };
            for &(count, [stride, target_stride]) in &steps {
                let own = (number % count) as u64;
                number /= count;
                piece.offset = piece.offset.saturating_add(stride.saturating_mul(own));
                piece.target += (target_stride * own) as usize;
            }
            piece
        })
    }
}

/// An array that is one box. Its elements are read in the file's byte order.
pub(super) struct Contiguous {
    pub source: Source,
    pub strided: Strided,
}

impl Storage for Contiguous {
    fn read(&self, region: &Region) -> Result<Vec<u8>, ArrayError> {
        let element_bytes = self.strided.element_bytes;
        let last = self.strided.offset_of(region.iter().map(|range| range.end - 1));
        self.source.check_range(last, element_bytes)?;
        let mut target = vec![0; region.iter().map(Range::len).product::<usize>() * element_bytes];
        let extent = vec![0..usize::MAX; region.len()];
        self.source.gather(self.strided.pieces(&extent, region), &mut target)?;
        Ok(target)
    }
}
