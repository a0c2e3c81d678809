//! The compressions that other crates undo.

use std::io::Read;

use flate2::bufread::{MultiGzDecoder, ZlibDecoder};
use lzma_rust2::{LzmaReader, XzReader};

use crate::arrays::error::ArrayError;
use crate::guard::guarded;

// No data expands by more than these factors, so a small chunk never reserves much memory.
const MAX_DEFLATE_RATIO: usize = 1032;
const MAX_LZ4_RATIO: usize = 255;
const MAX_ZSTD_RATIO: usize = 32 << 10;
/// The strongest preset of LZMA has a dictionary of half this size.
const MAX_LZMA_KILOBYTES: u32 = 128 << 10;

/// Runs a decoder, which gives `None` for damaged data.
pub(super) fn decoded_by(
    codec: &str,
    decode: impl FnOnce() -> Option<Vec<u8>>,
) -> Result<Vec<u8>, ArrayError> {
    let damaged = || ArrayError::damaged(format!("a chunk cannot be decompressed with {codec}"));
    guarded(decode).flatten().ok_or_else(damaged)
}

fn room_for(data: &[u8], max_ratio: usize, max_bytes: usize) -> usize {
    data.len().saturating_mul(max_ratio).min(max_bytes)
}

fn read_all(decoder: impl Read, data: &[u8], max_bytes: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(room_for(data, MAX_DEFLATE_RATIO, max_bytes));
    decoder.take((max_bytes as u64).saturating_add(1)).read_to_end(&mut bytes).ok()?;
    (bytes.len() <= max_bytes).then_some(bytes)
}

pub(in crate::arrays) fn zlib(data: &[u8], max_bytes: usize) -> Result<Vec<u8>, ArrayError> {
    decoded_by("zlib", || read_all(ZlibDecoder::new(data), data, max_bytes))
}

pub(in crate::arrays) fn gzip(data: &[u8], max_bytes: usize) -> Result<Vec<u8>, ArrayError> {
    decoded_by("gzip", || read_all(MultiGzDecoder::new(data), data, max_bytes))
}

pub(in crate::arrays) fn bzip2(data: &[u8], max_bytes: usize) -> Result<Vec<u8>, ArrayError> {
    decoded_by("bzip2", || read_all(bzip2::bufread::MultiBzDecoder::new(data), data, max_bytes))
}

pub(in crate::arrays) fn xz(data: &[u8], max_bytes: usize) -> Result<Vec<u8>, ArrayError> {
    decoded_by("xz", || {
        read_all(XzReader::new_mem_limit(data, true, MAX_LZMA_KILOBYTES), data, max_bytes)
    })
}

/// The container that LZMA had before xz.
pub(in crate::arrays) fn lzma(data: &[u8], max_bytes: usize) -> Result<Vec<u8>, ArrayError> {
    decoded_by("LZMA", || {
        read_all(LzmaReader::new_mem_limit(data, MAX_LZMA_KILOBYTES, None).ok()?, data, max_bytes)
    })
}

pub(in crate::arrays) fn zstd(data: &[u8], max_bytes: usize) -> Result<Vec<u8>, ArrayError> {
    decoded_by("zstd", || {
        zstd::bulk::decompress(data, room_for(data, MAX_ZSTD_RATIO, max_bytes)).ok()
    })
}

/// One block of LZ4, without a size or a frame around it.
pub(in crate::arrays) fn lz4_block(data: &[u8], max_bytes: usize) -> Result<Vec<u8>, ArrayError> {
    decoded_by("LZ4", || {
        let mut bytes = vec![0; room_for(data, MAX_LZ4_RATIO, max_bytes)];
        let length = lz4_flex::block::decompress_into(data, &mut bytes).ok()?;
        bytes.truncate(length);
        Some(bytes)
    })
}
