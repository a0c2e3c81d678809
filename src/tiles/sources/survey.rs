//! Finding some of the tiles whose files fit a pattern, without listing them all.

use std::fs;
use std::path::Path;

use crate::tiles::TileId;
use crate::tiles::id::MAX_LEVEL;

/// Listing more folders than this at each step would hold up the start.
const FOLDERS_LISTED: usize = 16;

/// A file that fits, with its numbers as they stand in its path.
#[derive(Clone, Default)]
struct Numbers {
    z: u32,
    x: u32,
    y: u32,
    /// What follows the pattern in its name.
    suffix: String,
}

pub(super) struct Surveyed {
    /// With the row that its name gives, whichever way that counts.
    pub id: TileId,
    pub suffix: String,
}

/// For the lowest and the highest level, some tiles, among them the outermost. `pattern` is
/// relative to `root`, with `{z}`, `{x}` and `{y}`.
pub(super) fn survey(root: &Path, pattern: &str) -> Option<[Vec<Surveyed>; 2]> {
    let steps: Vec<_> = pattern.split('/').collect();
    let level = |z| {
        let mut found = Vec::new();
        walk(root, &steps, &Numbers { z, ..Numbers::default() }, &mut found);
        let tiles = found.into_iter().filter(|numbers| numbers.x.max(numbers.y) < 1 << z);
        let tile =
            |Numbers { x, y, suffix, .. }| Surveyed { id: TileId { z: z as u8, x, y }, suffix };
        Some(tiles.map(tile).collect::<Vec<_>>()).filter(|tiles| !tiles.is_empty())
    };
    let levels = 0..=MAX_LEVEL.into();
    Some([levels.clone().find_map(level)?, levels.rev().find_map(level)?])
}

fn walk(folder: &Path, steps: &[&str], known: &Numbers, found: &mut Vec<Numbers>) {
    let Some((step, later)) = steps.split_first() else { return };
    let names = fs::read_dir(folder).into_iter().flatten().flatten();
    let names = names.filter_map(|entry| entry.file_name().into_string().ok());
    let mut fitting: Vec<_> =
        names.filter_map(|name| Some((matched(step, &name, known)?, name))).collect();
    if later.is_empty() {
        // GDAL leaves these beside its tiles.
        let tiles = fitting.into_iter().map(|(numbers, _)| numbers);
        return found.extend(
            tiles.filter(|tile| !tile.suffix.ends_with(".xml") && !tile.suffix.ends_with(".kml")),
        );
    }
    fitting.retain(|(numbers, _)| numbers.suffix.is_empty());
    fitting.sort_by_key(|(numbers, _)| (numbers.x, numbers.y));
    let spread = fitting.iter().step_by(fitting.len().div_ceil(FOLDERS_LISTED).max(1));
    for (numbers, name) in spread.chain(fitting.last()) {
        walk(&folder.join(name), later, numbers, found);
    }
}

fn matched(mut step: &str, mut name: &str, known: &Numbers) -> Option<Numbers> {
    let mut numbers = known.clone();
    while let Some((literal, rest)) = step.split_once('{') {
        let (placeholder, rest) = rest.split_once('}')?;
        let digits = name.strip_prefix(literal)?;
        name = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        let number = digits[..digits.len() - name.len()].parse().ok()?;
        match placeholder {
            "x" => numbers.x = number,
            "y" => numbers.y = number,
            _ if numbers.z == number => {}
            _ => return None,
        }
        step = rest;
    }
    Some(Numbers { suffix: name.strip_prefix(step)?.into(), ..numbers })
}
