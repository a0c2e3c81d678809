//! [`Location`] says where bytes are, opens them and finds their neighbours.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use reqwest::Url;

use super::archive::Archive;
use super::error::IoError;
use super::random_access::{Access, Body, LocalFile, Stream};
use super::remote::Remote;

#[derive(Clone)]
pub(crate) enum Location {
    /// A file, a folder or a named pipe.
    Path(PathBuf),
    Stdin,
    /// A URL, or an object in a bucket.
    Remote(Remote),
    /// A file in a zip archive, with its path there.
    Member(Archive, String),
}

impl Location {
    /// A path as the command line gives it, where `-` stands for stdin.
    pub fn from_path(path: &Path) -> Self {
        if path == Path::new("-") { Self::Stdin } else { Self::Path(path.into()) }
    }

    /// A short name for a layer. It may hold control characters, so clean it before showing it.
    pub fn name(&self) -> String {
        match self {
            Self::Path(path) => {
                path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
            }
            Self::Stdin => "stdin".into(),
            Self::Remote(remote) => remote.name(),
            Self::Member(_, path) => path.clone(),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }

    pub fn url(&self) -> Option<&Url> {
        if let Self::Remote(remote) = self { Some(&remote.url) } else { None }
    }

    /// Opens the bytes, to be read in the way that `access` says. A folder has no bytes.
    pub fn open(&self, access: Access) -> Result<Body, IoError> {
        match self {
            Self::Path(path) if path.is_dir() => Ok(Body::Stream(Stream::new(io::empty()))),
            Self::Path(path) => open_file(path),
            Self::Stdin => Ok(Body::Stream(Stream::new(io::stdin()))),
            Self::Remote(remote) => remote.open(access),
            Self::Member(archive, path) => archive.open(path, access),
        }
    }

    /// The last part of the path. Stdin has none, and nor has a URL that ends in a slash.
    pub fn file_name(&self) -> Option<String> {
        match self {
            Self::Path(path) => Some(path.file_name()?.to_string_lossy().into()),
            Self::Stdin => None,
            Self::Remote(remote) => remote.file_name(),
            Self::Member(_, path) => path.rsplit('/').next().map(String::from),
        }
    }

    /// The file in the same folder whose name has `new_ending` in place of `old_ending`. It need
    /// not exist. A URL keeps its query, which may hold the key for the whole folder.
    pub fn neighbour(&self, old_ending: &str, new_ending: &str) -> Option<Self> {
        let renamed = |name: &str| Some(format!("{}{new_ending}", name.strip_suffix(old_ending)?));
        match self {
            Self::Path(path) => {
                // The name itself need not be valid Unicode, so it is shortened as a path.
                let mut stem = path.clone();
                for _ in old_ending.matches('.') {
                    stem.set_extension("");
                }
                stem.as_mut_os_string().push(new_ending);
                Some(Self::Path(stem))
            }
            Self::Stdin => None,
            Self::Remote(remote) => {
                let mut url = remote.url.clone();
                url.set_path(&renamed(remote.url.path())?);
                Some(Self::Remote(remote.at(url)))
            }
            Self::Member(archive, path) => Some(Self::Member(archive.clone(), renamed(path)?)),
        }
    }

    /// Splits a path that leads through a zip archive, as `roads.zip/rail.shp` does, into the
    /// archive and the path inside it.
    pub fn split_at_archive(&self) -> Option<(Self, String)> {
        match self {
            Self::Path(path) => {
                let archive = path.ancestors().skip(1).find(|ancestor| ancestor.is_file())?;
                let member = path.strip_prefix(archive).ok()?.to_str()?.replace('\\', "/");
                Some((Self::Path(archive.into()), member))
            }
            Self::Remote(remote) => {
                let (archive, member) = remote.split_at_archive()?;
                Some((Self::Remote(archive), member))
            }
            Self::Stdin | Self::Member(..) => None,
        }
    }
}

fn open_file(path: &Path) -> Result<Body, IoError> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    // Pipes and devices cannot seek, and the files in /proc say that they are empty.
    if !metadata.is_file() || metadata.len() == 0 {
        return Ok(Body::Stream(Stream::new(file)));
    }
    Ok(Body::Ranged(Arc::new(LocalFile { file: Mutex::new(file), length: metadata.len() })))
}
