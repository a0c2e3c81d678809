//! Finds the datum grid files that the user has, in the folders where PROJ looks and in our own.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::coords::{self, GRID_SIGNATURE, GridError};
use crate::folders;

/// Lets every coordinate system use the user's grids.
pub(super) fn enable() {
    coords::set_grid_reader(|name| Some(read(&find(name)?)));
}

fn find(name: &str) -> Option<PathBuf> {
    // A PROJ string may give a path.
    if name.contains(std::path::is_separator) {
        return Path::new(name).is_file().then(|| name.into());
    }
    // Agencies, EPSG and PROJ differ in how they capitalise the same file, so in our own folder any
    // case will do. PROJ's folders are searched as PROJ does it, so that both use the same grids.
    let own_files = folders::datum_grids().and_then(|folder| fs::read_dir(folder).ok());
    let own_files = own_files.into_iter().flatten().flatten();
    let named = own_files.filter(|file| file.file_name().eq_ignore_ascii_case(name));
    let in_proj_folders = folders::proj_search_path().into_iter().map(|folder| folder.join(name));
    named.map(|file| file.path()).chain(in_proj_folders).find(|path| path.is_file())
}

/// The name can come from a data file, so the signature is checked before the rest is read.
fn read(path: &Path) -> Result<Vec<u8>, GridError> {
    let mut file = File::open(path).map_err(|_| GridError::Unreadable)?;
    let mut bytes = vec![0; GRID_SIGNATURE.len()];
    if file.read_exact(&mut bytes).is_err() || bytes != GRID_SIGNATURE {
        return Err(GridError::Format);
    }
    file.read_to_end(&mut bytes).map_err(|_| GridError::Unreadable)?;
    Ok(bytes)
}
