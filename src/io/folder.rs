//! Lists the files of a folder, on a disk or in a bucket.
//!
//! Tools that write a large table as many files sort them into *partitions*, which are subfolders
//! named like `year=2024`. Those are listed too, at any depth, and other subfolders are not.

use std::fs;
use std::path::Path;

use super::error::IoError;
use super::limit::MAX_FOLDER_ENTRIES;
use super::location::Location;

pub(crate) struct FolderFile {
    /// The path from the listed folder, with `/` between its parts.
    pub path: String,
    pub location: Location,
}

impl Location {
    /// The files in the folder at this location and in its partitions, sorted by their paths. Any
    /// other kind of location has none.
    pub fn files(&self) -> Result<Vec<FolderFile>, IoError> {
        let mut files = match self {
            Self::Path(path) if path.is_dir() => local_files(path)?,
            Self::Remote(remote) => {
                let file = |(path, remote)| FolderFile { path, location: Self::Remote(remote) };
                remote.objects_below(is_partition)?.into_iter().map(file).collect()
            }
            _ => Vec::new(),
        };
        files.sort_unstable_by(|one, other| one.path.cmp(&other.path));
        Ok(files)
    }
}

/// Spark and Hive keep unfinished output in folders whose names start with `_` or a dot.
fn is_partition(name: &str) -> bool {
    name.contains('=') && !name.starts_with(['=', '_', '.'])
}

fn local_files(folder: &Path) -> Result<Vec<FolderFile>, IoError> {
    let mut files = Vec::new();
    let mut unlisted = vec![(folder.to_owned(), String::new())];
    // The limit also ends a loop of symbolic links.
    let mut entry_count = 0;
    while let Some((folder, prefix)) = unlisted.pop() {
        for entry in fs::read_dir(folder)? {
            entry_count += 1;
            if entry_count > MAX_FOLDER_ENTRIES {
                return Err(IoError::TooManyFiles { limit: MAX_FOLDER_ENTRIES });
            }
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            let path = entry.path();
            if path.is_file() {
                let location = Location::Path(path);
                files.push(FolderFile { path: format!("{prefix}{name}"), location });
            } else if path.is_dir() && is_partition(&name) {
                unlisted.push((path, format!("{prefix}{name}/")));
            }
        }
    }
    Ok(files)
}
