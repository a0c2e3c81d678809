//! Finds the files that belong to an input, such as the `.dbf` of a Shapefile or the world file of
//! a picture. They are looked for beside the input, be that in a folder, an archive or a server.

use std::path::Path;

use super::error::ContentError;
use super::input::Input;
use crate::io::{Codec, IoError, Location};

/// How much of a sidecar is read to see that it is there, and is not a server's error page.
const PEEK_BYTES: u64 = 64;

/// A sidecar may be there, but could not be read.
#[derive(Debug, thiserror::Error)]
#[error("its .{extension} file cannot be read: {cause}")]
struct UnreadableSidecar {
    extension: String,
    #[source]
    cause: IoError,
}

impl ContentError for UnreadableSidecar {}

/// Where the sidecars of one input are.
struct Surroundings<'a> {
    location: &'a Location,
    /// The extension of the data itself, which is `csv` in `a.csv.gz`.
    own_extension: String,
    /// The extension that compression has added to the name, with the codec.
    compression: Option<(String, Codec)>,
}

impl<'a> Surroundings<'a> {
    fn of(input: &'a Input) -> Option<Self> {
        let (location, codecs) = input.origin()?;
        let name = location.file_name()?;
        let extension_of = |name: &Path| Some(name.extension()?.to_string_lossy().into_owned());
        let last = extension_of(name.as_ref())?;
        let inner = extension_of(&Path::new(&name).with_extension(""));
        // A compressed file need not be named so.
        let is_compression = Codec::EXTENSIONS.contains(&last.to_lowercase().as_str());
        match codecs.first() {
            Some(&codec) if is_compression => {
                Some(Self { location, own_extension: inner?, compression: Some((last, codec)) })
            }
            _ => Some(Self { location, own_extension: last, compression: None }),
        }
    }

    /// Where a sidecar with this extension may be, and the codec that it would be compressed with.
    fn candidates(&self, extension: &str) -> Vec<(Location, Option<Codec>)> {
        let mut old_ending = format!(".{}", self.own_extension);
        let mut new_endings = vec![(format!(".{extension}"), None)];
        if let Some((added, codec)) = &self.compression {
            old_ending = format!("{old_ending}.{added}");
            new_endings.push((format!(".{extension}.{added}"), Some(*codec)));
        }
        let beside = |(ending, codec): (String, _)| {
            Some((self.location.neighbour(&old_ending, &ending)?, codec))
        };
        new_endings.into_iter().filter_map(beside).collect()
    }

    /// The extension in the case of the input's own, and then in the other.
    fn spellings(&self, extension: &str) -> [String; 2] {
        let mut spellings = [extension.to_lowercase(), extension.to_uppercase()];
        if self.own_extension.starts_with(char::is_uppercase) {
            spellings.reverse();
        }
        spellings
    }
}

impl Input {
    /// Opens a sidecar without which the data would be incomplete or misplaced. For example, `prj`
    /// finds `roads.prj` beside `roads.shp`. If it may be there but cannot be read, the whole input
    /// fails.
    pub(super) fn expected_sidecar(&self, extension: &str) -> Option<Self> {
        let spellings = Surroundings::of(self)?.spellings(extension);
        self.first_sidecar(&spellings).unwrap_or_else(|error| {
            self.incidents().fail(error);
            None
        })
    }

    /// Opens a sidecar that most files do without. If it may be there but cannot be read, the input
    /// gets a note.
    pub(super) fn sidecar(&self, extension: &str) -> Option<Self> {
        self.rare_sidecar(Surroundings::of(self)?.spellings(extension))
    }

    /// Opens the sidecar whose name is the full file name plus this extension, as in
    /// `map.png.aux.xml`.
    pub(super) fn appended_sidecar(&self, extension: &str) -> Option<Self> {
        let own = Surroundings::of(self)?.own_extension;
        let spellings = [extension.to_lowercase(), extension.to_uppercase()];
        self.rare_sidecar(spellings.map(|extension| format!("{own}.{extension}")))
    }

    /// Opens a picture's world file. For `map.jpg` that is `map.jgw`, `map.jpgw` or `map.wld`.
    pub(super) fn world_file(&self) -> Option<Self> {
        let own = Surroundings::of(self)?.own_extension;
        let first = own.chars().next()?;
        let last = own.chars().last()?;
        [format!("{first}{last}w"), format!("{own}w"), "wld".into()]
            .iter()
            .find_map(|extension| self.sidecar(extension))
    }

    /// For a zip member, the paths of the members in and below its folder, relative to that folder.
    pub(super) fn neighbours(&self) -> Vec<String> {
        let Some((Location::Member(archive, path), _)) = self.origin() else { return Vec::new() };
        let folder = &path[..path.rfind('/').map_or(0, |slash| slash + 1)];
        archive
            .members()
            .filter_map(|member| member.strip_prefix(folder))
            .map(String::from)
            .collect()
    }

    fn rare_sidecar(&self, spellings: [String; 2]) -> Option<Self> {
        // On a server each spelling costs a request, which the unlikely one is not worth.
        let is_remote = self.origin().is_some_and(|(location, _)| location.url().is_some());
        let spellings = if is_remote { &spellings[..1] } else { &spellings };
        self.first_sidecar(spellings).unwrap_or_else(|error| {
            // What is not in the cache was not there when the file was last viewed.
            if !matches!(error.cause, IoError::Offline) {
                self.incidents().note(format!("{error}; went on without it"));
            }
            None
        })
    }

    fn first_sidecar(&self, extensions: &[String]) -> Result<Option<Self>, UnreadableSidecar> {
        let Some(surroundings) = Surroundings::of(self) else { return Ok(None) };
        for extension in extensions {
            for (location, codec) in surroundings.candidates(extension) {
                let unreadable = |cause| UnreadableSidecar { extension: extension.clone(), cause };
                if let Some(found) = self.open_if_there(location).map_err(unreadable)? {
                    tracing::debug!(name = found.name(), "found a sidecar");
                    return Ok(Some(match codec {
                        Some(codec) => found.decompressed(codec),
                        None => found,
                    }));
                }
            }
        }
        Ok(None)
    }

    fn open_if_there(&self, location: Location) -> Result<Option<Self>, IoError> {
        // Opening a named pipe would block.
        if location.path().is_some_and(|path| !path.is_file()) {
            return Ok(None);
        }
        let is_remote = location.url().is_some();
        let mut sidecar = self.part(location).without_progress();
        match sidecar.peek(PEEK_BYTES, |_| false).map_err(IoError::from) {
            Ok(start) if is_remote && is_web_page(start) => Ok(None),
            Ok(_) => Ok(Some(sidecar)),
            Err(error) if error.means_missing() => Ok(None),
            Err(error) => Err(error),
        }
    }
}

/// Many sites answer every unknown path with their front page, and with status 200.
fn is_web_page(start: &[u8]) -> bool {
    let start = start.trim_ascii_start().to_ascii_lowercase();
    start.starts_with(b"<!doctype html") || start.starts_with(b"<html")
}
