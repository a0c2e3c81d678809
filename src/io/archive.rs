//! Reads the members of a zip archive. Only the members that are opened are fetched and unpacked.

use std::collections::HashSet;
use std::io::{self, BufReader, Read, Seek};
use std::sync::{Arc, Mutex, PoisonError};

use flate2::{Crc, CrcReader};
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::compression::Codec;
use super::error::IoError;
use super::limit::MAX_BYTES;
use super::random_access::{Access, Body, Reader, Seekable, Server, SharedBytes, Stream, Window};

/// The header before a member's data has this size, and ends with the lengths of two further fields.
const LOCAL_HEADER_BYTES: usize = 30;
/// The further fields hold the member's name, and seldom more than this besides.
const USUAL_EXTRA_BYTES: usize = 64;
/// Objects up to this size are read through a remote file's pages, which they share with their neighbours.
const MAX_PAGED_OBJECT_BYTES: usize = 8 << 10;

/// An open zip archive. The location of each member holds a clone.
#[derive(Clone)]
pub(crate) struct Archive {
    bytes: SharedBytes,
    /// The paths of the members, in the archive's order.
    names: Arc<[String]>,
    /// The indices of the members, in the order of their paths.
    by_name: Arc<[usize]>,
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
    index: usize,
    header_start: u64,
    packed_size: u64,
    is_deflated: bool,
    size: u64,
    checksum: u32,
}

impl Archive {
    pub fn new(bytes: SharedBytes) -> Result<Self, IoError> {
        let zip = ZipArchive::new(BufReader::new(Reader::new(bytes.clone())))?;
        let names: Arc<[String]> =
            zip.file_names().map(|name| name.unwrap_or_default().into_owned()).collect();
        let mut by_name: Vec<_> = (0..names.len()).collect();
        by_name.sort_by_key(|&index| &names[index]);
        // An archive that is not compressed expands to nothing more, however large it is.
        let bytes_left = MAX_BYTES.max(bytes.length());
        let directory = Directory { zip, opened: HashSet::new(), bytes_left };
        Ok(Self {
            bytes,
            names,
            by_name: by_name.into(),
            directory: Arc::new(Mutex::new(directory)),
        })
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
        let entry = self.entry(member)?.ok_or(IoError::NoSuchMember)?;
        self.count_against_limit(&entry)?;
        let data = self.data_of(&entry)?;
        let Entry { is_deflated, size, checksum, .. } = entry;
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

    pub(super) fn server(&self) -> Option<Server> {
        self.bytes.server()
    }

    /// The names of the folders whose paths start with `prefix` and have no further slash.
    pub(super) fn subfolders(&self, prefix: &str) -> Vec<String> {
        let paths = self.members_from(prefix).map_while(|(_, path)| path.strip_prefix(prefix));
        let mut names: Vec<_> = paths.filter_map(|path| Some(path.split_once('/')?.0)).collect();
        names.dedup();
        names.into_iter().map(String::from).collect()
    }

    /// Unpacks a member of at most `max_bytes`. The caller keeps only a few such objects at a time, so
    /// they do not count against the limit for the whole archive.
    pub(super) fn read_object(
        &self,
        member: &str,
        max_bytes: usize,
    ) -> Result<Option<Vec<u8>>, IoError> {
        let Some(entry) = self.entry(member)? else { return Ok(None) };
        // Deflate may enlarge a member a little.
        if entry.size.max(entry.packed_size / 2) > max_bytes as u64 {
            return Err(IoError::TooLarge { limit: max_bytes as u64 });
        }
        let mut bytes = self.packed_bytes_of(&entry)?;
        if entry.is_deflated {
            let mut unpacked = Vec::with_capacity(entry.size as usize);
            Codec::Deflate.decoder(&bytes[..]).take(entry.size).read_to_end(&mut unpacked)?;
            bytes = unpacked;
        }
        let mut checksum = Crc::new();
        checksum.update(&bytes);
        if checksum.sum() == entry.checksum { Ok(Some(bytes)) } else { Err(IoError::WrongChecksum) }
    }

    /// The bytes of a member where they lie. `None` if it is compressed or missing.
    pub(super) fn stored_object(&self, member: &str) -> Result<Option<SharedBytes>, IoError> {
        let entry = self.entry(member)?.filter(|entry| !entry.is_deflated);
        entry.map(|entry| self.data_of(&entry)).transpose()
    }

    /// The members in the order of their paths, from this path on.
    fn members_from(&self, path: &str) -> impl Iterator<Item = (usize, &str)> {
        let first = self.by_name.partition_point(|&index| self.names[index].as_str() < path);
        self.by_name[first..].iter().map(|&index| (index, self.names[index].as_str()))
    }

    /// Looks a member up in the directory, which lists only the last of those with the same path.
    fn entry(&self, member: &str) -> Result<Option<Entry>, IoError> {
        let found = self.members_from(member).next().filter(|&(_, path)| path == member);
        let Some((index, _)) = found else { return Ok(None) };
        let directory = self.directory.lock().unwrap_or_else(PoisonError::into_inner);
        let file = directory.zip.by_index_data(index)?;
        if file.encrypted() {
            return Err(IoError::Encrypted);
        }
        let is_deflated = match file.compression() {
            CompressionMethod::STORE => false,
            CompressionMethod::DEFLATE => true,
            _ => return Err(IoError::UnknownZipMethod),
        };
        Ok(Some(Entry {
            index,
            header_start: file.header_start(),
            packed_size: file.compressed_size(),
            is_deflated,
            size: file.size(),
            checksum: file.crc32(),
        }))
    }

    fn count_against_limit(&self, entry: &Entry) -> Result<(), IoError> {
        let mut directory = self.directory.lock().unwrap_or_else(PoisonError::into_inner);
        let Directory { opened, bytes_left, .. } = &mut *directory;
        if !opened.contains(&entry.index) {
            let size = entry.size.max(entry.packed_size);
            *bytes_left = bytes_left.checked_sub(size).ok_or(IoError::TOO_LARGE)?;
            opened.insert(entry.index);
        }
        Ok(())
    }

    fn data_of(&self, entry: &Entry) -> Result<SharedBytes, IoError> {
        let header = self.bytes.read_up_to(entry.header_start, LOCAL_HEADER_BYTES as u64)?;
        let start = entry.header_start + header_length(&header)? as u64;
        Ok(Arc::new(Window { whole: self.bytes.clone(), start, length: entry.packed_size }))
    }

    /// Reads a member together with its header, so that a server is asked only once.
    fn packed_bytes_of(&self, entry: &Entry) -> Result<Vec<u8>, IoError> {
        let packed_size = entry.packed_size as usize;
        let usual_header = LOCAL_HEADER_BYTES + self.names[entry.index].len() + USUAL_EXTRA_BYTES;
        let available = self.bytes.length().saturating_sub(entry.header_start);
        let mut bytes = vec![0; available.min((usual_header + packed_size) as u64) as usize];
        if packed_size <= MAX_PAGED_OBJECT_BYTES {
            self.bytes.read_at(entry.header_start, &mut bytes)?;
        } else {
            self.bytes.read_only(entry.header_start, &mut bytes)?;
        }
        let start = header_length(&bytes)?;
        let missing = (start + packed_size).saturating_sub(bytes.len());
        bytes.extend(
            self.bytes.read_up_to(entry.header_start + bytes.len() as u64, missing as u64)?,
        );
        bytes.truncate(start + packed_size);
        bytes.drain(..start.min(bytes.len()));
        Ok(bytes)
    }
}

/// The length of the header with which these bytes start.
fn header_length(bytes: &[u8]) -> Result<usize, IoError> {
    let Some(&[b'P', b'K', 3, 4, .., name_low, name_high, extra_low, extra_high]) =
        bytes.first_chunk::<LOCAL_HEADER_BYTES>()
    else {
        return Err(ZipError::InvalidArchive("a member has no header".into()).into());
    };
    let name_bytes = u16::from_le_bytes([name_low, name_high]);
    let extra_bytes = u16::from_le_bytes([extra_low, extra_high]);
    Ok(LOCAL_HEADER_BYTES + usize::from(name_bytes) + usize::from(extra_bytes))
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
