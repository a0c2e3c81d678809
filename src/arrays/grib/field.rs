//! [`Field`]: the values of one parameter on one grid, at one level and time.

use std::ops::Range;
use std::sync::Arc;

use super::grid::Grid;
use super::packing::{Float, Packing};
use super::product::Product;
use crate::arrays::ArrayError;
use crate::io::SharedBytes;

pub(super) struct Field {
    pub grid: Arc<Grid>,
    pub product: Product,
    pub packing: Packing,
    /// Where the file has a bit for each point, which is set if the point has a value.
    pub bitmap: Option<Range<u64>>,
    /// Where the file has the packed values.
    pub data: Range<u64>,
    /// The number of packed values, which edition 1 does not state.
    pub count: Option<usize>,
}

fn wrong_count() -> ArrayError {
    ArrayError::damaged("a field has another number of values than its grid needs")
}

fn read_range(bytes: &SharedBytes, range: Range<u64>) -> Result<Vec<u8>, ArrayError> {
    let mut buffer = vec![0; (range.end - range.start) as usize];
    bytes.read_only(range.start, &mut buffer)?;
    Ok(buffer)
}

fn is_set(bitmap: &[u8], index: usize) -> bool {
    bitmap[index / 8] & (0x80 >> (index % 8)) != 0
}

fn count_set_before(bitmap: &[u8], end: usize) -> usize {
    let in_whole_bytes: usize =
        bitmap[..end / 8].iter().map(|byte| byte.count_ones() as usize).sum();
    in_whole_bytes + (end / 8 * 8..end).filter(|&index| is_set(bitmap, index)).count()
}

impl Field {
    /// Fails if the sections disagree about the number of values.
    pub fn checked(self) -> Result<Self, ArrayError> {
        let points = self.grid.geometry.points();
        let agrees = if let Some(bitmap) = &self.bitmap {
            bitmap.end - bitmap.start >= points.div_ceil(8) as u64
        } else {
            let room = self.packing.count_in(&self.data, 0);
            self.count.is_none_or(|count| count == points)
                && room.is_none_or(|room| room >= points as u64)
        };
        if agrees { Ok(self) } else { Err(wrong_count()) }
    }

    /// Appends the values of a box. A reduced grid counts as one row.
    pub fn read<T: Float>(
        &self,
        bytes: &SharedBytes,
        rows: Range<usize>,
        columns: Range<usize>,
        target: &mut Vec<u8>,
    ) -> Result<(), ArrayError> {
        let order = self.grid.order(self.packing.turns_at_row_ends());
        let span = order.span(&rows, &columns);
        let values: Vec<T> = self.read_points(bytes, span.clone())?;
        for row in rows {
            if order.is_plain() {
                let start = order.position(row, columns.start) - span.start;
                T::append(values[start..][..columns.len()].iter().copied(), target);
            } else {
                let value = |column| values[order.position(row, column) - span.start];
                T::append(columns.clone().map(value), target);
            }
        }
        Ok(())
    }

    /// The values of some points, in the order of the file.
    fn read_points<T: Float>(
        &self,
        bytes: &SharedBytes,
        span: Range<usize>,
    ) -> Result<Vec<T>, ArrayError> {
        let points = self.grid.geometry.points();
        let Some(bitmap) = &self.bitmap else { return self.unpack(bytes, span, points) };
        let bitmap = read_range(bytes, bitmap.start..bitmap.start + points.div_ceil(8) as u64)?;
        let count = count_set_before(&bitmap, points);
        if self.count.is_some_and(|stated| stated != count) {
            return Err(wrong_count());
        }
        let wanted = count_set_before(&bitmap, span.start)..count_set_before(&bitmap, span.end);
        let mut values = self.unpack(bytes, wanted, count)?.into_iter();
        let value = |index| if is_set(&bitmap, index) { values.next() } else { None };
        Ok(span.map(value).map(|value| value.unwrap_or(T::MISSING)).collect())
    }

    /// Some of the `count` packed values.
    fn unpack<T: Float>(
        &self,
        bytes: &SharedBytes,
        wanted: Range<usize>,
        count: usize,
    ) -> Result<Vec<T>, ArrayError> {
        if wanted.is_empty() {
            return Ok(Vec::new());
        }
        let data_bytes = self.data.end - self.data.start;
        let part = self.packing.bytes_of(&wanted).unwrap_or(0..data_bytes);
        if part.end > data_bytes {
            return Err(wrong_count());
        }
        let data = read_range(bytes, self.data.start + part.start..self.data.start + part.end)?;
        let values = self.packing.unpack(&data, wanted.clone(), count)?;
        if values.len() == wanted.len() { Ok(values) } else { Err(wrong_count()) }
    }
}
