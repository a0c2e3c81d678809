//! Detects that a file has changed on disk without reading it, so that its layer can be reloaded.

use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::grids::watched_paths;

/// A hash of the sizes and modification times of a file and its sidecars.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stamp(u64);

impl Stamp {
    pub fn of(path: &Path) -> Self {
        let mut hasher = DefaultHasher::new();
        for path in [path.into()].into_iter().chain(sidecar_paths(path)).chain(watched_paths(path))
        {
            // Merely reading an SQLite database can create an empty write-ahead log, so an empty
            // file counts as missing.
            let metadata =
                path.metadata().ok().filter(|metadata| metadata.is_dir() || metadata.len() > 0);
            metadata.map(|metadata| (metadata.len(), metadata.modified().ok())).hash(&mut hasher);
        }
        Self(hasher.finish())
    }
}

/// The paths of the usual sidecars of this file, which need not exist.
fn sidecar_paths(path: &Path) -> Vec<PathBuf> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let extensions: &[&str] = match extension.to_lowercase().as_str() {
        "shp" => &["dbf", "shx", "prj", "qpj", "cpg"],
        "csv" => &["csvt"],
        "gpkg" => &["gpkg-wal"],
        "mbtiles" => &["mbtiles-wal"],
        "tif" => &["tfw", "wld", "prj", "tif.aux.xml", "tif.ovr", "tif.msk"],
        "tiff" => &["tfw", "wld", "prj", "tiff.aux.xml", "tiff.ovr", "tiff.msk"],
        "png" => &["pgw", "wld", "prj", "png.aux.xml"],
        "jpg" => &["jgw", "wld", "prj", "jpg.aux.xml"],
        "jpeg" => &["jgw", "wld", "prj", "jpeg.aux.xml"],
        _ => &[],
    };
    let is_upper = extension.starts_with(char::is_uppercase);
    let cased =
        |extension: &str| if is_upper { extension.to_uppercase() } else { extension.into() };
    extensions.iter().map(|extension| path.with_extension(cased(extension))).collect()
}

/// Whether the file's last byte is a newline. If not, its writer may be in the middle of a line.
pub(crate) fn ends_with_newline(path: &Path) -> bool {
    let mut last = [0];
    let read = File::open(path).and_then(|mut file| {
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last)
    });
    read.is_ok() && last == *b"\n"
}
