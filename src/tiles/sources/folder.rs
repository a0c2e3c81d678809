//! A backend for tiles stored as files, either in a z/x/y folder or under a path template.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::placeholders::{fill, identifies_tile};
use super::survey::{Surveyed, list, survey};
use super::{MAX_JSON_BYTES, metadata, with_tile_format};
use crate::coords::Bounds;
use crate::io::{Answer, CachePolicy, Compression, FetchError, unpack};
use crate::text::os_error;
use crate::tiles::backend::{Backend, Listed, Listing};
use crate::tiles::decode::MAX_TILE_BYTES;
use crate::tiles::fault::TileFault;
use crate::tiles::{SourceInfo, Tile, TileId};

/// The file extensions that are tried in a z/x/y folder, which may mix formats.
const SUFFIXES: [&str; 6] = [".png", ".jpg", ".jpeg", ".webp", ".pbf", ".mvt"];
const TMS_REMARK: &str = "rows from the south (TMS)";

/// Why a folder or a path template cannot be opened as tiles.
#[derive(Debug, thiserror::Error)]
pub(crate) enum FolderError {
    #[error("{}", os_error(.0))]
    Io(#[from] io::Error),
    #[error("a tile's path needs {{z}}, {{x}} and {{y}} or {{-y}}")]
    MissingPlaceholder,
    #[error("no tiles in it; they are named z/x/y, as in 3/4/2.png")]
    NoTiles,
    #[error("no file fits this template")]
    NoMatchingFile,
    #[error("its tiles are not in Web Mercator; make them with gdal2tiles -p mercator")]
    NotWebMercator,
}

pub(super) struct Folder {
    root: PathBuf,
    /// The template of a tile's path, relative to `root`.
    pattern: String,
    /// The extensions to append to `pattern`, the most likely first.
    suffixes: Vec<String>,
    info: SourceInfo,
}

impl Folder {
    /// Opens a z/x/y folder. The file extension and the row order are detected.
    pub fn open(root: &Path) -> Result<Self, FolderError> {
        Self::new(root, "{z}/{x}/{y}", true)
    }

    /// Opens a path template such as `tiles/{z}/{x}/{-y}.png`. The template decides the row order,
    /// whatever the folder's metadata says.
    pub fn from_template(template: &str) -> Result<Self, FolderError> {
        if !identifies_tile(template) || template.contains("{q}") {
            return Err(FolderError::MissingPlaceholder);
        }
        // The root is the last folder before the first placeholder.
        let fixed = template.split('{').next().unwrap_or_default();
        let (root, pattern) = template.split_at(fixed.rfind('/').map_or(0, |slash| slash + 1));
        Self::new(Path::new(if root.is_empty() { "." } else { root }), pattern, false)
    }

    /// With `autodetect`, the row order is guessed and the usual extensions are tried too.
    fn new(root: &Path, pattern: &str, autodetect: bool) -> Result<Self, FolderError> {
        // This reports a missing or unreadable folder, which the survey would take to be empty.
        fs::read_dir(root)?;
        let no_tiles = if autodetect { FolderError::NoTiles } else { FolderError::NoMatchingFile };
        let [lowest, highest] = survey(root, &pattern.replace("{-y}", "{y}")).ok_or(no_tiles)?;
        let json = metadata::read_json(&root.join("metadata.json")).unwrap_or_default();
        let declared_info = metadata::describe(&json, SourceInfo::default());
        let is_flipped = if autodetect {
            counts_from_south(root, &json, declared_info.bounds, &highest)?
        } else {
            pattern.contains("{-y}")
        };
        let mut suffixes = vec![highest[0].suffix.clone(), lowest[0].suffix.clone()];
        if autodetect {
            suffixes.extend(SUFFIXES.map(String::from));
        }
        suffixes.dedup();
        let ids: Vec<_> = highest.iter().map(|tile| to_xyz(tile.id, is_flipped)).collect();
        let info = SourceInfo {
            levels: lowest[0].id.z..=ids[0].z,
            found: metadata::bounds_of(ids.iter().copied()),
            bounds: None,
            remark: is_flipped.then_some(TMS_REMARK),
            ..declared_info
        };
        let pattern = if is_flipped { pattern.replace("{y}", "{-y}") } else { pattern.into() };
        let mut folder = Self { root: root.into(), pattern, suffixes, info };
        // One sample tile gives the format, the tile size and, if no metadata lists them, the
        // layers.
        let sample =
            ids.iter().min_by_key(|id| (id.x, id.y)).and_then(|&id| folder.read(id).ok()?);
        let sample = sample.unwrap_or_default();
        folder.info = with_tile_format(&sample, folder.info.clone());
        if let Ok(tile) = unpack(&sample, Compression::Unstated) {
            folder.info.declared = folder.info.declared.clone().or_from_tile(&tile);
        }
        Ok(folder)
    }

    /// Reads a tile's file. Returns `None` if there is no such file.
    fn read(&self, id: TileId) -> Result<Option<Vec<u8>>, FetchError> {
        let name = fill(&self.pattern, &[], id);
        let mut bytes = Vec::new();
        for suffix in &self.suffixes {
            let file = File::open(self.root.join(format!("{name}{suffix}")));
            // Reading one byte past the limit lets the decoder report a tile that is too big.
            let limit = MAX_TILE_BYTES as u64 + 1;
            match file.and_then(|file| file.take(limit).read_to_end(&mut bytes)) {
                Ok(_) => return Ok(Some(bytes)),
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => {
                    return Err(TileFault::UnreadableFile(id, error).into());
                }
            }
        }
        Ok(None)
    }
}

/// Converts the row in a file's name to a row that counts from the north.
fn to_xyz(id: TileId, is_flipped: bool) -> TileId {
    if is_flipped { TileId { y: id.flipped_y(), ..id } } else { id }
}

/// Guesses whether the folder's rows count from the south (TMS) rather than the north (XYZ).
///
/// The best evidence is which order makes the tiles overlap the declared bounds, because `scheme`
/// in the metadata often survives an export that flipped the rows. Without any evidence, rows count
/// from the north. Fails if `tilemapresource.xml` says that the tiles are not in Web Mercator.
fn counts_from_south(
    root: &Path,
    json: &Value,
    bounds: Option<Bounds>,
    tiles: &[Surveyed],
) -> Result<bool, FolderError> {
    let mut resource = String::new();
    let file = File::open(root.join("tilemapresource.xml"));
    let has_resource = file
        .and_then(|file| file.take(MAX_JSON_BYTES as u64).read_to_string(&mut resource))
        .is_ok();
    let has_other_profile = ["geodetic", "global-geodetic", "raster"]
        .iter()
        .any(|profile| resource.contains(&format!("profile=\"{profile}\"")));
    if has_other_profile {
        return Err(FolderError::NotWebMercator);
    }
    let overlaps_bounds = |is_flipped| {
        let found = metadata::bounds_of(tiles.iter().map(|tile| to_xyz(tile.id, is_flipped)));
        found.zip(bounds).is_some_and(|(found, declared)| found.overlaps(&declared))
    };
    let fits_as_xyz = overlaps_bounds(false);
    let fits_as_tms = overlaps_bounds(true);
    if fits_as_xyz != fits_as_tms {
        return Ok(fits_as_tms);
    }
    // gdal2tiles writes tilemapresource.xml only for TMS, and not with `--xyz`.
    Ok(has_resource || json["scheme"] == "tms")
}

impl Backend for Folder {
    fn describe(&self, _: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(Answer::Fresh(self.info.clone()))
    }

    fn tile(&self, id: TileId, _: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        let tile = self.read(id)?.map(|bytes| Tile::decode(&bytes, &self.info.declared));
        tile.transpose().map(Answer::Fresh)
    }

    fn list(&self, listing: Listing, _: &CachePolicy) -> Result<Answer<Listed>, FetchError> {
        let is_flipped = self.pattern.contains("{-y}");
        let as_named = Listing { within: to_xyz(listing.within, is_flipped), ..listing };
        let pattern = self.pattern.replace("{-y}", "{y}");
        let found = list(&self.root, &pattern, &self.suffixes, as_named);
        Ok(Answer::Fresh(Some(found.into_iter().map(|id| to_xyz(id, is_flipped)).collect())))
    }
}
