//! [`Pipeline`]: undoes the filters through which the chunks of a dataset were written.

use hdf5_reader::filters::{nbit, scaleoffset, szip};
use hdf5_reader::io::Cursor;
use hdf5_reader::messages::filter_pipeline::{self, FilterDescription};

use super::file::{File, parsed};
use crate::arrays::{ArrayError, codecs};

/// Takes the encoded bytes, the filter's parameters, and the most bytes that it may return.
type Decoder = fn(&[u8], &[u32], usize) -> Result<Vec<u8>, ArrayError>;

/// The numbers are those that the HDF Group has registered.
fn decoder_of(filter: &FilterDescription) -> Result<Decoder, ArrayError> {
    let refused = |name: &str| Err(ArrayError::unsupported(format!("the {name} filter")));
    Ok(match filter.id {
        1 => |bytes, _, max| codecs::zlib(bytes, max),
        2 => |bytes, parameters, _| match parameters {
            &[size, ..] if size > 0 => Ok(codecs::unshuffle(bytes, size as usize)),
            _ => Err(ArrayError::damaged("its shuffle filter states no size")),
        },
        3 => |bytes, _, _| without_fletcher32(bytes),
        4 => |bytes, own, max| parsed(|| szip::decompress_with_limit(bytes, own, max)),
        5 => |bytes, own, max| parsed(|| nbit::decompress_with_limit(bytes, own, max)),
        6 => |bytes, own, max| parsed(|| scaleoffset::decompress_with_limit(bytes, own, max)),
        307 => |bytes, _, max| codecs::bzip2(bytes, max),
        32000 => |bytes, _, max| lzf(bytes, max).ok_or_else(|| invalid("LZF")),
        32001 => |bytes, _, max| codecs::blosc(bytes, max),
        32004 => |bytes, _, max| lz4(bytes, max).ok_or_else(|| invalid("LZ4")),
        32015 => |bytes, _, max| codecs::zstd(bytes, max),
        32008 => return refused("bitshuffle"),
        32013 => return refused("zfp"),
        32017 => return refused("SZ"),
        32024 => return refused("SZ3"),
        32026 => return refused("blosc2"),
        id => {
            let name = filter.name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
            return Err(ArrayError::unsupported(format!("the HDF5 filter {id}{name}")));
        }
    })
}

fn invalid(name: &str) -> ArrayError {
    ArrayError::damaged(format!("a chunk is not valid {name}"))
}

/// The filters in the order in which they were applied, each with its parameters.
pub(super) struct Pipeline(Vec<(Decoder, Vec<u32>)>);

impl Pipeline {
    pub fn read(file: &File, message: Option<&[u8]>) -> Result<Self, ArrayError> {
        let Some(message) = message else { return Ok(Self(Vec::new())) };
        let filters = file.message(message, filter_pipeline::parse)?.filters;
        let stages = filters.into_iter().map(|own| Ok((decoder_of(&own)?, own.client_data)));
        stages.collect::<Result<_, _>>().map(Self)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// No series of filters makes a chunk larger than this, even if its values are noise.
    pub fn max_encoded_bytes(chunk_bytes: usize) -> usize {
        2 * chunk_bytes + 1024
    }

    /// Each bit of `skipped` stands for a filter that was not applied.
    pub fn decode(
        &self,
        mut bytes: Vec<u8>,
        skipped: u32,
        chunk_bytes: usize,
    ) -> Result<Vec<u8>, ArrayError> {
        for (number, (decode, parameters)) in self.0.iter().enumerate().rev() {
            if skipped.unbounded_shr(number as u32) & 1 == 0 {
                bytes = decode(&bytes, parameters, Self::max_encoded_bytes(chunk_bytes))?;
            }
        }
        if bytes.len() != chunk_bytes {
            return Err(ArrayError::damaged("a chunk has another size than its array states"));
        }
        Ok(bytes)
    }
}

fn without_fletcher32(bytes: &[u8]) -> Result<Vec<u8>, ArrayError> {
    match bytes.split_last_chunk() {
        Some((content, &stated)) if codecs::fletcher32(content) == u32::from_le_bytes(stated) => {
            Ok(content.to_vec())
        }
        _ => Err(ArrayError::damaged("a chunk does not match its checksum")),
    }
}

/// The filter puts the total size and the size of a block first, and then each block after its
/// stored size. A block that did not shrink is stored as it is.
fn lz4(bytes: &[u8], max_bytes: usize) -> Option<Vec<u8>> {
    let mut cursor = Cursor::new(bytes);
    let total_bytes = cursor.read_u64_be().ok().filter(|&total| total <= max_bytes as u64)?;
    let block_bytes = cursor.read_u32_be().ok().filter(|&block| block > 0)?;
    let mut decoded = vec![0; total_bytes as usize];
    for block in decoded.chunks_mut(block_bytes as usize) {
        let stored_bytes = cursor.read_u32_be().ok()?;
        let stored = cursor.read_bytes(stored_bytes as usize).ok()?;
        if stored.len() == block.len() {
            block.copy_from_slice(stored);
        } else if lz4_flex::block::decompress_into(stored, block).ok()? != block.len() {
            return None;
        }
    }
    Some(decoded)
}

/// Each item is a run of literal bytes, or a length and a distance back to bytes that repeat.
fn lzf(mut bytes: &[u8], max_bytes: usize) -> Option<Vec<u8>> {
    const LONG_MATCH: usize = 7;
    let mut decoded = Vec::new();
    while let Some(&control) = bytes.split_off_first() {
        let mut length = usize::from(control >> 5);
        let low_bits = usize::from(control & 0x1f);
        if length == 0 {
            decoded.extend_from_slice(bytes.split_off(..=low_bits)?);
        } else {
            if length == LONG_MATCH {
                length += usize::from(*bytes.split_off_first()?);
            }
            let distance = (low_bits << 8 | usize::from(*bytes.split_off_first()?)) + 1;
            let start = decoded.len().checked_sub(distance)?;
            for index in start..start + length + 2 {
                decoded.push(decoded[index]);
            }
        }
        if decoded.len() > max_bytes {
            return None;
        }
    }
    Some(decoded)
}
