//! Decodes the adaptive entropy coding of CCSDS 121.0-B, which GRIB calls CCSDS and HDF5 calls szip.
//!
//! The `rust-aec` crate reads a bit at a time, which is too slow to play a forecast.

use super::array::checked_bytes;
use super::bits::Bits;
use super::error::ArrayError;

/// These flags have libaec's values. Its others only say how samples are laid out as bytes.
const SIGNED: u8 = 1;
pub(super) const PREPROCESSED: u8 = 8;
const RESTRICTED: u8 = 16;
const PADDED_INTERVALS: u8 = 32;

const MAX_BLOCK_SIZE: usize = 256;
const MAX_BLOCKS_PER_INTERVAL: usize = 4096;
/// A run of zero blocks with this length goes on to the end of its segment.
const REST_OF_SEGMENT: usize = 5;
const BLOCKS_PER_SEGMENT: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Coding {
    pub bits_per_sample: u32,
    pub block_size: usize,
    /// The reference sample interval, or RSI.
    pub blocks_per_interval: usize,
    pub flags: u8,
}

fn damaged() -> ArrayError {
    ArrayError::damaged("its CCSDS (szip) data cannot be decoded")
}

impl Coding {
    /// The first `count` samples. Signed ones are not extended beyond `bits_per_sample`.
    pub fn decode(self, input: &[u8], count: usize) -> Result<Vec<u32>, ArrayError> {
        let is_valid = (1..=32).contains(&self.bits_per_sample)
            && (2..=MAX_BLOCK_SIZE).contains(&self.block_size)
            && self.block_size.is_multiple_of(2)
            && (1..=MAX_BLOCKS_PER_INTERVAL).contains(&self.blocks_per_interval);
        if !is_valid {
            return Err(damaged());
        }
        checked_bytes([count], size_of::<u32>(), "a chunk")?;
        let mut bits = Bits::new(input);
        let mut samples = Vec::with_capacity(count.min(8 * input.len()) + self.block_size);
        while samples.len() < count {
            let start = samples.len();
            let end = count.min(start + self.block_size * self.blocks_per_interval);
            while samples.len() < end {
                self.read_block(&mut bits, &mut samples, start)?;
            }
            if self.has(PREPROCESSED) {
                self.undo_prediction(&mut samples[start..end]);
            }
            if self.has(PADDED_INTERVALS) {
                bits.skip_to_byte();
            }
        }
        samples.truncate(count);
        Ok(samples)
    }

    fn has(self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    /// The width of the number that tells how a block is coded.
    fn option_bits(self) -> u32 {
        match self.bits_per_sample {
            ..=2 if self.has(RESTRICTED) => 1,
            ..=4 if self.has(RESTRICTED) => 2,
            ..=8 => 3,
            9..=16 => 4,
            _ => 5,
        }
    }

    /// Appends a block, or a run of zero blocks, to the interval that begins at `start`.
    fn read_block(
        self,
        bits: &mut Bits,
        samples: &mut Vec<u32>,
        start: usize,
    ) -> Result<(), ArrayError> {
        let option = bits.read(self.option_bits());
        let is_paired = option == 0 && bits.read(1) == 1;
        let block_start = samples.len();
        let block_end = block_start + self.block_size;
        if block_start == start && self.has(PREPROCESSED) {
            samples.push(bits.read(self.bits_per_sample));
        }
        let first = samples.len();
        samples.resize(block_end, 0);
        let block = &mut samples[first..];
        if is_paired {
            read_pairs(bits, block);
        } else if option == 0 {
            let done = (block_start - start) / self.block_size;
            let blocks = self.zero_blocks(bits.read_unary(), done).ok_or_else(damaged)?;
            samples.resize(block_start + blocks * self.block_size, 0);
        } else if option == (1 << self.option_bits()) - 1 {
            block.fill_with(|| bits.read(self.bits_per_sample));
        } else {
            let low_bits = option - 1;
            block.fill_with(|| bits.read_unary() << low_bits);
            for sample in block {
                *sample |= bits.read(low_bits);
            }
        }
        if bits.is_overrun() { Err(damaged()) } else { Ok(()) }
    }

    /// The length of a run of zero blocks that follows `done` blocks of its interval.
    fn zero_blocks(self, code: u32, done: usize) -> Option<usize> {
        let left = self.blocks_per_interval - done;
        let blocks = match (code as usize).saturating_add(1) {
            REST_OF_SEGMENT => left.min(BLOCKS_PER_SEGMENT - done % BLOCKS_PER_SEGMENT),
            blocks if blocks < REST_OF_SEGMENT => blocks,
            blocks => blocks - 1,
        };
        (blocks <= left).then_some(blocks)
    }

    /// Each sample after the first is coded by its difference from the one before.
    fn undo_prediction(self, interval: &mut [u32]) {
        let max = u32::MAX >> (32 - self.bits_per_sample);
        let middle = max / 2 + 1;
        // Flipping the sign bit puts signed samples in the order of unsigned ones.
        let sign = if self.has(SIGNED) { middle } else { 0 };
        let mut last = interval[0] ^ sign;
        for sample in &mut interval[1..] {
            let code = *sample;
            let nearest_end = if last & middle == 0 { 0 } else { max };
            // Codes alternate between steps up and down, while there is room for both.
            let step = (code / 2) ^ (code % 2).wrapping_neg();
            let has_room = code.div_ceil(2) <= nearest_end ^ last;
            last = if has_room { last.wrapping_add(step) } else { nearest_end ^ code };
            *sample = last ^ sign;
        }
    }
}

/// The "second extension" codes two small samples as one number. A reference sample takes the place of
/// the first of a pair.
fn read_pairs(bits: &mut Bits, block: &mut [u32]) {
    for pair in block.rchunks_mut(2).rev() {
        let code = u64::from(bits.read_unary());
        let sum = ((8 * code + 1).isqrt() - 1) / 2;
        let second = code - sum * (sum + 1) / 2;
        pair[0] = (sum - second) as u32;
        pair[pair.len() - 1] = second as u32;
    }
}
