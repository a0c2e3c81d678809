//! Reading numbers and records from bytes that may end too early.

use std::io::Read;

use crate::formats::limits::MAX_BYTES;
use crate::formats::tracer::Xy;

pub(super) const CUT_SHORT: &str = "the file ends here";

pub(super) fn array_at<const N: usize>(bytes: &[u8], at: usize) -> Option<[u8; N]> {
    bytes.get(at..)?.first_chunk().copied()
}

/// Four bytes, the least first.
pub(super) fn count_at(bytes: &[u8], at: usize) -> Option<usize> {
    array_at(bytes, at).map(|count| u32::from_le_bytes(count) as usize)
}

pub(super) fn points(bytes: &[u8]) -> Vec<Xy> {
    let (numbers, _) = bytes.as_chunks::<8>();
    numbers.as_chunks::<2>().0.iter().map(|pair| pair.map(f64::from_le_bytes)).collect()
}

/// Replaces `record`. It grows only as bytes come, whatever `length` claims.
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
