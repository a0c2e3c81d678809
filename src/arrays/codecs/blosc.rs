//! Reads version 1 of Blosc, which cuts data into blocks, and shuffles and compresses each block.

use flate2::{Decompress, FlushDecompress, Status};

use super::compressors::decoded_by;
use super::shuffle::{unshuffle_bits_into, unshuffle_into};
use crate::arrays::error::ArrayError;

const HEADER_BYTES: usize = 16;
/// Blosc 1 writes this number. Higher ones are those of Blosc 2.
const FORMAT_VERSION: u8 = 2;

const SHUFFLES_BYTES: u8 = 0x01;
const IS_UNCOMPRESSED: u8 = 0x02;
const SHUFFLES_BITS: u8 = 0x04;
const NEVER_SPLITS: u8 = 0x10;
/// The rest of the flags is the number of the compressor.
const COMPRESSOR_SHIFT: u8 = 5;

// A block is split into one stream for each byte of an element, within these limits.
const MAX_STREAMS: usize = 16;
const MIN_STREAM_BYTES: usize = 128;

/// Returns how many bytes of the target it has filled.
type Decompressor = fn(&[u8], &mut [u8]) -> Option<usize>;
type Unshuffler = fn(&[u8], usize, &mut [u8]);

struct Frame<'a> {
    data: &'a [u8],
    flags: u8,
    element_bytes: usize,
    block_bytes: usize,
    decompress: Decompressor,
}

pub(in crate::arrays) fn blosc(data: &[u8], max_bytes: usize) -> Result<Vec<u8>, ArrayError> {
    let damaged = || ArrayError::damaged("a chunk has no valid Blosc header");
    let &[version, _, flags, element_bytes] = data.first_chunk().ok_or_else(damaged)?;
    let [length, block_bytes, stored_bytes] = [4, 8, 12].map(|offset| number_at(data, offset));
    let data = stored_bytes.and_then(|count| data.get(..count)).ok_or_else(damaged)?;
    let length = length.filter(|&length| length <= max_bytes).ok_or_else(damaged)?;
    let block_bytes = block_bytes.filter(|&count| count > 0).ok_or_else(damaged)?;
    if version > FORMAT_VERSION {
        return Err(ArrayError::unsupported("version 2 of Blosc"));
    }
    if flags & IS_UNCOMPRESSED != 0 {
        return Ok(data.get(HEADER_BYTES..HEADER_BYTES + length).ok_or_else(damaged)?.to_vec());
    }
    let decompress: Decompressor = match flags >> COMPRESSOR_SHIFT {
        0 => blosclz,
        1 => |stream, target| lz4_flex::block::decompress_into(stream, target).ok(),
        2 => |stream, target| snap::raw::Decoder::new().decompress(stream, target).ok(),
        3 => inflate,
        4 => |stream, target| zstd::bulk::decompress_to_buffer(stream, target).ok(),
        _ => return Err(damaged()),
    };
    if element_bytes == 0 {
        return Err(damaged());
    }
    let frame = Frame { data, flags, element_bytes: element_bytes.into(), block_bytes, decompress };
    decoded_by("Blosc", || frame.decode(length))
}

fn number_at(data: &[u8], offset: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*data.get(offset..)?.first_chunk()?) as usize)
}

impl Frame<'_> {
    fn decode(&self, length: usize) -> Option<Vec<u8>> {
        let unshuffle: Option<Unshuffler> =
            if self.flags & SHUFFLES_BYTES != 0 && self.element_bytes > 1 {
                Some(unshuffle_into)
            } else if self.flags & SHUFFLES_BITS != 0 {
                Some(unshuffle_bits_into)
            } else {
                None
            };
        let mut bytes = vec![0; length];
        let mut shuffled = Vec::new();
        for (number, block) in bytes.chunks_mut(self.block_bytes).enumerate() {
            // The offsets of the blocks follow the header.
            let start = number_at(self.data, HEADER_BYTES + number * size_of::<u32>())?;
            if let Some(unshuffle) = unshuffle {
                shuffled.resize(block.len(), 0);
                self.decompress_block(start, &mut shuffled)?;
                unshuffle(&shuffled, self.element_bytes, block);
            } else {
                self.decompress_block(start, block)?;
            }
        }
        Some(bytes)
    }

    fn decompress_block(&self, start: usize, block: &mut [u8]) -> Option<()> {
        let is_split = self.flags & NEVER_SPLITS == 0
            && self.element_bytes <= MAX_STREAMS
            && block.len() / self.element_bytes >= MIN_STREAM_BYTES
            && block.len() == self.block_bytes;
        let stream_bytes = if is_split { block.len() / self.element_bytes } else { block.len() };
        let mut rest = self.data.get(start..)?;
        for target in block.chunks_mut(stream_bytes) {
            let stored_bytes = number_at(rest.split_off(..size_of::<u32>())?, 0)?;
            let stream = rest.split_off(..stored_bytes)?;
            // A stream that would not have shrunk is stored as it is.
            if stream.len() == target.len() {
                target.copy_from_slice(stream);
            } else if (self.decompress)(stream, target)? != target.len() {
                return None;
            }
        }
        Some(())
    }
}

fn inflate(stream: &[u8], target: &mut [u8]) -> Option<usize> {
    let mut decoder = Decompress::new(true);
    let status = decoder.decompress(stream, target, FlushDecompress::Finish).ok()?;
    (status == Status::StreamEnd).then_some(decoder.total_out() as usize)
}

/// Blosc's own compressor, which descends from FastLZ. The top three bits of a control byte are zero
/// before bytes to copy, and otherwise give the length of a repeat of earlier output.
fn blosclz(mut stream: &[u8], target: &mut [u8]) -> Option<usize> {
    const LOW_BITS: usize = 0x1f;
    const LONG_REPEAT: usize = 7;
    const FAR_DISTANCE: usize = 0x1fff;
    let next = |stream: &mut &[u8]| stream.split_off_first().map(|&byte| usize::from(byte));
    let mut filled = 0;
    let mut control = next(&mut stream)? & LOW_BITS;
    loop {
        let mut length = control >> LOW_BITS.count_ones();
        if length == 0 {
            let copied = stream.split_off(..=control)?;
            target.get_mut(filled..filled + copied.len())?.copy_from_slice(copied);
            filled += copied.len();
        } else {
            let mut goes_on = length == LONG_REPEAT;
            while goes_on {
                let more = next(&mut stream)?;
                length += more;
                goes_on = more == usize::from(u8::MAX);
            }
            let mut distance = (control & LOW_BITS) << 8 | next(&mut stream)?;
            if distance == FAR_DISTANCE {
                distance += next(&mut stream)? << 8 | next(&mut stream)?;
            }
            let source = filled.checked_sub(distance + 1)?;
            let end = Some(filled + length + 2).filter(|&end| end <= target.len())?;
            // A repeat may overlap itself, so each copy can be twice as long as the one before.
            while filled < end {
                let count = (filled - source).min(end - filled);
                target.copy_within(source..source + count, filled);
                filled += count;
            }
        }
        let Some(following) = next(&mut stream) else { return Some(filled) };
        control = following;
    }
}
