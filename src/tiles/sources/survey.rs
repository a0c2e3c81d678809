//! Samples the tile files in a folder, to find its zoom levels, its extent and its file extension.
//! A folder may hold millions of tiles, so only some of them are listed.

use std::fs;
use std::path::Path;

use crate::tiles::TileId;
use crate::tiles::backend::Listing;
use crate::tiles::id::MAX_LEVEL;

/// About this many subfolders of any one folder are entered. Listing more would delay start-up.
const MAX_FOLDERS_LISTED: usize = 16;

/// The numbers that have been read from a path so far.
#[derive(Clone, Default)]
struct PathNumbers {
    z: u32,
    x: u32,
    y: u32,
    /// The rest of the name after the pattern, such as ".png".
    suffix: String,
}

/// A tile file that the survey found.
pub(super) struct Surveyed {
    /// The row is the one in the file's name, whether that counts from the north or the south.
    pub id: TileId,
    pub suffix: String,
}

/// Returns a sample of the tiles at the lowest level and at the highest, or `None` if there are no
/// tiles. Neither sample is empty, and each includes the first and the last folder at every depth.
/// `pattern` is relative to `root`, and has `{z}`, `{x}` and `{y}`.
pub(super) fn survey(root: &Path, pattern: &str) -> Option<[Vec<Surveyed>; 2]> {
    let segments: Vec<_> = pattern.split('/').collect();
    let level = |z| {
        let mut found = Vec::new();
        walk(root, &segments, &PathNumbers { z, ..PathNumbers::default() }, &mut found);
        let tiles = found.into_iter().filter(|numbers| numbers.x.max(numbers.y) < 1 << z);
        let tile =
            |PathNumbers { x, y, suffix, .. }| Surveyed { id: TileId { z: z as u8, x, y }, suffix };
        Some(tiles.map(tile).collect::<Vec<_>>()).filter(|tiles| !tiles.is_empty())
    };
    let levels = 0..=MAX_LEVEL.into();
    Some([levels.clone().find_map(level)?, levels.rev().find_map(level)?])
}

/// Adds to `found` the files under `folder` that match `segments`, the remaining components of the
/// pattern. `known` holds the wanted level and the numbers from the folders above.
fn walk(folder: &Path, segments: &[&str], known: &PathNumbers, found: &mut Vec<PathNumbers>) {
    let Some((segment, deeper)) = segments.split_first() else { return };
    let mut matching = matching_entries(folder, segment, known);
    if deeper.is_empty() {
        // GDAL leaves .aux.xml and .kml files beside its tiles.
        let tiles = matching.into_iter().map(|(numbers, _)| numbers);
        found.extend(
            tiles.filter(|tile| !tile.suffix.ends_with(".xml") && !tile.suffix.ends_with(".kml")),
        );
        return;
    }
    matching.retain(|(numbers, _)| numbers.suffix.is_empty());
    matching.sort_by_key(|(numbers, _)| (numbers.x, numbers.y));
    let sampled = matching.iter().step_by(matching.len().div_ceil(MAX_FOLDERS_LISTED).max(1));
    for (numbers, name) in sampled.chain(matching.last()) {
        walk(&folder.join(name), deeper, numbers, found);
    }
}

/// Lists the tile files that `listing` asks for, by the rows in their names. A file's name must end
/// in one of `suffixes`.
pub(super) fn list(
    root: &Path,
    pattern: &str,
    suffixes: &[String],
    listing: Listing,
) -> Vec<TileId> {
    let segments: Vec<_> = pattern.split('/').collect();
    let [columns, rows] = listing.within.spans_at(listing.z);
    let start =
        PathNumbers { z: listing.z.into(), x: columns.start, y: rows.start, suffix: String::new() };
    let mut folders = vec![(root.to_owned(), 0, start)];
    let mut found = Vec::new();
    while found.len() < listing.limit
        && let Some((folder, depth, known)) = folders.pop()
    {
        let is_last = depth + 1 == segments.len();
        for (numbers, name) in matching_entries(&folder, segments[depth], &known) {
            if !columns.contains(&numbers.x) || !rows.contains(&numbers.y) {
                continue;
            }
            if is_last && suffixes.contains(&numbers.suffix) {
                found.push(TileId { z: listing.z, x: numbers.x, y: numbers.y });
            } else if !is_last && numbers.suffix.is_empty() {
                folders.push((folder.join(name), depth + 1, numbers));
            }
        }
    }
    found
}

/// The names in a folder that match one component of the pattern, each with its numbers.
fn matching_entries(
    folder: &Path,
    segment: &str,
    known: &PathNumbers,
) -> Vec<(PathNumbers, String)> {
    let names = fs::read_dir(folder).into_iter().flatten().flatten();
    let names = names.filter_map(|entry| entry.file_name().into_string().ok());
    names.filter_map(|name| Some((match_segment(segment, &name, known)?, name))).collect()
}

/// Matches a file or folder name against one component of the pattern, such as `{y}` or
/// `tile_{z}_{x}_{y}`. Returns `known` with the numbers from the name added, or `None` if the name
/// does not match or belongs to another level.
fn match_segment(mut segment: &str, mut name: &str, known: &PathNumbers) -> Option<PathNumbers> {
    let mut numbers = known.clone();
    while let Some((literal, rest)) = segment.split_once('{') {
        let (placeholder, rest) = rest.split_once('}')?;
        let digits = name.strip_prefix(literal)?;
        name = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        let number = digits[..digits.len() - name.len()].parse().ok()?;
        match placeholder {
            "x" => numbers.x = number,
            "y" => numbers.y = number,
            // Any other placeholder is `{z}`, which must be the wanted level.
            _ if numbers.z == number => {}
            _ => return None,
        }
        segment = rest;
    }
    Some(PathNumbers { suffix: name.strip_prefix(segment)?.into(), ..numbers })
}
