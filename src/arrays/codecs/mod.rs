//! The compressions, shuffles and checksums that Zarr and HDF5 have in common.
//!
//! Each decompressor takes the most bytes that it may return, and fails if the data holds more.

mod blosc;
mod checksums;
mod compressors;
mod shuffle;

pub(super) use self::blosc::blosc;
pub(super) use self::checksums::{fletcher32, lookup3};
pub(super) use self::compressors::{bzip2, gzip, lz4_block, lzma, xz, zlib, zstd};
pub(super) use self::shuffle::{swap_bytes, unshuffle};

#[cfg(test)]
mod tests;
