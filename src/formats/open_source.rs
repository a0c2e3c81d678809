//! Opens a source of tiles by its name, URL or path. A path is recognised by the registry, as any
//! other file is.

use std::io::ErrorKind;
use std::path::Path;

use serde_json::Value;

use super::error::ReadError;
use super::format::Opener;
use super::input::Input;
use super::limits::MAX_CONTAINER_DEPTH;
use super::members;
use super::registry::{format_of, tile_opener};
use super::tile_sets::NotTiles;
use crate::tiles::{
    Catalog, Cause, Source, SourceError, SourceOptions, StyleSourceError, TileFile,
};

impl Source {
    /// Opens a named source, a URL template, the URL or path of a TileJSON or a
    /// PMTiles archive, an MBTiles file or a z/x/y folder. Nothing is downloaded here.
    pub fn open(spec: &str, options: &SourceOptions) -> Result<Self, SourceError> {
        Catalog::new(options.clone(), Default::default()).open(spec)
    }
}

impl Catalog {
    /// Opens `spec`, which is the name of a source, a URL or a path.
    pub fn open(&self, spec: &str) -> Result<Source, SourceError> {
        self.open_with(spec, open_path)
    }

    /// Opens the source that an entry of a MapLibre style describes. `origin` is the path or URL of
    /// the style itself, against which a relative address is resolved.
    pub fn open_style_source(
        &self,
        json: &Value,
        origin: &str,
    ) -> Result<Source, StyleSourceError> {
        self.open_style_source_with(json, origin, open_path)
    }
}

fn open_path(path: &Path) -> Result<TileFile, Cause> {
    match path.metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => Err(NotTiles::Missing.into()),
        // Reading a pipe would take its data away from the next reader.
        Ok(metadata) if !metadata.is_file() && !metadata.is_dir() => Err(NotTiles::Other.into()),
        _ => Ok(unpack(path)?),
    }
}

/// Looks for a set of tiles in the file, also if it is compressed or alone in an archive.
fn unpack(path: &Path) -> Result<TileFile, ReadError> {
    let mut input = Input::open(path, None)?;
    for _ in 0..=MAX_CONTAINER_DEPTH {
        let probe = input.probe()?;
        let format = format_of(&probe);
        let inner = match (format.opener, tile_opener(&probe)) {
            (Opener::Members(unpack), _) if !path.is_dir() => unpack(input)?,
            (Opener::Archive(list), _) => {
                members::select(&input.without_bytes(), list(input)?)?.members
            }
            (_, Some(open)) => return open(input),
            _ => return Err(NotTiles::of(&probe).into()),
        };
        let Ok([only]) = <[Input; 1]>::try_from(inner) else { break };
        input = only;
    }
    Err(NotTiles::Other.into())
}
