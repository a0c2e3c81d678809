//! Helpers for reading numbers and records from binary files that may be truncated.

use std::io::Read;

use super::error::{Damage, RecordError};
use crate::formats::limits::MAX_BYTES;
use crate::formats::tracer::Xy;

pub(super) fn array_at<const N: usize>(bytes: &[u8], offset: usize) -> Option<[u8; N]> {
    bytes.get(offset..)?.first_chunk().copied()
}

/// Reads a little-endian `u32`, as a `usize` because it is used as a count or an offset.
pub(super) fn u32_at(bytes: &[u8], offset: usize) -> Option<usize> {
    array_at(bytes, offset).map(|count| u32::from_le_bytes(count) as usize)
}

/// Reads consecutive x and y pairs of little-endian `f64`. Leftover bytes are ignored.
pub(super) fn points(bytes: &[u8]) -> Vec<Xy> {
    let (numbers, _) = bytes.as_chunks::<8>();
    numbers.as_chunks::<2>().0.iter().map(|pair| pair.map(f64::from_le_bytes)).collect()
}

/// Reads `length` bytes into `record`, replacing its content. The buffer grows only as bytes
/// arrive, so a false length in a damaged file cannot allocate much memory.
pub(super) fn read_record(
    input: &mut impl Read,
    length: usize,
    record: &mut Vec<u8>,
) -> Result<(), RecordError> {
    if length as u64 > MAX_BYTES {
        return Err(Damage::TooLong { length }.into());
    }
    record.clear();
    let count = input.take(length as u64).read_to_end(record)?;
    if count == length { Ok(()) } else { Err(Damage::CutShort.into()) }
}
