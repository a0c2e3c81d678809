//! [`File`]: what all objects of an HDF5 file share, and the way in for the parsers of `hdf5-reader`.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hdf5_reader::btree_v2::{BTreeV2Header, BTreeV2Record, collect_btree_v2_records_storage};
use hdf5_reader::error::Error;
use hdf5_reader::fractal_heap::{FractalHeap, FractalHeapDirectBlockCache};
use hdf5_reader::global_heap::GlobalHeapCollection;
use hdf5_reader::io::Cursor;
use hdf5_reader::superblock::Superblock;
use hdf5_reader::{Storage, StorageBuffer};

use crate::arrays::ArrayError;
use crate::arrays::netcdf::source::{MAX_METADATA_BYTES, Source};
use crate::guard::guarded;

/// The bits of the superblock's flags that a program sets while it writes.
const WRITE_ACCESS_FLAGS: u32 = 0b101;
pub(super) const CHECKSUM_BYTES: usize = 4;

impl From<Error> for ArrayError {
    fn from(error: Error) -> Self {
        let text = error.to_string();
        match (error, text.strip_prefix("unsupported ")) {
            (Error::InvalidMagic, _) => Self::damaged("it has no signature of NetCDF or HDF5"),
            (Error::ChecksumMismatch { .. }, _) => wrong_checksum(),
            (_, Some(what)) => Self::unsupported(format!("the HDF5 {what}")),
            (_, None) => Self::damaged(text),
        }
    }
}

fn wrong_checksum() -> ArrayError {
    ArrayError::damaged("a header or an index does not match its checksum")
}

/// The bytes before the checksum with which a structure ends.
pub(super) fn without_checksum(bytes: &[u8]) -> Result<&[u8], ArrayError> {
    let (content, &stated) = bytes.split_last_chunk().ok_or_else(wrong_checksum)?;
    if hdf5_reader::checksum::jenkins_lookup3(content) != u32::from_le_bytes(stated) {
        return Err(wrong_checksum());
    }
    Ok(content)
}

/// Runs a parser or decoder of the crate.
pub(super) fn parsed<T>(parse: impl FnOnce() -> Result<T, Error>) -> Result<T, ArrayError> {
    Ok(guarded(parse).ok_or_else(|| ArrayError::damaged("it holds an impossible number"))??)
}

/// Lends the file to one call of the crate. It keeps the cause of a failed read, which the crate
/// would turn into text.
struct Adapter<'a> {
    source: &'a Source,
    base: u64,
    failure: OnceLock<ArrayError>,
}

impl Storage for Adapter<'_> {
    fn len(&self) -> u64 {
        self.source.length().saturating_sub(self.base)
    }

    fn read_range(&self, offset: u64, length: usize) -> Result<StorageBuffer, Error> {
        let bytes = self.source.metadata(self.base.saturating_add(offset), length);
        bytes.map(StorageBuffer::from_vec).map_err(|error| {
            self.failure.get_or_init(|| error);
            Error::OffsetOutOfBounds(offset)
        })
    }
}

fn parse_from<T>(
    source: &Source,
    base: u64,
    parse: impl FnOnce(&dyn Storage) -> Result<T, Error>,
) -> Result<T, ArrayError> {
    let adapter = Adapter { source, base, failure: OnceLock::new() };
    let result = parsed(|| parse(&adapter));
    adapter.failure.into_inner().map_or(result, Err)
}

pub(super) struct File {
    pub source: Source,
    pub superblock: Superblock,
    /// The collection of the global heap that was read last, and its address.
    collection: Mutex<Option<(u64, Arc<GlobalHeapCollection>)>>,
}

impl File {
    pub fn open(source: Source) -> Result<Self, ArrayError> {
        let superblock = parse_from(&source, 0, Superblock::parse_from_storage)?;
        if superblock.offset_size != superblock.length_size {
            return Err(ArrayError::unsupported("addresses and lengths of different sizes"));
        }
        Ok(Self { source, superblock, collection: Mutex::default() })
    }

    /// The stated end means nothing while a program is writing the file.
    pub fn is_cut_short(&self) -> bool {
        self.superblock.consistency_flags & WRITE_ACCESS_FLAGS == 0
            && self.superblock.eof_address > self.source.length()
    }

    /// Addresses count from the superblock, which may follow a user block.
    pub fn offset_of(&self, address: u64) -> u64 {
        self.superblock.base_address.saturating_add(address)
    }

    pub fn address_bytes(&self) -> usize {
        self.superblock.offset_size.into()
    }

    pub fn is_defined(&self, address: u64) -> bool {
        !Cursor::is_undefined_offset(address, self.superblock.offset_size)
    }

    pub fn read(&self, address: u64, length: usize) -> Result<Vec<u8>, ArrayError> {
        self.source.metadata(self.offset_of(address), length)
    }

    /// Runs a parser of the crate on the file, and gives it the sizes of an address and of a length.
    pub fn parse<T>(
        &self,
        parse: impl FnOnce(&dyn Storage, u8, u8) -> Result<T, Error>,
    ) -> Result<T, ArrayError> {
        let Superblock { base_address, offset_size, length_size, .. } = self.superblock;
        parse_from(&self.source, base_address, |storage| parse(storage, offset_size, length_size))
    }

    /// Runs one of the crate's parsers of messages.
    pub fn message<T>(
        &self,
        bytes: &[u8],
        parse: fn(&mut Cursor, u8, u8, usize) -> Result<T, Error>,
    ) -> Result<T, ArrayError> {
        let Superblock { offset_size, length_size, .. } = self.superblock;
        parsed(|| parse(&mut Cursor::new(bytes), offset_size, length_size, bytes.len()))
    }

    /// All records of a B-tree of version 2.
    pub fn records(&self, address: u64) -> Result<Vec<BTreeV2Record>, ArrayError> {
        self.parse(|storage, offsets, lengths| {
            let header = BTreeV2Header::parse_at_storage(storage, address, offsets, lengths)?;
            collect_btree_v2_records_storage(storage, &header, offsets, lengths, None, &[], None)
        })
    }

    /// Objects of the fractal heap at `address`.
    pub fn heap_objects(&self, address: u64, ids: &[Vec<u8>]) -> Result<Vec<Vec<u8>>, ArrayError> {
        self.parse(|storage, offsets, lengths| {
            let heap = FractalHeap::parse_at_storage(storage, address, offsets, lengths)?;
            let mut cache = FractalHeapDirectBlockCache::default();
            let mut total_bytes = 0;
            let object = |id: &Vec<u8>| {
                let bytes =
                    heap.get_object_storage_cached(id, storage, offsets, lengths, &mut cache)?;
                total_bytes += bytes.len();
                if total_bytes > MAX_METADATA_BYTES {
                    return Err(Error::ResourceLimit("the size of a heap".into()));
                }
                Ok(bytes)
            };
            ids.iter().map(object).collect()
        })
    }

    /// The content of an element of variable length, which is kept in the global heap.
    pub fn variable_length(&self, element: &[u8]) -> Result<Vec<u8>, ArrayError> {
        let mut cursor = Cursor::new(element);
        let count = cursor.read_u32_le()?;
        let address = cursor.read_offset(self.superblock.offset_size)?;
        let index = cursor.read_u32_le()?;
        if count == 0 || address == 0 {
            return Ok(Vec::new());
        }
        let latest = || self.collection.lock().unwrap_or_else(PoisonError::into_inner);
        let known = latest().clone().filter(|&(own, _)| own == address);
        let collection = match known {
            Some((_, collection)) => collection,
            // The headers in a collection pad a shorter length to eight bytes, which the crate misses.
            None => Arc::new(self.parse(|storage, offsets, _| {
                GlobalHeapCollection::parse_at_storage(storage, address, offsets, 8)
            })?),
        };
        *latest() = Some((address, collection.clone()));
        let object = index.try_into().ok().and_then(|index| collection.get_object(index));
        Ok(object
            .ok_or_else(|| ArrayError::damaged("a text is missing from its heap"))?
            .data
            .clone())
    }
}
