//! Decompresses a page. Doing that here rather than in the `parquet` crate enforces the size limits,
//! and avoids the C library that the crate would need for zstd.

use std::io::Read;

use bytes::Bytes;
use parquet::basic::Compression;

use crate::formats::gis::parquet::error::GroupFault;
use crate::formats::limits::{Budget, MAX_BYTES};

/// These codecs cannot compress better than this, so a page that claims to is damaged.
const MAX_SNAPPY_RATIO: usize = 32;
const MAX_LZ4_RATIO: usize = 256;
/// Room is made in advance for at most this many bytes, because the stated size may be false.
const MAX_RESERVED_BYTES: usize = 16 << 20;
const BROTLI_BUFFER_BYTES: usize = 4096;

/// `stated_bytes` is the size that the page's header claims for the result.
pub(super) fn decompress(
    stored: Bytes,
    compression: Compression,
    stated_bytes: usize,
    budget: &Budget,
) -> Result<Bytes, GroupFault> {
    let check = |length: usize| match length as u64 {
        length if length > budget.left() => Err(budget.exceeded().into()),
        length if length > MAX_BYTES => Err(GroupFault::TooLarge),
        _ => Ok(()),
    };
    let buffer_for = |length: usize, max_ratio: usize| {
        if length / max_ratio > stored.len() {
            return Err(GroupFault::Page);
        }
        check(length).map(|()| vec![0; length])
    };
    let append = |reader: &mut dyn Read, output: &mut Vec<u8>| {
        output.reserve(stated_bytes.min(MAX_RESERVED_BYTES).saturating_sub(output.len()));
        let room = budget.left().min(MAX_BYTES) + 1 - output.len() as u64;
        reader.take(room).read_to_end(output).map_err(|_| GroupFault::Page)?;
        check(output.len())
    };
    let rest = &stored[..];
    let mut output = Vec::new();
    match compression {
        Compression::UNCOMPRESSED => return Ok(stored),
        _ if rest.is_empty() => {}
        Compression::SNAPPY => {
            let length = snap::raw::decompress_len(rest).map_err(|_| GroupFault::Page)?;
            output = buffer_for(length, MAX_SNAPPY_RATIO)?;
            snap::raw::Decoder::new()
                .decompress(rest, &mut output)
                .map_err(|_| GroupFault::Page)?;
        }
        Compression::LZ4_RAW => {
            output = buffer_for(stated_bytes, MAX_LZ4_RATIO)?;
            lz4_block(rest, &mut output).ok_or(GroupFault::Page)?;
        }
        // The format never said how this codec is framed, so writers differ.
        Compression::LZ4 => {
            output = buffer_for(stated_bytes, MAX_LZ4_RATIO)?;
            hadoop_blocks(rest, &mut output)
                .or_else(|| lz4_block(rest, &mut output))
                .or_else(|| lz4_flex::frame::FrameDecoder::new(rest).read_exact(&mut output).ok())
                .ok_or(GroupFault::Page)?;
        }
        Compression::GZIP(_) => append(&mut flate2::read::MultiGzDecoder::new(rest), &mut output)?,
        Compression::BROTLI(_) => {
            let mut reader = brotli_decompressor::Decompressor::new(rest, BROTLI_BUFFER_BYTES);
            append(&mut reader, &mut output)?;
        }
        Compression::ZSTD(_) => {
            let mut frames = zstd::Decoder::with_buffer(rest).map_err(|_| GroupFault::Page)?;
            append(&mut frames, &mut output)?;
        }
        Compression::LZO => return Err(GroupFault::Lzo),
    }
    Ok(output.into())
}

/// Decompresses a block that must fill `output` exactly.
fn lz4_block(block: &[u8], output: &mut [u8]) -> Option<()> {
    let length = lz4_flex::block::decompress_into(block, output).ok()?;
    (length == output.len()).then_some(())
}

/// Hadoop writes the decompressed size of each piece, and then the piece as one or more blocks, each
/// after its stored size.
fn hadoop_blocks(mut rest: &[u8], mut output: &mut [u8]) -> Option<()> {
    let take_size =
        |rest: &mut &[u8]| Some(u32::from_be_bytes(rest.split_off(..4)?.try_into().ok()?) as usize);
    while !rest.is_empty() {
        let mut piece = output.split_off_mut(..take_size(&mut rest)?)?;
        loop {
            let stored_bytes = take_size(&mut rest)?;
            let block = rest.split_off(..stored_bytes)?;
            let length = lz4_flex::block::decompress_into(block, piece).ok()?;
            piece.split_off_mut(..length)?;
            if piece.is_empty() {
                break;
            }
        }
    }
    output.is_empty().then_some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// By LZ4's block format: the letters "ab", a match that repeats them for 12 more, and "cdefg".
    const BLOCK: &[u8] = b"\x28ab\x02\x00\x50cdefg";
    const TEXT: &[u8] = b"abababababababcdefg";

    fn lz4(stored: &[u8], stated_bytes: usize) -> Option<Bytes> {
        let stored = Bytes::copy_from_slice(stored);
        decompress(stored, Compression::LZ4, stated_bytes, &Budget::for_file(0)).ok()
    }

    #[test]
    fn lz4_is_read_bare_and_in_each_of_hadoops_framings() {
        let twice = TEXT.repeat(2);
        let block = [&[0, 0, 0, 11], BLOCK].concat();
        let two_pieces = [&[0, 0, 0, 19], &block[..]].concat().repeat(2);
        let piece_of_two_blocks = [&[0, 0, 0, 38], &block[..], &block[..]].concat();
        assert_eq!(lz4(BLOCK, 19).unwrap(), TEXT);
        assert_eq!(lz4(&two_pieces, 38).unwrap(), twice);
        assert_eq!(lz4(&piece_of_two_blocks, 38).unwrap(), twice);
    }

    #[test]
    fn a_false_size_is_damage() {
        for stated_bytes in [18, 20, 100 << 20] {
            assert_eq!(lz4(BLOCK, stated_bytes), None);
        }
    }
}
