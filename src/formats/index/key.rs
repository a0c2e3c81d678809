//! `CacheKey` identifies what an index was built from, so that a changed file never gets an old one.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::folders::{self, FileIdentity};
use crate::io::Location;

/// The files beside a file of features that can change how it is read.
const SIDECAR_EXTENSIONS: [&str; 8] =
    ["cpg", "csvt", "dbf", "gpkg-wal", "prj", "qpj", "shp", "shx"];
/// A folder with more files than this takes too long to identify.
const MAX_FOLDER_ENTRIES: usize = 20_000;
/// How far the time of a file may lag behind the clock, if it has fractions of a second or not.
const FINE_TIME_STEP: Duration = Duration::from_millis(10);
const COARSE_TIME_STEP: Duration = Duration::from_secs(2);

/// The file in which an input is stored, which may be compressed or an archive.
#[derive(Clone)]
pub(in crate::formats) struct Stored {
    pub location: Location,
    /// What a server has said to identify this edition of the file.
    pub edition: Option<String>,
    /// A moment before the file was opened.
    pub opened_at: SystemTime,
    /// The paths that lead to the input through the archives in the file.
    pub members: Vec<String>,
}

#[derive(Clone)]
pub(in crate::formats) struct CacheKey {
    /// It may hold a URL with a secret, so only its hash is ever stored.
    text: String,
    /// A local file or folder, and what its files were like when it was opened.
    files: Option<(PathBuf, Vec<(PathBuf, FileIdentity)>)>,
}

impl CacheKey {
    /// Returns `None` if a change of the file could go unnoticed.
    pub fn of(stored: &Stored) -> Option<Self> {
        let mut key = Self { text: format!("{:?}", stored.members), files: None };
        match &stored.location {
            Location::Path(path) if path.is_file() || path.is_dir() => {
                let path = std::path::absolute(path).ok()?;
                let files = identities(&path)?;
                if files.iter().any(|(_, file)| has_changed_since(file, stored.opened_at)) {
                    return None;
                }
                key.add(&format!("{path:?} {files:?}"));
                key.files = Some((path, files));
            }
            Location::Remote(remote) => {
                key.add(remote.url.as_str());
                key.add(stored.edition.as_ref()?);
            }
            _ => return None,
        }
        // Another build may read the file differently, or lay out an index differently.
        let program = std::env::current_exe().ok().and_then(|path| FileIdentity::of(&path));
        key.add(&format!("{} {:?}", env!("CARGO_PKG_VERSION"), program?));
        // A new datum grid moves the positions.
        for folder in folders::datum_grids().into_iter().chain(folders::proj_search_path()) {
            key.add(&format!("{:?}", FileIdentity::of(&folder)));
        }
        Some(key)
    }

    pub fn add(&mut self, fact: &str) {
        _ = write!(self.text, " {fact:?}");
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    /// Whether the file is still as it was. A download fails by itself if its file changes.
    pub(super) fn is_current(&self) -> bool {
        self.files.as_ref().is_none_or(|(path, files)| identities(path).as_ref() == Some(files))
    }
}

/// A file that changed just before it was opened could change again without a new time.
fn has_changed_since(file: &FileIdentity, opened_at: SystemTime) -> bool {
    let since_epoch = file.changed_at.duration_since(UNIX_EPOCH).unwrap_or_default();
    let step = if since_epoch.subsec_nanos() == 0 { COARSE_TIME_STEP } else { FINE_TIME_STEP };
    opened_at.duration_since(file.changed_at).is_ok_and(|age| age < step)
        || (opened_at..=SystemTime::now()).contains(&file.changed_at)
}

/// The identities of a file and its sidecars, or of all the files in and below a folder.
fn identities(path: &Path) -> Option<Vec<(PathBuf, FileIdentity)>> {
    let mut paths = if path.is_dir() { files_below(path)? } else { with_sidecars(path) };
    paths.sort_unstable();
    let identified = |path: PathBuf| FileIdentity::of(&path).map(|identity| (path, identity));
    // Merely reading an SQLite database can create an empty write-ahead log.
    Some(paths.into_iter().filter_map(identified).filter(|(_, file)| file.length > 0).collect())
}

fn with_sidecars(path: &Path) -> Vec<PathBuf> {
    let mut paths = vec![path.to_owned()];
    for extension in SIDECAR_EXTENSIONS {
        for spelling in [extension.to_owned(), extension.to_uppercase()] {
            // The sidecar of `a.shp.gz` is `a.dbf` or `a.dbf.gz`.
            let of_compressed = path.with_extension("").with_extension(&spelling);
            paths.extend(path.extension().map(|added| of_compressed.with_added_extension(added)));
            paths.extend([of_compressed, path.with_extension(&spelling)]);
        }
    }
    paths
}

fn files_below(folder: &Path) -> Option<Vec<PathBuf>> {
    let mut files = Vec::new();
    let mut folders = vec![folder.to_owned()];
    let mut entries_left = MAX_FOLDER_ENTRIES;
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).ok()? {
            entries_left = entries_left.checked_sub(1)?;
            let path = entry.ok()?.path();
            if path.is_dir() { folders.push(path) } else { files.push(path) }
        }
    }
    Some(files)
}
