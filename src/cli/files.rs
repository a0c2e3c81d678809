//! Decides which `PLACE|FILE` arguments are files, and whether stdin has data.

use std::collections::HashSet;
use std::io::{self, IsTerminal};
use std::path::Path;

use crate::formats;
use crate::io::Remote;
use crate::notation;
use crate::saved_map::{Address, is_map_file};
use crate::tiles::Source;

/// Whether an argument is meant as a file, a tile folder or a data URL, rather than as a place.
/// A word that looks like a file counts as one even if the file does not exist, so that it is never
/// looked up as a place name.
pub(super) fn names_a_file(word: &str) -> bool {
    let path = Path::new(word);
    // A folder that happens to be called "paris" does not hide the city.
    if path.is_dir() {
        return word.contains(['/', '.', '_']) || has_zoom_levels(path);
    }
    if word.starts_with(Address::SOURCE_PREFIX)
        || is_map_file(word)
        || formats::is_pattern_of_grids(word)
    {
        return true;
    }
    let is_template = Source::is_template(word);
    if word.contains("://") {
        return is_template
            || word.starts_with("file://")
            || Source::is_service_at(word)
            || formats::is_url_of_data(word)
            || formats::is_feature_service(word)
            || word.split(['?', '#']).next().is_some_and(|path| path.ends_with(".pmtiles"))
            || is_url(word) && !notation::is_link_to_a_place(word);
    }
    let looks_like_path = ["./", "../", "~/"].iter().any(|start| word.starts_with(start))
        || word.strip_prefix('/').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    word == "-"
        || path.exists()
        || looks_like_path
        || is_template
        || formats::has_known_extension(word)
}

/// Puts `dem/*.tif` back in place of the files that a shell has made of it, if they are the tiles of one
/// mosaic.
pub(super) fn with_tiles_joined(words: &[String]) -> Vec<String> {
    /// Fewer files are more likely meant to be compared.
    const MIN_TILES: usize = 9;
    fn split(path: &str) -> (&str, &str) {
        path.split_at(path.rfind('/').map_or(0, |slash| slash + 1))
    }
    let mut joined = words.to_vec();
    let mut folders: Vec<_> = words.iter().map(|word| split(word).0).collect();
    folders.sort_unstable();
    for same in folders.chunk_by(PartialEq::eq).filter(|same| same.len() >= MIN_TILES) {
        let folder = same[0];
        let tiles = formats::tile_names(&Path::new(".").join(folder));
        let is_tile = |word: &str| split(word).0 == folder && tiles.contains(split(word).1);
        let named: HashSet<_> = words.iter().filter(|word| is_tile(word)).collect();
        if named.len() == tiles.len()
            && let Some(first) = joined.iter().position(|word| is_tile(word))
        {
            joined.retain(|word| !is_tile(word));
            joined.insert(first, format!("{folder}{}", formats::TILE_PATTERN));
        }
    }
    joined
}

/// Whether the word is a URL that mapglass can fetch, and not a sentence with a link in it.
fn is_url(word: &str) -> bool {
    word.split_once("://").is_some_and(|(scheme, _)| Remote::can_fetch(scheme))
}

/// Whether a folder has an entry that is named like a zoom level, as a `z/x/y` tile folder does.
pub(super) fn has_zoom_levels(folder: &Path) -> bool {
    let Ok(entries) = folder.read_dir() else { return false };
    entries.flatten().any(|entry| entry.file_name().to_string_lossy().parse::<u8>().is_ok())
}

/// Whether data is being piped in. An empty or closed stdin is not data. This blocks until the
/// first bytes arrive or the pipe is closed.
pub(super) fn has_piped_input() -> bool {
    !io::stdin().is_terminal()
        && io::BufRead::fill_buf(&mut io::stdin().lock()).is_ok_and(|start| !start.is_empty())
}
