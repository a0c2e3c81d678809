//! Wraps bytes in the containers that mapglass unpacks.

use std::io::{Cursor, Write};

use flate2::write::GzEncoder;
use zip::CompressionMethod;
use zip::write::{SimpleFileOptions, ZipWriter};

/// The most that one stored block of Brotli can hold with the shortest header.
const BLOCK_BYTES: usize = 1 << 16;

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Wraps bytes as Brotli without compressing them: stored meta-blocks and an empty last one, by RFC
/// 7932, section 9.2.
pub fn brotli(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    for block in bytes.chunks(BLOCK_BYTES) {
        let header = (block.len() as u32 - 1) << 3 | 1 << 19;
        // The stream starts with one bit for the size of the window.
        let header = if packed.is_empty() { header << 1 } else { header };
        packed.extend(&header.to_le_bytes()[..3]);
        packed.extend(block);
    }
    [&packed[..], &[3]].concat()
}

/// Wraps bytes as Zstandard without compressing them: frames of one raw block in a window of 128
/// KB, by RFC 8878, section 3.1.1.
pub fn zstd(bytes: &[u8]) -> Vec<u8> {
    let frame = |block: &[u8]| {
        let header = ((block.len() as u32) << 3 | 1).to_le_bytes();
        [&[0x28, 0xb5, 0x2f, 0xfd, 0, 0x38], &header[..3], block].concat()
    };
    bytes.chunks(BLOCK_BYTES).flat_map(frame).collect()
}

/// A zip archive of these files, each given by its path and its bytes.
pub fn zip(files: &[(String, Vec<u8>)], method: CompressionMethod) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in files {
        archive.start_file(path, SimpleFileOptions::default().compression_method(method)).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
