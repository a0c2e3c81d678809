//! Tiles in files, named z/x/y or by a template.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::placeholders::{fill, names_each_tile};
use super::survey::{Surveyed, survey};
use super::{MAX_JSON_BYTES, amended_by_tile, metadata, read_json};
use crate::coords::Bounds;
use crate::net::{FetchError, Packing, unpack};
use crate::tiles::backend::{Answer, Backend, CachePolicy};
use crate::tiles::decode::MAX_TILE_BYTES;
use crate::tiles::{SourceInfo, Tile, TileId};

const SUFFIXES: [&str; 6] = [".png", ".jpg", ".jpeg", ".webp", ".pbf", ".mvt"];
const FROM_THE_SOUTH: &str = "rows from the south (TMS)";

pub(super) struct Folder {
    root: PathBuf,
    /// Of a tile's path under the root.
    pattern: String,
    /// What follows the pattern in a file's name, the likeliest first.
    suffixes: Vec<String>,
    info: SourceInfo,
}

impl Folder {
    pub fn open(root: &Path) -> Result<Self, String> {
        Self::new(root, "{z}/{x}/{y}", true)
    }

    /// As in `tiles/{z}/{x}/{-y}.png`. It is obeyed, whatever the folder says of itself.
    pub fn from_template(template: &str) -> Result<Self, String> {
        if !names_each_tile(template) || template.contains("{q}") {
            return Err("a tile's path needs {z}, {x} and {y} or {-y}".into());
        }
        let fixed = template.split('{').next().unwrap_or_default();
        let (root, pattern) = template.split_at(fixed.rfind('/').map_or(0, |slash| slash + 1));
        Self::new(Path::new(if root.is_empty() { "." } else { root }), pattern, false)
    }

    fn new(root: &Path, pattern: &str, may_flip: bool) -> Result<Self, String> {
        fs::read_dir(root).map_err(|error| error.to_string())?;
        let [lowest, highest] =
            survey(root, &pattern.replace("{-y}", "{y}")).ok_or(if may_flip {
                "no tiles in it; they are named z/x/y, as in 3/4/2.png"
            } else {
                "no file fits this template"
            })?;
        let json = read_json(&root.join("metadata.json")).unwrap_or_default();
        let stated = metadata::describe(&json, SourceInfo::default());
        let is_flipped = if may_flip {
            counts_from_south(root, &json, stated.bounds, &highest)?
        } else {
            pattern.contains("{-y}")
        };
        let mut suffixes = vec![highest[0].suffix.clone(), lowest[0].suffix.clone()];
        suffixes.extend(SUFFIXES.iter().filter(|_| may_flip).map(|&suffix| suffix.into()));
        suffixes.dedup();
        let ids: Vec<_> = highest.iter().map(|tile| oriented(tile.id, is_flipped)).collect();
        let info = SourceInfo {
            levels: lowest[0].id.z..=ids[0].z,
            found: metadata::bounds_of(ids.iter().copied()),
            bounds: None,
            remark: is_flipped.then_some(FROM_THE_SOUTH),
            ..stated
        };
        let pattern = if is_flipped { pattern.replace("{y}", "{-y}") } else { pattern.into() };
        let mut folder = Self { root: root.into(), pattern, suffixes, info };
        let first = ids.iter().min_by_key(|id| (id.x, id.y)).and_then(|&id| folder.read(id).ok());
        let first = first.unwrap_or_default();
        folder.info = amended_by_tile(&first, folder.info.clone());
        if let Ok(tile) = unpack(&first, Packing::Unstated) {
            folder.info.declared = folder.info.declared.clone().or_as_in(&tile);
        }
        Ok(folder)
    }

    /// No bytes where there is no file.
    fn read(&self, id: TileId) -> Result<Vec<u8>, FetchError> {
        let name = fill(&self.pattern, &[], id);
        let mut bytes = Vec::new();
        for suffix in &self.suffixes {
            let file = File::open(self.root.join(format!("{name}{suffix}")));
            match file.and_then(|file| file.take(MAX_TILE_BYTES as u64 + 1).read_to_end(&mut bytes))
            {
                Ok(_) => break,
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => {
                    return Err(FetchError::Damaged(format!(
                        "{}/{}/{}: {error}",
                        id.z, id.x, id.y
                    )));
                }
            }
        }
        Ok(bytes)
    }
}

fn oriented(id: TileId, is_flipped: bool) -> TileId {
    if is_flipped { TileId { y: id.flipped_y(), ..id } } else { id }
}

/// Stated bounds are the surest sign, since a `scheme` often outlives an export that turned
/// the rows. Without any sign, rows count from the north.
fn counts_from_south(
    root: &Path,
    json: &Value,
    bounds: Option<Bounds>,
    tiles: &[Surveyed],
) -> Result<bool, String> {
    let mut resource = String::new();
    let file = File::open(root.join("tilemapresource.xml"));
    let has_resource = file
        .and_then(|file| file.take(MAX_JSON_BYTES as u64).read_to_string(&mut resource))
        .is_ok();
    if ["\"geodetic\"", "\"global-geodetic\"", "\"raster\""]
        .iter()
        .any(|profile| resource.contains(&format!("profile={profile}")))
    {
        return Err(
            "its tiles are not in Web Mercator; make them with gdal2tiles -p mercator".into()
        );
    }
    let lies_within = |is_flipped| {
        let found = metadata::bounds_of(tiles.iter().map(|tile| oriented(tile.id, is_flipped)));
        found.zip(bounds).is_some_and(|(found, stated)| found.overlaps(&stated))
    };
    Ok(match [false, true].map(lies_within) {
        [as_named, flipped] if as_named != flipped => flipped,
        // For `--xyz`, gdal2tiles writes no such file.
        _ => has_resource || json["scheme"] == "tms",
    })
}

impl Backend for Folder {
    fn describe(&self, _: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(Answer::Fresh(self.info.clone()))
    }

    fn tile(&self, id: TileId, _: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        Tile::decode(&self.read(id)?, &self.info.declared).map(Answer::Fresh)
    }
}
