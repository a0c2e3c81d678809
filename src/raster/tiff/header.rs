//! Reads the header of a TIFF: a chain of directories (IFDs), each with the tags of one image.

use std::collections::HashSet;

use tiff_reader::header::TiffHeader;
use tiff_reader::ifd::parse_ifd_at_with_budgets;
use tiff_reader::source::TiffSource;
use tiff_reader::{ByteOrder, Ifd, ParseBudgets, TiffError};

use crate::guard::guarded;
use crate::io::{IoError, SharedBytes};
use crate::raster::blocks::BlockError;
use crate::raster::error::ImageFileError;

const MAX_HEADER_BYTES: usize = 64 << 20;
/// An image has a few dozen overviews and masks at most.
const MAX_DIRECTORIES: usize = 256;
/// The length of the signature and the first offset in a BigTIFF.
const START_BYTES: u64 = 16;

/// The bytes of a TIFF, wherever they are.
#[derive(Clone)]
pub(super) struct File {
    pub bytes: SharedBytes,
    pub is_big_endian: bool,
}

/// Yields the directories of a file. Each is read only when it is asked for, and an error ends the
/// chain.
pub(super) struct Directories {
    pub file: File,
    header: TiffHeader,
    /// The offset of the next directory, or 0 at the end of the chain.
    next: u64,
    visited: HashSet<u64>,
    /// How many more bytes the values of tags may take.
    budget: usize,
}

impl Directories {
    pub fn new(bytes: SharedBytes) -> Result<Self, ImageFileError> {
        let start = bytes.read_up_to(0, START_BYTES).map_err(|error| opening_error(wrap(error)))?;
        let header = TiffHeader::parse(&start).map_err(opening_error)?;
        Ok(Self {
            file: File { bytes, is_big_endian: header.byte_order == ByteOrder::BigEndian },
            next: header.first_ifd_offset,
            header,
            visited: HashSet::new(),
            budget: MAX_HEADER_BYTES,
        })
    }

    fn read(&mut self, offset: u64) -> Result<Ifd, TiffError> {
        let budgets = ParseBudgets {
            max_tag_value_bytes: self.budget,
            max_metadata_value_bytes: self.budget,
            ..ParseBudgets::default()
        };
        let ifd = parse_ifd_at_with_budgets(&self.file, &self.header, offset, budgets)?;
        let used = ifd.tags().iter().map(|tag| tag.value.encoded_len()).sum();
        self.budget = self.budget.saturating_sub(used);
        // A directory holds the count of its entries, the entries, and the offset of the next one.
        let [count_bytes, entry_bytes, offset_bytes] =
            if self.header.is_bigtiff() { [8, 20, 8] } else { [2, 12, 4] };
        let entries = self.file.number_at(offset, count_bytes)?;
        let end = offset + count_bytes + entries.saturating_mul(entry_bytes);
        self.next = self.file.number_at(end, offset_bytes)?;
        Ok(ifd)
    }
}

impl Iterator for Directories {
    type Item = Result<Ifd, ImageFileError>;

    fn next(&mut self) -> Option<Self::Item> {
        let offset = std::mem::take(&mut self.next);
        if offset == 0 || !self.visited.insert(offset) {
            return None;
        }
        if self.visited.len() > MAX_DIRECTORIES {
            return Some(Err(ImageFileError::UnreadableTiff));
        }
        let ifd = guarded(|| self.read(offset).map_err(opening_error));
        Some(ifd.unwrap_or(Err(ImageFileError::UnreadableTiff)))
    }
}

impl File {
    /// Reads an unsigned number of `length` bytes.
    fn number_at(&self, offset: u64, length: u64) -> Result<u64, TiffError> {
        let mut bytes = self.read_exact_at(offset, length as usize)?;
        if !self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }
}

impl TiffSource for File {
    fn len(&self) -> u64 {
        self.bytes.length()
    }

    fn read_exact_at(&self, offset: u64, length: usize) -> Result<Vec<u8>, TiffError> {
        // A damaged header may claim any length, so that is checked before anything is allocated.
        if offset.saturating_add(length as u64) > self.len() {
            return Err(TiffError::Truncated {
                offset,
                needed: length as u64,
                available: self.len().saturating_sub(offset),
            });
        }
        self.bytes.read_up_to(offset, length as u64).map_err(wrap)
    }
}

/// Wraps an `IoError` so that it can be recovered after passing through the TIFF reader.
fn wrap(error: IoError) -> TiffError {
    TiffError::Io(error.into(), "the file".into())
}

fn opening_error(error: TiffError) -> ImageFileError {
    if let TiffError::Io(cause, _) = &error
        && let Some(failure) = IoError::inside(cause).and_then(as_block_error)
    {
        return ImageFileError::Header(failure);
    }
    ImageFileError::DamagedTiff(error)
}

/// Recognises the errors that are not damage to the file, such as a failed download or a range that
/// is not cached. Returns `None` for a file that ends too soon.
pub(super) fn as_block_error(error: &IoError) -> Option<BlockError> {
    match error {
        IoError::Offline => Some(BlockError::Remote),
        IoError::System(error) if error.raw_os_error().is_none() => None,
        other => Some(BlockError::FetchError(other.clone().into_fetch_error())),
    }
}
