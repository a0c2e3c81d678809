//! The storage of variables and of coordinates.

use std::collections::HashMap;
use std::ops::Range;

use super::field::Field;
use super::packing::Float;
use crate::arrays::chunked::indices_in;
use crate::arrays::{ArrayError, Region, Storage};
use crate::io::SharedBytes;
use crate::raster::NumberType;

pub(super) struct Fields {
    pub bytes: SharedBytes,
    /// The key is the index along the dimensions that come before those of the grid.
    pub by_index: HashMap<Vec<usize>, Field>,
    /// The number of those dimensions.
    pub depth: usize,
    pub number_type: NumberType,
}

impl Fields {
    fn read_as<T: Float>(&self, region: &Region) -> Result<Vec<u8>, ArrayError> {
        let (outer, plane) = region.split_at(self.depth);
        let rows = if let [rows, _] = plane { rows.clone() } else { 0..1 };
        let columns = &plane[plane.len() - 1];
        let count: usize = region.iter().map(Range::len).product();
        let mut target = Vec::with_capacity(count * size_of::<T>());
        for index in indices_in(outer) {
            if let Some(field) = self.by_index.get(&index) {
                field.read::<T>(&self.bytes, rows.clone(), columns.clone(), &mut target)?;
            } else {
                T::append(std::iter::repeat_n(T::MISSING, rows.len() * columns.len()), &mut target);
            }
        }
        Ok(target)
    }
}

impl Storage for Fields {
    fn read(&self, region: &Region) -> Result<Vec<u8>, ArrayError> {
        match self.number_type {
            NumberType::F32 => self.read_as::<f32>(region),
            _ => self.read_as::<f64>(region),
        }
    }
}

/// Coordinates that a function gives for the region that is read.
pub(super) struct Computed<F>(pub F);

impl<F: Fn(&Region) -> Vec<f64> + Send + Sync> Storage for Computed<F> {
    fn read(&self, region: &Region) -> Result<Vec<u8>, ArrayError> {
        let mut bytes = Vec::new();
        f64::append(self.0(region).into_iter(), &mut bytes);
        Ok(bytes)
    }
}
