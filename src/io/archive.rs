//! Reads the members of a zip archive. Only the members that are opened are fetched and unpacked.

use std::collections::HashSet;
use std::io::{self, BufReader, Read, Seek};
use std::sync::{Arc, Mutex, PoisonError};

use flate2::CrcReader;
use zip::{CompressionMethod, ZipArchive};

use super::compression::Codec;
use super::error::IoError;
use super::limit::MAX_BYTES;
use super::random_access::{Access, Body, Reader, Seekable, SharedBytes, Stream, Window};

/// An open zip archive. The location of each member holds a clone.
#[derive(Clone)]
pub(crate) struct Archive {
    bytes: SharedBytes,
    /// The paths of the members, in the archive's order.
    names: Arc<[String]>,
    directory: Arc<Mutex<Directory>>,
}

struct Directory {
    zip: ZipArchive<BufReader<Reader>>,
    /// The members that have been counted against `bytes_left`.
    opened: HashSet<usize>,
    /// How many more bytes may be read from the members. This guards against zip bombs.
    bytes_left: u64,
}

/// Where a member is in the archive, and what it unpacks to.
struct Entry {
    data: SharedBytes,
    is_deflated: bool,
    size: u64,
    checksum: u32,
}

impl Archive {
    pub fn new(bytes: SharedBytes) -> Result<Self, IoError> {
        let zip = ZipArchive::new(BufReader::new(Reader::new(bytes.clone())))?;
        let names = zip.file_names().map(|name| name.unwrap_or_default().into_owned()).collect();
        // An archive that is not compressed expands to nothing more, however large it is.
        let bytes_left = MAX_BYTES.max(bytes.length());
        let directory = Directory { zip, opened: HashSet::new(), bytes_left };
        Ok(Self { bytes, names, directory: Arc::new(Mutex::new(directory)) })
    }

    /// Raises the limit on what the members may unpack to in all.
    pub fn allowing(self, bytes: u64) -> Self {
        let mut directory = self.directory.lock().unwrap_or_else(PoisonError::into_inner);
        directory.bytes_left = directory.bytes_left.max(bytes);
        drop(directory);
        self
    }

    /// Fails if the archive declares an unpacked size above the limit, and otherwise returns the
    /// file rewound. This is for archives that another crate unpacks, such as workbooks.
    pub fn check_unpacked_size(file: Box<dyn Seekable>) -> Result<Box<dyn Seekable>, IoError> {
        let zip = ZipArchive::new(file)?;
        if zip.decompressed_size() > Some(MAX_BYTES.into()) {
            return Err(IoError::TOO_LARGE);
        }
        let mut file = zip.into_inner();
        file.rewind()?;
        Ok(file)
    }

    /// The paths of the files in the archive, except for the metadata that macOS adds.
    pub fn members(&self) -> impl Iterator<Item = &str> {
        let is_file = |name: &&str| !name.is_empty() && !name.ends_with('/');
        self.names
            .iter()
            .map(String::as_str)
            .filter(is_file)
            .filter(|name| !name.contains("__MACOSX"))
    }

    /// Opens the member with this path. One that is not compressed can be read where it lies.
    pub fn open(&self, member: &str, access: Access) -> Result<Body, IoError> {
        let Entry { data, is_deflated, size, checksum } = self.entry(member)?;
        if !is_deflated && access != Access::Stream {
            return Ok(Body::Ranged(data));
        }
        let packed = Reader::new(data);
        let unpacked = if is_deflated { Codec::Deflate.decoder(packed) } else { Box::new(packed) };
        // Only the declared size was counted against the limit, so never unpack more than that.
        let reader = Checked { reader: CrcReader::new(unpacked.take(size)), checksum };
        let offers_ranges = !is_deflated;
        Ok(Body::Stream(Stream { length: Some(size), offers_ranges, ..Stream::new(reader) }))
    }

    fn entry(&self, member: &str) -> Result<Entry, IoError> {
        let index = self.names.iter().position(|name| name == member);
        let index = index.ok_or(IoError::NoSuchMember)?;
        let mut directory = self.directory.lock().unwrap_or_else(PoisonError::into_inner);
        let Directory { zip, opened, bytes_left } = &mut *directory;
        let file = zip.by_index_raw(index)?;
        if file.encrypted() {
            return Err(IoError::Encrypted);
        }
        let is_deflated = match file.compression() {
            CompressionMethod::STORE => false,
            CompressionMethod::DEFLATE => true,
            _ => return Err(IoError::UnknownZipMethod),
        };
        if !opened.contains(&index) {
            let size = file.size().max(file.compressed_size());
            *bytes_left = bytes_left.checked_sub(size).ok_or(IoError::TOO_LARGE)?;
            opened.insert(index);
        }
        let start = file.data_start().ok_or(IoError::NoSuchMember)?;
        let data = Window { whole: self.bytes.clone(), start, length: file.compressed_size() };
        Ok(Entry { data: Arc::new(data), is_deflated, size: file.size(), checksum: file.crc32() })
    }
}

/// Fails at the end of a member whose bytes do not match its checksum.
struct Checked<R> {
    reader: CrcReader<R>,
    checksum: u32,
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        if count == 0 && !buffer.is_empty() && self.reader.crc().sum() != self.checksum {
            return Err(IoError::WrongChecksum.into());
        }
        Ok(count)
    }
}
