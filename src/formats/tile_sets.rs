//! Recognises sets of ready-made tiles, such as MBTiles, PMTiles and folders. [`crate::tiles`]
//! reads them.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::Deserializer;
use serde::de::{IgnoredAny, MapAccess, Visitor};

use super::error::{ContentError, ReadError};
use super::format::{Dataset, Format, OpenOptions, Opener};
use super::input::{Input, Probe};
use crate::io::{Access, Location};
use crate::tiles::{Source, TileFile, VectorTile, are_capabilities, is_pmtiles};

pub(super) const FOLDER: Format = Format {
    name: "folder",
    title: "a folder",
    extensions: &[],
    recognises: |probe| probe.path.as_deref().is_some_and(Path::is_dir),
    opener: Opener::Tiles(|input| {
        Ok(TileFile::Folder(input.path().ok_or(NotTiles::Other)?.into()))
    }),
};

/// The tiles of a GeoPackage without its features, for `--source`.
pub(super) const GEOPACKAGE: Format = Format {
    name: "geopackage",
    title: "a GeoPackage",
    extensions: &[],
    // The database's application id, at offset 68, starts with "GP".
    recognises: |probe| is_sqlite(probe) && probe.bytes.get(68..70) == Some(b"GP"),
    opener: Opener::Tiles(|input| {
        Ok(TileFile::GeoPackage(input.into_database(Access::View)?, None))
    }),
};

pub(super) const MBTILES: Format = Format {
    name: "mbtiles",
    title: "MBTiles",
    extensions: &["mbtiles"],
    recognises: is_sqlite,
    opener: Opener::Tiles(|input| Ok(TileFile::MbTiles(input.into_database(Access::View)?))),
};

pub(super) const PMTILES: Format = Format {
    name: "pmtiles",
    title: "PMTiles",
    extensions: &["pmtiles"],
    recognises: |probe| is_pmtiles(&probe.bytes),
    opener: Opener::Tiles(|input| match url_of(&input) {
        Some(url) => Ok(url),
        None => Ok(TileFile::PmTiles(input.into_bytes(Access::View)?)),
    }),
};

pub(super) const TILEJSON: Format = Format {
    name: "tilejson",
    title: "TileJSON",
    extensions: &["json"],
    recognises: is_tilejson,
    opener: Opener::Tiles(|input| match url_of(&input) {
        Some(url) => Ok(url),
        None => Ok(TileFile::TileJson(document(input)?)),
    }),
};

pub(super) const CAPABILITIES: Format = Format {
    name: "capabilities",
    title: "the description of a map service",
    extensions: &[],
    recognises: |probe| probe.text.starts_with('<') && are_capabilities(&probe.text),
    opener: Opener::Tiles(|input| Ok(TileFile::Capabilities(document(input)?))),
};

/// A file with the extension of a tile set but not its signature: a single tile or a damaged
/// archive.
pub(super) const NAMED_AS_TILES: Format = Format {
    name: "tiles",
    title: "a set of tiles",
    extensions: &[],
    recognises: |probe| EXTENSIONS.contains(&probe.extension.as_str()) && probe.is_binary(),
    opener: Opener::Tiles(|mut input| Err(NotTiles::of(&input.probe()?).into())),
};

const EXTENSIONS: [&str; 3] = ["mbtiles", "pmtiles", "pbf"];

#[derive(Debug, thiserror::Error)]
pub(super) enum NotTiles {
    #[error("one vector tile does not say where it lies; put it in a folder as Z/X/Y.pbf")]
    OneTile,
    #[error("not MBTiles, PMTiles, TileJSON or a z/x/y folder")]
    Other,
    #[error("no such file, folder or source; `mapglass sources` lists the names")]
    Missing,
}

impl ContentError for NotTiles {}

impl NotTiles {
    pub fn of(probe: &Probe) -> Self {
        if VectorTile::has_signature(&probe.bytes) { Self::OneTile } else { Self::Other }
    }
}

pub(super) fn has_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension == *known))
}

/// Makes a layer of the tiles that an input holds. `input` is only for its name and its path.
pub(super) fn dataset(
    input: &Input,
    tiles: TileFile,
    options: &OpenOptions,
) -> Result<Dataset, ReadError> {
    let spec = input.path().map(|path| path.to_string_lossy().into_owned());
    let source = Source::from_file(input.name(), spec, tiles, &options.catalog.options)?;
    Ok(Dataset::from_tiles(source))
}

fn is_sqlite(probe: &Probe) -> bool {
    probe.bytes.starts_with(b"SQLite format 3\0")
}

/// A set of tiles on a server is opened by its URL, so that it is followed when it changes and is
/// there offline.
fn url_of(input: &Input) -> Option<TileFile> {
    input.location().and_then(Location::url).cloned().map(TileFile::Url)
}

/// Reads one byte more than the largest document, so that the reader can tell that it is too long.
fn document(input: Input) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::new();
    input.into_stream().take(TileFile::MAX_DOCUMENT_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// TileJSON is an object with a list of `tiles`. That list may come after the end of the probe, if
/// the description of the layers is long.
fn is_tilejson(probe: &Probe) -> bool {
    let mut keys = TileJsonKeys::default();
    let outcome = serde_json::Deserializer::from_str(&probe.text).deserialize_map(&mut keys);
    keys.has_tiles || keys.has_other && outcome.is_err_and(|error| error.is_eof())
}

/// Notes which of TileJSON's keys an object has, as far as the object can be read.
#[derive(Default)]
struct TileJsonKeys {
    has_tiles: bool,
    has_other: bool,
}

impl<'de> Visitor<'de> for &mut TileJsonKeys {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        while let Some(key) = members.next_key::<String>()? {
            self.has_other |= ["tilejson", "vector_layers", "tilestats"].contains(&key.as_str());
            if key == "tiles" {
                members.next_value::<Vec<String>>()?;
                self.has_tiles = true;
            } else {
                members.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }
}

pub(super) fn folder_entries(folder: &Path) -> impl Iterator<Item = PathBuf> {
    folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path())
}

/// Whether the folder has `Z/X/` subfolders, as a folder of tiles does.
pub(super) fn has_zoom_levels(folder: &Path) -> bool {
    let is_level = |path: &PathBuf| {
        path.file_name().is_some_and(|name| name.to_string_lossy().parse::<u8>().is_ok())
    };
    folder_entries(folder)
        .filter(is_level)
        .any(|level| folder_entries(&level).any(|column| column.is_dir()))
}
