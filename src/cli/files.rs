//! The FILE arguments.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::Arc;

use super::failure::Failure;
use super::progress;
use crate::formats::{self, TableOptions};
use crate::layers::Layer;

/// A word that ends like this was meant as a file, whether or not it is there.
const ENDINGS: [&str; 13] = [
    "mbtiles", "pmtiles", "json", "geojson", "geojsonl", "gpx", "kml", "kmz", "csv", "tsv", "wkt",
    "txt", "gz",
];

pub(super) fn names_a_file(word: &str) -> bool {
    let path = Path::new(word);
    let has_ending = path
        .extension()
        .is_some_and(|ending| ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)));
    let has_levels = || {
        path.read_dir().is_ok_and(|entries| {
            entries.flatten().any(|entry| entry.file_name().to_string_lossy().parse::<u8>().is_ok())
        })
    };
    // A folder that happens to be called "paris" does not hide the city.
    if path.is_dir() {
        word.contains('/') || has_levels()
    } else {
        word == "-" || path.exists() || has_ending && !word.contains("://")
    }
}

/// Whether data is being piped in. An empty or closed stdin is not data.
pub(super) fn has_piped_input() -> bool {
    !io::stdin().is_terminal()
        && io::BufRead::fill_buf(&mut io::stdin().lock()).is_ok_and(|start| !start.is_empty())
}

pub(super) fn open(words: &[&str], options: &TableOptions) -> Result<Vec<Layer>, Failure> {
    let load = |word: &str| {
        if word == "-" {
            return formats::load(
                "stdin",
                progress::watch(io::stdin().lock(), None, "stdin"),
                options,
            );
        }
        let name = Path::new(word).file_name().map_or(word.into(), |name| name.to_string_lossy());
        let file = File::open(word).map_err(|error| error.to_string())?;
        let length = file
            .metadata()
            .ok()
            .filter(|metadata| metadata.is_file())
            .map(|metadata| metadata.len());
        formats::load(&name, progress::watch(file, length, &name), options)
    };
    let layer = |word: &&str| {
        let set = load(word).map_err(|cause| Failure::about(word, cause))?;
        let mut layer = Layer::of_set(&set.name.clone(), Arc::new(set));
        layer.origin = Some((*word).into());
        Ok(layer)
    };
    words.iter().map(layer).collect()
}
