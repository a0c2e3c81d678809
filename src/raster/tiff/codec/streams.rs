//! The compressions that know nothing of pixels, and treat a chunk as a stream of bytes.

use std::io::Read;

use flate2::{Decompress, FlushDecompress};
use lzma_rust2::XzReader;
use weezl::decode::Configuration;
use weezl::{BitOrder, LzwStatus};

/// The strongest preset of LZMA has a dictionary of half this size.
const MAX_LZMA_KILOBYTES: u32 = 128 << 10;
const LZW_SYMBOL_BITS: u8 = 8;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::raster::tiff) enum Stream {
    PackBits,
    Lzw,
    Deflate,
    Zstd,
    Lzma,
}

impl Stream {
    /// Returns the first `limit` bytes, or fewer if the stream ends before them.
    pub fn decompress(self, data: &[u8], limit: usize) -> Option<Vec<u8>> {
        match self {
            Self::PackBits => Some(unpack_runs(data, limit)),
            Self::Lzw => decode_lzw(data, limit),
            Self::Deflate => inflate(data, limit),
            Self::Zstd => read_up_to(zstd::Decoder::with_buffer(data).ok()?.single_frame(), limit),
            Self::Lzma => {
                read_up_to(XzReader::new_mem_limit(data, false, MAX_LZMA_KILOBYTES), limit)
            }
        }
    }
}

fn read_up_to(decoder: impl Read, limit: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(limit);
    decoder.take(limit as u64).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}

fn inflate(data: &[u8], limit: usize) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(limit);
    Decompress::new(true).decompress_vec(data, &mut bytes, FlushDecompress::Finish).ok()?;
    Some(bytes)
}

fn decode_lzw(mut data: &[u8], limit: usize) -> Option<Vec<u8>> {
    // A stream starts with the code 256. Programs from before TIFF 6 wrote its lowest bit first.
    let configuration = match data {
        [0, second, ..] if second & 1 == 1 => Configuration::new(BitOrder::Lsb, LZW_SYMBOL_BITS),
        _ => Configuration::with_tiff_size_switch(BitOrder::Msb, LZW_SYMBOL_BITS),
    };
    let mut decoder = configuration.with_yield_on_full_buffer(true).build();
    let mut bytes = vec![0; limit];
    let mut length = 0;
    while length < limit {
        let step = decoder.decode_bytes(data, &mut bytes[length..]);
        data = &data[step.consumed_in..];
        length += step.consumed_out;
        let is_stuck = step.consumed_in == 0 && step.consumed_out == 0;
        if matches!(step.status.ok()?, LzwStatus::Done) || is_stuck {
            break;
        }
    }
    bytes.truncate(length);
    Some(bytes)
}

/// Each run of PackBits starts with a signed count. A negative one repeats the next byte, and any
/// other is followed by bytes to copy.
fn unpack_runs(mut data: &[u8], limit: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(limit);
    while let [count, rest @ ..] = data
        && bytes.len() < limit
    {
        let count = count.cast_signed();
        let length = (usize::from(count.unsigned_abs()) + 1).min(limit - bytes.len());
        data = match (count, rest) {
            (i8::MIN, _) => rest,
            (..0, [byte, rest @ ..]) => {
                bytes.resize(bytes.len() + length, *byte);
                rest
            }
            _ => {
                let (copied, rest) = rest.split_at(length.min(rest.len()));
                bytes.extend_from_slice(copied);
                rest
            }
        };
    }
    bytes
}
