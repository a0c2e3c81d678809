//! [`Pipeline`]: the codecs through which a chunk was written, and how to undo each.

use super::filters::Filter;
use crate::arrays::array::{MAX_DECODED_BYTES, checked_bytes};
use crate::arrays::chunked::indices_in;
use crate::arrays::codecs;
use crate::arrays::error::ArrayError;

/// The limit for the texts of one array.
pub(super) const MAX_TEXT_BYTES: usize = 64 << 20;
pub(super) const TOO_MUCH_TEXT: ArrayError =
    ArrayError::TooLarge { what: "an array of texts", limit: MAX_TEXT_BYTES };
const CHECKSUM_BYTES: usize = size_of::<u32>();
/// Compressing noise adds less than a quarter to its size, and less than this for headers.
const MAX_HEADER_BYTES: usize = 4 << 10;

pub(super) type Decompressor = fn(&[u8], usize) -> Result<Vec<u8>, ArrayError>;

#[derive(Clone)]
pub(super) enum Codec {
    /// The stored dimension `i` is the array's dimension `order[i]`.
    Transpose {
        order: Vec<usize>,
    },
    Filter(Filter),
    /// Booleans are stored as bits.
    PackBits,
    /// Texts are stored with their lengths.
    VariableTexts,
    SwapBytes {
        word_bytes: usize,
    },
    Shuffle {
        element_bytes: usize,
    },
    Compress(Decompressor),
    Checksum {
        compute: fn(&[u8], u32) -> u32,
        seed: u32,
        is_first: bool,
    },
}

/// A codec, with what it was given.
struct Stage {
    codec: Codec,
    shape: Vec<usize>,
    max_bytes: usize,
}

pub(super) struct Pipeline {
    /// In the order of writing.
    stages: Vec<Stage>,
    /// Without compression, a stored chunk has exactly this size.
    pub max_stored_bytes: usize,
}

pub(super) fn wrong_size() -> ArrayError {
    ArrayError::damaged("a chunk has another size than its array states")
}

impl Pipeline {
    pub fn new(
        codecs: Vec<Codec>,
        shape: &[usize],
        element_bytes: usize,
    ) -> Result<Self, ArrayError> {
        let mut max_bytes = checked_bytes(shape.iter().copied(), element_bytes, "a chunk")?;
        let mut shape = shape.to_vec();
        let mut stages = Vec::new();
        for codec in codecs {
            stages.push(Stage { codec: codec.clone(), shape: shape.clone(), max_bytes });
            match codec {
                Codec::Transpose { order } => shape = permuted(&shape, &order),
                Codec::Filter(Filter { plain, stored, .. }) => {
                    max_bytes = checked_bytes([max_bytes / plain.bytes], stored.bytes, "a chunk")?;
                }
                Codec::PackBits => max_bytes = 1 + max_bytes.div_ceil(8),
                Codec::VariableTexts => max_bytes = MAX_TEXT_BYTES,
                Codec::SwapBytes { .. } | Codec::Shuffle { .. } => {}
                Codec::Compress(_) => {
                    max_bytes =
                        (max_bytes + max_bytes / 4).min(MAX_DECODED_BYTES) + MAX_HEADER_BYTES;
                }
                Codec::Checksum { .. } => max_bytes += CHECKSUM_BYTES,
            }
        }
        Ok(Self { stages, max_stored_bytes: max_bytes })
    }

    /// Whether each element can be read where it lies.
    pub fn keeps_places(&self) -> bool {
        self.stages.iter().all(|stage| matches!(stage.codec, Codec::SwapBytes { .. }))
    }

    pub fn compresses(&self) -> bool {
        self.stages.iter().any(|stage| matches!(stage.codec, Codec::Compress(_)))
    }

    /// Gives the elements in row-major order. Texts of any length are padded to that of the longest.
    pub fn decode(&self, stored: Vec<u8>) -> Result<Vec<u8>, ArrayError> {
        self.stages.iter().rev().try_fold(stored, |bytes, stage| stage.decode(bytes))
    }
}

pub(super) fn permuted(values: &[usize], order: &[usize]) -> Vec<usize> {
    order.iter().map(|&dimension| values[dimension]).collect()
}

impl Stage {
    fn decode(&self, mut bytes: Vec<u8>) -> Result<Vec<u8>, ArrayError> {
        match self.codec {
            Codec::Transpose { ref order } => transpose_back(&bytes, &self.shape, order),
            Codec::Filter(filter) => {
                let count = bytes.len() / filter.stored.bytes;
                if count > self.max_bytes / filter.plain.bytes
                    || count * filter.stored.bytes != bytes.len()
                {
                    return Err(wrong_size());
                }
                Ok(filter.decode(bytes))
            }
            Codec::PackBits => unpack_bits(&bytes, self.max_bytes).ok_or_else(wrong_size),
            Codec::VariableTexts => pad_texts(&bytes, self.shape.iter().product()),
            Codec::SwapBytes { word_bytes } => {
                codecs::swap_bytes(&mut bytes, word_bytes);
                Ok(bytes)
            }
            Codec::Shuffle { element_bytes } => Ok(codecs::unshuffle(&bytes, element_bytes)),
            Codec::Compress(decompress) => decompress(&bytes, self.max_bytes),
            Codec::Checksum { compute, seed, is_first } => {
                let last = bytes.len().checked_sub(CHECKSUM_BYTES).ok_or_else(wrong_size)?;
                let start = if is_first { 0 } else { last };
                let stated: Vec<_> = bytes.drain(start..start + CHECKSUM_BYTES).collect();
                if stated != compute(&bytes, seed).to_le_bytes() {
                    return Err(ArrayError::damaged("a chunk does not match its checksum"));
                }
                Ok(bytes)
            }
        }
    }
}

/// `shape` is that of the result.
fn transpose_back(stored: &[u8], shape: &[usize], order: &[usize]) -> Result<Vec<u8>, ArrayError> {
    let count: usize = shape.iter().product();
    if stored.is_empty() || !stored.len().is_multiple_of(count) {
        return Err(wrong_size());
    }
    let element_bytes = stored.len() / count;
    let mut strides = vec![0; shape.len()];
    let mut stride = element_bytes;
    for &dimension in order.iter().rev() {
        strides[dimension] = stride;
        stride *= shape[dimension];
    }
    let long = shape.iter().zip(strides).filter(|&(&length, _)| length > 1);
    let (mut rows, strides): (Vec<_>, Vec<_>) =
        long.map(|(&length, stride)| (0..length, stride)).unzip();
    let (Some(columns), Some(&step)) = (rows.pop(), strides.last()) else {
        return Ok(stored.into());
    };
    let mut bytes = vec![0; stored.len()];
    for (index, row) in indices_in(&rows).zip(bytes.chunks_exact_mut(columns.len() * element_bytes))
    {
        let start: usize = index.iter().zip(&strides).map(|(own, stride)| own * stride).sum();
        // A copy of a constant size is a single instruction.
        match element_bytes {
            2 => gather(&stored[start..], step, 2, row),
            4 => gather(&stored[start..], step, 4, row),
            8 => gather(&stored[start..], step, 8, row),
            _ => gather(&stored[start..], step, element_bytes, row),
        }
    }
    Ok(bytes)
}

#[inline(always)]
fn gather(source: &[u8], step: usize, element_bytes: usize, row: &mut [u8]) {
    for (element, own) in row.chunks_exact_mut(element_bytes).zip(source.chunks(step)) {
        element.copy_from_slice(&own[..element_bytes]);
    }
}

/// The first byte says how many bits of the last are padding.
fn unpack_bits(packed: &[u8], max_count: usize) -> Option<Vec<u8>> {
    let (&padding, packed) = packed.split_first()?;
    let count =
        (packed.len() * 8).checked_sub(padding.into()).filter(|&count| count <= max_count)?;
    Some((0..count).map(|place| packed[place / 8] >> (7 - place % 8) & 1).collect())
}

/// The number of texts comes first, and each text follows its length.
fn pad_texts(mut stored: &[u8], count: usize) -> Result<Vec<u8>, ArrayError> {
    let take_number = |rest: &mut &[u8]| {
        Some(u32::from_le_bytes(rest.split_off(..size_of::<u32>())?.try_into().ok()?) as usize)
    };
    if take_number(&mut stored) != Some(count) {
        return Err(wrong_size());
    }
    let texts = (0..count).map(|_| {
        let length = take_number(&mut stored)?;
        stored.split_off(..length)
    });
    let texts: Vec<_> = texts.collect::<Option<_>>().ok_or_else(wrong_size)?;
    let longest = texts.iter().map(|text| text.len()).fold(1, usize::max);
    if longest.saturating_mul(count) > MAX_TEXT_BYTES {
        return Err(TOO_MUCH_TEXT);
    }
    let mut padded = vec![0; longest * count];
    for (target, text) in padded.chunks_exact_mut(longest).zip(texts) {
        target[..text.len()].copy_from_slice(text);
    }
    Ok(padded)
}
