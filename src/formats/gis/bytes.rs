//! Helpers for reading numbers and records from binary files that may be truncated.

use std::io::Read;

use crate::formats::limits::MAX_BYTES;
use crate::formats::tracer::Xy;

/// The error for a record that the end of the file cuts off.
pub(super) const CUT_SHORT: &str = "the file ends here";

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
) -> Result<(), String> {
    if length as u64 > MAX_BYTES {
        return Err(format!("a record claims {length} bytes, so the file is damaged from here"));
    }
    record.clear();
    match input.take(length as u64).read_to_end(record) {
        Ok(count) if count == length => Ok(()),
        Ok(_) => Err(CUT_SHORT.into()),
        Err(error) => Err(error.to_string()),
    }
}
