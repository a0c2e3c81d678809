//! Decompresses gzip, zlib, deflate, zstd and Brotli. The output size is limited, so that a small
//! malicious file cannot exhaust memory.

use std::borrow::Cow;
use std::io::Read;

use flate2::read::{DeflateDecoder, GzDecoder, ZlibDecoder};

use super::fetch_error::FetchError;

/// Real tiles and PMTiles directories decompress to a few megabytes at most.
const MAX_UNPACKED_BYTES: u64 = 32 << 20;
const BROTLI_BUFFER_BYTES: usize = 4096;

/// What a header says about the compression of some data. Only the formats that cannot be
/// recognised by their first bytes need a variant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Compression {
    /// The data is uncompressed, unless it starts with the signature of gzip, zlib or zstd.
    Unstated,
    Brotli,
    /// HTTP's "deflate", which is zlib, though some servers leave its wrapper off.
    Deflate,
}

/// Decompresses `bytes`, or borrows them if they are not compressed. Up to two layers are removed,
/// because servers often compress a file that was already stored compressed.
pub(crate) fn unpack(bytes: &[u8], packing: Compression) -> Result<Cow<'_, [u8]>, FetchError> {
    let Some(once) = unpack_once(bytes, packing)? else { return Ok(bytes.into()) };
    Ok(unpack_once(&once, Compression::Unstated)?.unwrap_or(once).into())
}

/// Removes one layer of compression. Returns `None` if the data is not compressed.
fn unpack_once(bytes: &[u8], packing: Compression) -> Result<Option<Vec<u8>>, FetchError> {
    let damaged = || FetchError::Damaged("damaged compressed data".into());
    let reader: Box<dyn Read> = match (bytes, packing) {
        ([], _) => return Ok(None),
        (_, Compression::Brotli) => {
            Box::new(brotli_decompressor::Decompressor::new(bytes, BROTLI_BUFFER_BYTES))
        }
        ([0x1f, 0x8b, ..], _) => Box::new(GzDecoder::new(bytes)),
        ([0x28, 0xb5, 0x2f, 0xfd, ..], _) => {
            Box::new(ruzstd::decoding::StreamingDecoder::new(bytes).map_err(|_| damaged())?)
        }
        (&[method, flags, ..], _) if is_zlib(method, flags) => Box::new(ZlibDecoder::new(bytes)),
        (_, Compression::Deflate) => Box::new(DeflateDecoder::new(bytes)),
        (_, Compression::Unstated) => return Ok(None),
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

/// Whether two bytes are a zlib header (RFC 1950) without a preset dictionary. A valid header, read
/// as a 16-bit number, is a multiple of 31.
fn is_zlib(method: u8, flags: u8) -> bool {
    const DEFLATE_WITH_32_KB_WINDOW: u8 = 0x78;
    const PRESET_DICTIONARY: u8 = 0x20;
    method == DEFLATE_WITH_32_KB_WINDOW
        && flags & PRESET_DICTIONARY == 0
        && u16::from_be_bytes([method, flags]).is_multiple_of(31)
}
