//! The container format that the gazetteer's files share, and a reader for the numbers in its
//! blocks.
//!
//! The files are compiled in and the tests read every block, so nothing here reports
//! errors: what is missing reads as empty or as zero.

use brotli_decompressor::BrotliDecompress;

/// A file that starts with a table of little-endian `u32` offsets, followed by Brotli streams.
pub(super) struct Archive(pub &'static [u8]);

impl Archive {
    /// The decompressed bytes of a block.
    pub fn block(&self, number: usize) -> Vec<u8> {
        let unpacked = || {
            let mut packed = self.0.get(self.offset(number)?..self.offset(number + 1)?)?;
            let mut bytes = Vec::with_capacity(3 * packed.len());
            BrotliDecompress(&mut packed, &mut bytes).ok()?;
            Some(bytes)
        };
        unpacked().unwrap_or_default()
    }

    /// A block that holds UTF-8 text.
    pub fn text(&self, number: usize) -> String {
        String::from_utf8(self.block(number)).unwrap_or_default()
    }

    fn offset(&self, number: usize) -> Option<usize> {
        Some(u32::from_le_bytes(*self.0.get(4 * number..)?.first_chunk()?) as usize)
    }
}

/// A cursor that holds the unread part of a block.
#[derive(Clone)]
pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn bytes(&mut self, count: usize) -> &'a [u8] {
        self.0.split_off(..count).unwrap_or_default()
    }

    /// Reads a varint: seven bits in each byte, lowest first, with the top bit set if more follow.
    pub fn unsigned(&mut self) -> usize {
        // Most numbers fit into one byte.
        if let [byte @ ..0x80, rest @ ..] = self.0 {
            self.0 = rest;
            return usize::from(*byte);
        }
        let mut value = 0;
        for shift in (0..32).step_by(7) {
            let byte = self.0.split_off_first().copied().unwrap_or(0);
            value |= usize::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                break;
            }
        }
        value
    }

    /// Reads one byte for the length of each of `count` texts, and then the texts, which end the block.
    pub fn texts(&mut self, count: usize) -> impl Iterator<Item = &'a str> + use<'a> {
        let lengths = self.bytes(count);
        let mut rest = str::from_utf8(std::mem::take(&mut self.0)).unwrap_or_default();
        lengths.iter().map(move |&length| {
            let (text, after) = rest.split_at_checked(length.into()).unwrap_or_default();
            rest = after;
            text
        })
    }

    pub fn skip_numbers(&mut self, count: usize) {
        for _ in 0..count {
            self.unsigned();
        }
    }

    /// Reads a zigzag varint, which has its sign in the lowest bit.
    pub fn signed(&mut self) -> i32 {
        let value = self.unsigned();
        (value >> 1) as i32 ^ -((value & 1) as i32)
    }

    /// Reads `count` numbers that are each stored as the difference from the one before.
    pub fn deltas(&mut self, count: usize) -> Vec<i32> {
        let mut value = 0_i32;
        let next = |_| {
            value = value.wrapping_add(self.signed());
            value
        };
        (0..count).map(next).collect()
    }
}
