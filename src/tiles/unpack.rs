//! Decompression that stops at a limit.

use std::borrow::Cow;
use std::io::Read;

use crate::net::Trouble;

/// Real tiles and directories unpack to a few megabytes.
const MAX_UNPACKED_BYTES: u64 = 32 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Packing {
    /// Plain, unless the bytes start like gzip or zstd.
    Unstated,
    Brotli,
}

pub(super) fn unpack(bytes: &[u8], packing: Packing) -> Result<Cow<'_, [u8]>, Trouble> {
    let damaged = || Trouble::Damaged("damaged compressed data".into());
    let reader: Box<dyn Read> = match bytes {
        _ if packing == Packing::Brotli => {
            Box::new(brotli_decompressor::Decompressor::new(bytes, 4096))
        }
        [0x1f, 0x8b, ..] => Box::new(flate2::read::GzDecoder::new(bytes)),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            Box::new(ruzstd::decoding::StreamingDecoder::new(bytes).map_err(|_| damaged())?)
        }
        _ => return Ok(bytes.into()),
    };
    let mut unpacked = Vec::new();
    match reader.take(MAX_UNPACKED_BYTES + 1).read_to_end(&mut unpacked) {
        Ok(count) if count as u64 <= MAX_UNPACKED_BYTES => Ok(unpacked.into()),
        Ok(_) => Err(Trouble::Damaged(format!(
            "data that unpacks to over {} MB",
            MAX_UNPACKED_BYTES >> 20
        ))),
        Err(_) => Err(damaged()),
    }
}
