//! Reads the members of a zip archive, with a limit on their total unpacked size.

use std::cell::RefCell;
use std::io::{self, Read, Seek};
use std::rc::Rc;

use zip::ZipArchive;

use super::limits::{self, MAX_BYTES};

/// `Read + Seek` as one trait, so that it can be used as a trait object.
pub(super) trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

/// A handle to an open zip archive. Each member's `Input` holds a clone, through which it finds its
/// sidecar files.
#[derive(Clone)]
pub(super) struct Archive(Rc<RefCell<Shared>>);

struct Shared {
    zip: ZipArchive<Box<dyn Seekable>>,
    /// How many more bytes may be unpacked from the archive. This guards against zip bombs.
    bytes_left: u64,
}

impl Archive {
    pub fn new(file: Box<dyn Seekable>) -> io::Result<Self> {
        let zip = ZipArchive::new(file).map_err(damaged)?;
        Ok(Self(Rc::new(RefCell::new(Shared { zip, bytes_left: MAX_BYTES }))))
    }

    /// Fails if the archive declares an unpacked size above the limit, and otherwise returns the
    /// file rewound. This is for archives that another crate unpacks, such as workbooks.
    pub fn check_unpacked_size(file: Box<dyn Seekable>) -> io::Result<Box<dyn Seekable>> {
        let zip = ZipArchive::new(file).map_err(damaged)?;
        if zip.decompressed_size() > Some(MAX_BYTES.into()) {
            return Err(io::Error::other(limits::too_large()));
        }
        let mut file = zip.into_inner();
        file.rewind()?;
        Ok(file)
    }

    /// The paths of the members, except for the `__MACOSX` metadata files that macOS adds.
    pub fn members(&self) -> Vec<String> {
        let shared = self.0.borrow();
        let names = shared.zip.file_names().flatten().map(|name| name.to_string());
        names.filter(|name| !name.contains("__MACOSX")).collect()
    }

    /// Unpacks the member with this path into memory.
    pub fn read(&self, member: &str) -> io::Result<Vec<u8>> {
        let Shared { zip, bytes_left } = &mut *self.0.borrow_mut();
        let index = zip.file_names().position(|name| name.is_ok_and(|name| name == member));
        let entry = zip.by_index(index.ok_or(io::ErrorKind::NotFound)?).map_err(damaged)?;
        let size = entry.size();
        let left = bytes_left.checked_sub(size);
        *bytes_left = left.ok_or_else(|| io::Error::other(limits::too_large()))?;
        let mut bytes = Vec::new();
        // Only the declared size was counted against the limit, so never unpack more than that.
        entry.take(size).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

fn damaged(error: zip::result::ZipError) -> io::Error {
    io::Error::other(format!("the zip archive cannot be read: {error}"))
}
