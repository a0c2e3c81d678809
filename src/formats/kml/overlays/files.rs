//! Finds the files that a KML document names by relative paths: in its archive, or beside it.
//! An address with a host or a root of its own is never opened.

use std::collections::HashMap;
use std::io::Read;
use std::sync::OnceLock;

use percent_encoding::percent_decode_str;

use crate::formats::error::{ContentError, ReadError};
use crate::formats::input::Input;
use crate::io::{Access, IoError, Location, secrets};

/// The images of one document are held in memory as they are stored, up to this size.
const MAX_IMAGE_BYTES: u64 = 512 << 20;

#[derive(Debug, thiserror::Error)]
pub(super) enum FileError {
    #[error("it names no image")]
    Unnamed,
    #[error(
        "its image is on {host:.60}, and is never fetched; save it beside the file and put its name in <href>"
    )]
    OnHost { host: String },
    #[error("its image has an absolute path, which is never opened; put a relative one in <href>")]
    Absolute,
    #[error("its image {0:.80} is neither in the archive nor beside the file")]
    Missing(String),
    #[error(
        "the file's images are over the limit of {} MB; gdal_translate -of COG makes a GeoTIFF of them",
        MAX_IMAGE_BYTES >> 20
    )]
    TooLarge,
}

impl ContentError for FileError {}

pub(super) struct Files {
    document: Input,
    /// The paths in the document's archive, by their lower case. KMZ files made on Windows often spell
    /// them differently in the document.
    members: OnceLock<HashMap<String, Vec<String>>>,
    bytes_read: u64,
}

/// The path that `href` leads to from `folder`. Any `..` is at its start.
pub(super) fn joined(folder: &str, href: &str) -> String {
    let mut parts = Vec::new();
    for part in folder.split('/').chain(href.split('/')) {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|&last| last != "..") => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

pub(super) fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

/// Fails unless `href` is a relative path.
pub(super) fn check_relative(href: &str) -> Result<(), FileError> {
    if href.is_empty() {
        return Err(FileError::Unnamed);
    }
    let has_scheme = href.split('/').next().is_some_and(|first| first.contains(':'));
    if !has_scheme && !href.starts_with('/') {
        return Ok(());
    }
    Err(match secrets::host_of(href) {
        Some(host) if !host.is_empty() => FileError::OnHost { host: host.into() },
        _ => FileError::Absolute,
    })
}

impl Files {
    pub fn beside(document: &Input) -> Self {
        let document = document.without_bytes().without_progress().read_as(Access::Stream);
        Self { document, members: OnceLock::new(), bytes_read: 0 }
    }

    pub fn is_exhausted(&self) -> bool {
        self.bytes_read > MAX_IMAGE_BYTES
    }

    pub fn document_name(&self) -> Option<String> {
        self.document.origin()?.0.file_name()
    }

    /// Reads the image that `href` names. `folder` is relative to the document's.
    pub fn read(&mut self, folder: &str, href: &str) -> Result<Vec<u8>, ReadError> {
        check_relative(href)?;
        let path = joined(folder, href);
        let missing = || FileError::Missing(secrets::shown(&path));
        let location = self.in_archive(&path).or_else(|| self.outside_archive(&path));
        let mut input = self.document.part(location.ok_or_else(missing)?);
        match input.body() {
            Err(error) if error.means_missing() => return Err(missing().into()),
            Err(error) => return Err(error.into()),
            Ok(_) => {}
        }
        let mut bytes = Vec::new();
        let room = (MAX_IMAGE_BYTES + 1).saturating_sub(self.bytes_read);
        input.into_stream().take(room).read_to_end(&mut bytes).map_err(IoError::from)?;
        self.bytes_read += bytes.len() as u64;
        if self.is_exhausted() { Err(FileError::TooLarge.into()) } else { Ok(bytes) }
    }

    /// Another document, if it is in the same archive, or in or below the same folder on a disk.
    pub fn linked_document(&self, path: &str) -> Option<Input> {
        let location = match self.document.origin()?.0 {
            Location::Member(..) => self.in_archive(path),
            here @ Location::Path(_) if !path.starts_with("..") => beside(here, path),
            _ => None,
        };
        Some(self.document.part(location?))
    }

    pub fn in_archive(&self, path: &str) -> Option<Location> {
        let (Location::Member(archive, own_path), _) = self.document.origin()? else { return None };
        let members = self.members.get_or_init(|| {
            let mut members = HashMap::<_, Vec<_>>::new();
            for member in archive.members() {
                members
                    .entry(member.to_lowercase().replace('\\', "/"))
                    .or_default()
                    .push(member.into());
            }
            members
        });
        let find = |path: String| {
            let path = joined(folder_of(own_path), &path);
            let alike = members.get(&path.to_lowercase())?;
            alike.iter().find(|&member| *member == path).or(alike.first())
        };
        let member = spellings(path).into_iter().find_map(find)?;
        Some(Location::Member(archive.clone(), member.clone()))
    }

    fn outside_archive(&self, path: &str) -> Option<Location> {
        match self.document.origin()?.0 {
            // A KMZ counts as a folder, so `../a.png` lies beside it. Some programs leave the dots out.
            Location::Member(_, own_path) => {
                let path = joined(folder_of(own_path), path);
                let archive = &self.document.stored.as_ref()?.location;
                beside(archive, path.strip_prefix("../").unwrap_or(&path))
            }
            here => beside(here, path),
        }
    }
}

/// A path as it is written, and with its `%20` and the like decoded.
fn spellings(path: &str) -> [String; 2] {
    [path.into(), percent_decode_str(path).decode_utf8_lossy().into()]
}

/// The file at a relative path from the folder of `file`.
fn beside(file: &Location, path: &str) -> Option<Location> {
    match file {
        Location::Path(own_path) => {
            let folder = own_path.parent()?;
            let relative = spellings(path).into_iter().filter(|it| check_relative(it).is_ok());
            // Opening a named pipe would block.
            relative.map(|it| folder.join(it)).find(|it| it.is_file()).map(Location::Path)
        }
        // Only the path changes, so the host stays, and so does a key in the query.
        Location::Remote(remote) => {
            let mut url = remote.url.clone();
            url.set_path(&format!("{}/{path}", folder_of(remote.url.path())));
            Some(Location::Remote(remote.at(url)))
        }
        Location::Stdin | Location::Member(..) => None,
    }
}
