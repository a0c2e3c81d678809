//! Whether a file has changed, told without reading it.

use std::fs::File;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

/// The sizes and times of a file and of those that are read with it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stamp(u64);

impl Stamp {
    pub fn of(path: &Path) -> Self {
        let mut hasher = DefaultHasher::new();
        for path in [path.into()].into_iter().chain(companions(path)) {
            // Reading a database may leave an empty log beside it.
            let about = path.metadata().ok().filter(|about| about.is_dir() || about.len() > 0);
            about.map(|about| (about.len(), about.modified().ok())).hash(&mut hasher);
        }
        Self(hasher.finish())
    }
}

fn companions(path: &Path) -> Vec<PathBuf> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let extensions: &[&str] = match extension.to_lowercase().as_str() {
        "shp" => &["dbf", "shx", "prj", "cpg"],
        "gpkg" => &["gpkg-wal"],
        "mbtiles" => &["mbtiles-wal"],
        "tif" => &["tfw", "tif.ovr"],
        "png" => &["pgw", "wld"],
        "jpg" | "jpeg" => &["jgw", "wld"],
        _ => &[],
    };
    let is_upper = extension.starts_with(char::is_uppercase);
    let cased =
        |extension: &str| if is_upper { extension.to_uppercase() } else { extension.into() };
    extensions.iter().map(|extension| path.with_extension(cased(extension))).collect()
}

pub(crate) fn ends_a_line(path: &Path) -> bool {
    let mut last = [0];
    let read = File::open(path).and_then(|mut file| {
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last)
    });
    read.is_ok() && last == *b"\n"
}
