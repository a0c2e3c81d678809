//! Decompression that stops at a limit.

use std::borrow::Cow;
use std::io::Read;

use flate2::read::{DeflateDecoder, GzDecoder, ZlibDecoder};

use super::FetchError;

/// Real tiles and directories unpack to a few megabytes.
const MAX_UNPACKED_BYTES: u64 = 32 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Packing {
    /// Plain, unless the bytes start like gzip, zlib or zstd.
    Unstated,
    Brotli,
    /// HTTP's "deflate", which is zlib, though some servers leave its wrapper off.
    Deflate,
}

/// Servers often pack what was stored packed.
pub(crate) fn unpack(bytes: &[u8], packing: Packing) -> Result<Cow<'_, [u8]>, FetchError> {
    let Some(once) = unpack_once(bytes, packing)? else { return Ok(bytes.into()) };
    Ok(unpack_once(&once, Packing::Unstated)?.unwrap_or(once).into())
}

fn unpack_once(bytes: &[u8], packing: Packing) -> Result<Option<Vec<u8>>, FetchError> {
    let damaged = || FetchError::Damaged("damaged compressed data".into());
    let reader: Box<dyn Read> = match (bytes, packing) {
        ([], _) => return Ok(None),
        (_, Packing::Brotli) => Box::new(brotli_decompressor::Decompressor::new(bytes, 4096)),
        ([0x1f, 0x8b, ..], _) => Box::new(GzDecoder::new(bytes)),
        ([0x28, 0xb5, 0x2f, 0xfd, ..], _) => {
            Box::new(ruzstd::decoding::StreamingDecoder::new(bytes).map_err(|_| damaged())?)
        }
        (&[method, flags, ..], _) if is_zlib(method, flags) => Box::new(ZlibDecoder::new(bytes)),
        (_, Packing::Deflate) => Box::new(DeflateDecoder::new(bytes)),
        (_, Packing::Unstated) => return Ok(None),
    };
    let mut unpacked = Vec::new();
    match reader.take(MAX_UNPACKED_BYTES + 1).read_to_end(&mut unpacked) {
        Ok(count) if count as u64 <= MAX_UNPACKED_BYTES => Ok(Some(unpacked)),
        Ok(_) => Err(FetchError::Damaged(format!(
            "data that unpacks to over {} MB",
            MAX_UNPACKED_BYTES >> 20
        ))),
        Err(_) => Err(damaged()),
    }
}

/// With the usual window of 32 KB. The two bytes together are a multiple of 31.
fn is_zlib(method: u8, flags: u8) -> bool {
    method == 0x78 && flags & 0x20 == 0 && u16::from_be_bytes([method, flags]).is_multiple_of(31)
}
