//! Treats a location as a folder of many *objects*: files that are found by name and need not exist, as
//! the chunks of a Zarr store are. The folder may be on a disk, on a server or in a zip archive.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::{Component, Path};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use super::error::IoError;
use super::limit::{MAX_BYTES, MAX_FOLDER_ENTRIES};
use super::location::Location;
use super::random_access::{LocalFile, Server, SharedBytes};
use super::remote_file::Start;

/// An object that is open for reading by range.
pub(crate) struct Object {
    pub bytes: SharedBytes,
    /// The memory that it takes, if it had to be downloaded or unpacked as a whole.
    pub resident_bytes: usize,
}

impl From<Vec<u8>> for Object {
    fn from(mut bytes: Vec<u8>) -> Self {
        bytes.shrink_to_fit();
        Self { resident_bytes: bytes.len(), bytes: Arc::new(bytes) }
    }
}

impl Location {
    /// What lies at a path such as `ocean/sst/0.0` in this folder. A URL keeps its query. `None` if the
    /// path would lead out of the folder.
    pub fn child(&self, path: &str) -> Option<Self> {
        let is_name = |part: &str| {
            let first = Path::new(part).components().next();
            matches!(first, Some(Component::Normal(name)) if name == part)
        };
        if !path.split('/').all(is_name) {
            return None;
        }
        Some(match self {
            Self::Path(folder) => Self::Path(folder.join(path)),
            Self::Stdin => return None,
            Self::Remote(remote) => Self::Remote(remote.child(path)),
            Self::Member(archive, folder) => {
                Self::Member(archive.clone(), as_prefix(folder) + path)
            }
        })
    }

    /// The folder that holds this file or folder, and its name there.
    pub fn parent_and_name(&self) -> Option<(Self, String)> {
        match self {
            Self::Path(path) => {
                // A path such as `.` does not show the name.
                let has_name = path.file_name().is_some();
                let path = if has_name { std::path::absolute(path) } else { path.canonicalize() };
                let path = path.ok()?;
                Some((Self::Path(path.parent()?.into()), path.file_name()?.to_str()?.into()))
            }
            Self::Stdin => None,
            Self::Remote(remote) => {
                let (parent, name) = remote.parent_and_name()?;
                Some((Self::Remote(parent), name))
            }
            Self::Member(archive, path) => {
                let path = path.trim_end_matches('/');
                let (parent, name) = path.rsplit_once('/').unwrap_or(("", path));
                let parent = Self::Member(archive.clone(), parent.into());
                (!name.is_empty()).then(|| (parent, name.into()))
            }
        }
    }

    /// The names of the folders in this folder. `None` on a web server, which cannot list them.
    pub fn subfolders(&self) -> Result<Option<Vec<String>>, IoError> {
        match self {
            Self::Path(path) => local_subfolders(path).map(Some),
            Self::Stdin => Ok(None),
            Self::Remote(remote) => remote.subfolders(),
            Self::Member(archive, path) => Ok(Some(archive.subfolders(&as_prefix(path)))),
        }
    }

    /// `None` if reading needs no network.
    pub fn server(&self) -> Option<Server> {
        match self {
            Self::Path(_) | Self::Stdin => None,
            Self::Remote(remote) => Some(remote.server()),
            Self::Member(archive, _) => archive.server(),
        }
    }

    /// Reads a whole object, which takes at most one request. A copy in the disk cache is checked with the
    /// server, unless that has been done `since` then.
    ///
    /// Returns `None` only if the object surely does not exist. A 403 is an error, although some buckets
    /// give that answer for a missing object.
    pub fn read_object(
        &self,
        max_bytes: usize,
        since: SystemTime,
    ) -> Result<Option<Vec<u8>>, IoError> {
        match self {
            Self::Path(path) => {
                let Some((file, length)) = open_if_file(path)? else { return Ok(None) };
                if length > max_bytes as u64 {
                    return Err(IoError::TooLarge { limit: max_bytes as u64 });
                }
                let mut bytes = Vec::with_capacity(length as usize);
                file.take(length).read_to_end(&mut bytes)?;
                Ok(Some(bytes))
            }
            Self::Stdin => Ok(None),
            Self::Remote(remote) => remote.read_object(max_bytes, since),
            Self::Member(archive, path) => archive.read_object(path, max_bytes),
        }
    }

    /// Like [`Self::read_object`], for an object of which only parts are needed.
    pub fn open_object(&self, since: SystemTime) -> Result<Option<Object>, IoError> {
        let bytes: Option<SharedBytes> = match self {
            Self::Path(path) => {
                let Some((file, length)) = open_if_file(path)? else { return Ok(None) };
                Some(Arc::new(LocalFile { file: Mutex::new(file), length }))
            }
            Self::Stdin => None,
            Self::Remote(remote) => match remote.open_object()? {
                None => return Ok(None),
                Some(Start::Whole(bytes)) => return Ok(Some(bytes.into())),
                Some(Start::Ranged(bytes)) => Some(bytes),
                Some(Start::NoRanges) => None,
            },
            Self::Member(archive, path) => archive.stored_object(path)?,
        };
        match bytes {
            Some(bytes) => Ok(Some(Object { bytes, resident_bytes: 0 })),
            None => Ok(self.read_object(MAX_BYTES as usize, since)?.map(Object::from)),
        }
    }
}

/// What the paths of the members in an archive's folder start with.
fn as_prefix(folder: &str) -> String {
    if folder.is_empty() || folder.ends_with('/') { folder.into() } else { format!("{folder}/") }
}

fn open_if_file(path: &Path) -> Result<Option<(File, u64)>, IoError> {
    match fs::metadata(path) {
        Ok(metadata) if metadata.is_file() => {
            let file = File::open(path)?;
            // A writer may have replaced the file meanwhile.
            let length = file.metadata()?.len();
            Ok(Some((file, length)))
        }
        // Opening a named pipe could wait for ever.
        Ok(_) => Err(IoError::NotAFile),
        // A link that leads nowhere stands for data that is absent, rather than for no data.
        Err(error) if path.is_symlink() => Err(error.into()),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        Err(error) => Err(error.into()),
    }
}

fn local_subfolders(folder: &Path) -> Result<Vec<String>, IoError> {
    let mut names = Vec::new();
    for (count, entry) in fs::read_dir(folder)?.enumerate() {
        if count == MAX_FOLDER_ENTRIES {
            return Err(IoError::TooManyFiles { limit: MAX_FOLDER_ENTRIES });
        }
        let entry = entry?;
        if entry.path().is_dir() {
            names.push(entry.file_name().to_string_lossy().into());
        }
    }
    Ok(names)
}
