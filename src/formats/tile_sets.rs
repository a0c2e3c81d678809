//! Recognises tile sets on disk, such as MBTiles, PMTiles and folders. [`crate::tiles`] reads them.

use std::path::Path;

use super::error::ReadError;
use super::format::{Dataset, Format, OpenOptions, Opener};
use super::input::{Input, Probe};
use crate::tiles::{Source, are_capabilities};

pub(super) const FOLDER: Format = Format {
    name: "folder",
    title: "a folder",
    extensions: &[],
    recognises: |probe| probe.path.as_deref().is_some_and(Path::is_dir),
    opener: Opener::Datasets(open),
};

pub(super) const MBTILES: Format = Format {
    name: "mbtiles",
    title: "MBTiles",
    extensions: &["mbtiles"],
    recognises: |probe| probe.bytes.starts_with(b"SQLite format 3\0"),
    opener: Opener::Datasets(open),
};

pub(super) const PMTILES: Format = Format {
    name: "pmtiles",
    title: "PMTiles",
    extensions: &["pmtiles"],
    recognises: |probe| {
        probe.bytes.starts_with(b"PMTiles") || matches!(probe.bytes[..], [b'P', b'M', 1 | 2, 0, ..])
    },
    opener: Opener::Datasets(open),
};

pub(super) const TILEJSON: Format = Format {
    name: "tilejson",
    title: "TileJSON",
    extensions: &["json"],
    recognises: |probe| {
        probe.text.starts_with('{') && probe.path.as_deref().is_some_and(Source::is_at)
    },
    opener: Opener::Datasets(open),
};

pub(super) const CAPABILITIES: Format = Format {
    name: "capabilities",
    title: "the description of a map service",
    extensions: &[],
    recognises: |probe| probe.text.starts_with('<') && are_capabilities(&probe.text),
    opener: Opener::Datasets(open),
};

/// A file with the extension of a tile set but not its signature: a single tile or a damaged
/// archive. The tile code opens it anyway, because it can say which of the two is the problem.
pub(super) const NAMED_AS_TILES: Format = Format {
    name: "tiles",
    title: "a set of tiles",
    extensions: &[],
    recognises: |probe: &Probe| probe.path.as_deref().is_some_and(has_extension),
    opener: Opener::Datasets(open),
};

pub(super) fn has_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        ["mbtiles", "pmtiles", "pbf"].iter().any(|known| extension == *known)
    })
}

pub(super) fn open(input: Input, options: &OpenOptions) -> Result<Vec<Dataset>, ReadError> {
    let path =
        input.path().ok_or("tiles cannot be read from a pipe or a packed file; unpack it")?;
    let spec = path.to_string_lossy();
    let source = options.catalog.open(&spec).map_err(|error| {
        // The caller adds the path to the error, so avoid showing it twice.
        let error = error.to_string();
        error.strip_prefix(&format!("{spec}: ")).unwrap_or(&error).to_owned()
    })?;
    Ok(vec![Dataset::from_tiles(source)])
}
