//! Tiles in files named z/x/y.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::amended_by_tile;
use super::{metadata, read_json};
use crate::net::Trouble;
use crate::tiles::backend::{Answer, Backend, Reach};
use crate::tiles::decode::MAX_TILE_BYTES;
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::{SourceInfo, Tile, TileId};

const SUFFIXES: [&str; 6] = [".png", ".jpg", ".jpeg", ".webp", ".pbf", ".mvt"];
/// Listing more columns than this to find the extent would hold up the start.
const COLUMNS_LISTED: usize = 16;

pub(super) struct Folder {
    root: PathBuf,
    /// What follows y in a file's name, the likeliest first.
    suffixes: Vec<String>,
    info: SourceInfo,
}

/// The entries whose names start with a number, in order, with the rest of each name.
fn numbered(folder: &Path) -> Vec<(u32, String)> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut found: Vec<_> = entries
        .filter_map(|entry| {
            let name = entry.file_name().into_string().ok()?;
            let suffix = name.trim_start_matches(|c: char| c.is_ascii_digit());
            Some((name[..name.len() - suffix.len()].parse().ok()?, suffix.to_owned()))
        })
        .collect();
    found.sort();
    found
}

fn numbered_folders(folder: &Path) -> Vec<u32> {
    numbered(folder).into_iter().filter(|(_, rest)| rest.is_empty()).map(|(n, _)| n).collect()
}

/// Some tiles of a level, among them its outermost columns, and their suffixes.
fn survey(root: &Path, z: u8) -> Vec<(TileId, String)> {
    let columns = numbered_folders(&root.join(z.to_string()));
    let spread = columns.iter().step_by(columns.len().div_ceil(COLUMNS_LISTED).max(1));
    let tiles = spread.chain(columns.last()).flat_map(|&x| {
        let rows = numbered(&root.join(format!("{z}/{x}")));
        rows.into_iter().map(move |(y, suffix)| (TileId { z, x, y }, suffix))
    });
    tiles.filter(|(id, _)| id.x.max(id.y) < 1 << z).collect()
}

impl Folder {
    pub fn open(root: &Path) -> Result<Self, String> {
        fs::read_dir(root).map_err(|error| error.to_string())?;
        let credit = metadata::credit(&read_json(&root.join("metadata.json")).unwrap_or_default());
        let levels = numbered_folders(root).into_iter().filter(|&z| z <= MAX_LEVEL.into());
        let mut surveys = levels.map(|z| survey(root, z as u8)).filter(|tiles| !tiles.is_empty());
        let lowest =
            surveys.next().ok_or("no tiles in it; they are named z/x/y, as in 3/4/2.png")?;
        let highest = surveys.next_back().unwrap_or_else(|| lowest.clone());
        let mut suffixes = vec![highest[0].1.clone(), lowest[0].1.clone()];
        suffixes.extend(SUFFIXES.map(String::from));
        suffixes.dedup();
        let (levels, found) = (
            lowest[0].0.z..=highest[0].0.z,
            metadata::bounds_of(highest.iter().map(|(id, _)| *id)),
        );
        let info = SourceInfo { credit, levels, found, ..SourceInfo::default() };
        let mut folder = Self { root: root.into(), suffixes, info };
        folder.info =
            amended_by_tile(&folder.read(highest[0].0).unwrap_or_default(), folder.info.clone());
        Ok(folder)
    }

    /// No bytes where there is no file.
    fn read(&self, TileId { z, x, y }: TileId) -> Result<Vec<u8>, Trouble> {
        let mut bytes = Vec::new();
        for suffix in &self.suffixes {
            let file = File::open(self.root.join(format!("{z}/{x}/{y}{suffix}")));
            match file.and_then(|file| file.take(MAX_TILE_BYTES as u64 + 1).read_to_end(&mut bytes))
            {
                Ok(_) => break,
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => return Err(Trouble::Damaged(format!("{z}/{x}/{y}: {error}"))),
            }
        }
        Ok(bytes)
    }
}

impl Backend for Folder {
    fn describe(&self, _: &Reach) -> Result<Answer<SourceInfo>, Trouble> {
        Ok(Answer::Fresh(self.info.clone()))
    }

    fn tile(&self, id: TileId, _: &Reach) -> Result<Answer<Option<Tile>>, Trouble> {
        Tile::decode(&self.read(id)?).map(Answer::Fresh)
    }
}
