//! Writes a map file, as TOML that is meant to be read and edited.

use std::convert::Infallible;
use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::address::{Address, convert_locations, folder_of, relative_to};
use super::capture::{Captured, Entry};
use super::read::{MapError, MapFile, is_map_file};
use super::{HEADER, SavedMap, VERSION};
use crate::folders::Draft;
use crate::io::secrets;
use crate::layers::Flags;
use crate::settings::{Scope, is_default, rank_of};
use crate::text::os_error;
use crate::tiles::Catalog;

#[derive(Debug, thiserror::Error)]
pub(crate) enum SaveError {
    #[error("cannot save {}: {}", .path.display(), os_error(.source))]
    Unwritable { path: PathBuf, source: io::Error },
    #[error("{} exists and is not a map file, so it is not replaced", .0.display())]
    OtherFile(PathBuf),
    #[error("{} is not replaced, because it cannot be read: {source}", .path.display())]
    UnreadableMap { path: PathBuf, source: MapError },
}

/// A map that is ready to be written, on any thread.
pub(crate) struct Unsaved {
    map: SavedMap,
    /// What the file will lack.
    pub remarks: Vec<String>,
}

/// Fails unless the path is free, or holds a map file that a new one can stand in for.
pub(crate) fn check_replaceable(path: &Path) -> Result<(), SaveError> {
    let spec = path.to_string_lossy();
    match path.metadata() {
        Err(_) => Ok(()),
        Ok(found) if found.is_file() && found.len() == 0 => Ok(()),
        Ok(found) if !found.is_file() || !is_map_file(&spec) => {
            Err(SaveError::OtherFile(path.into()))
        }
        Ok(_) => MapFile::open(&spec, &Catalog::default())
            .map(drop)
            .map_err(|source| SaveError::UnreadableMap { path: path.into(), source }),
    }
}

impl Captured<'_> {
    /// The layers with their styles, as a map file would hold them.
    pub fn layers(&self) -> Vec<Flags> {
        self.to_saved().layers
    }

    pub fn file(&self) -> Unsaved {
        let map = self.to_saved();
        let mut remarks = Vec::new();
        let piped = self.entries.iter().filter(|entry| entry.is_piped()).map(Entry::name);
        let left_out: Vec<_> = piped.chain(self.unnamed.iter().map(|layer| layer.name())).collect();
        if !left_out.is_empty() {
            remarks.push(format!(
                "these layers come from no file, so they are not in the map: {}",
                left_out.join(", ")
            ));
        }
        let has_mask = |flags: &Flags| flags.iter().any(|(_, text)| secrets::is_masked(text));
        if map.layers.iter().chain([&map.flags]).any(has_mask) {
            remarks.push(
                "the map has *** in the place of a key, so that layer will not open; name its URL \
                 as a source in the config file, and use that source"
                    .into(),
            );
        }
        Unsaved { map, remarks }
    }
}

impl Unsaved {
    /// The text for a file at this path.
    pub fn text(&self, path: &Path) -> String {
        self.map.to_toml(&folder_of(path))
    }

    /// Fails with `AlreadyExists` as its source if there is a file that it may not replace.
    pub fn save(&self, path: &Path, may_replace: bool) -> Result<(), SaveError> {
        let write = || {
            let mut draft = Draft::asked_for(path, may_replace)?;
            draft.file.write_all(self.text(path).as_bytes())?;
            draft.finish()
        };
        write().map_err(|source| SaveError::Unwritable { path: path.into(), source })
    }
}

impl SavedMap {
    pub fn to_toml(&self, folder: &Path) -> String {
        let mut text = format!("{HEADER} Open it with: mapglass FILE\nversion = {VERSION}\n");
        if let Some(center) = &self.center {
            _ = writeln!(text, "center = [{}]", center.replace(',', ", "));
        }
        if let Some(size) = self.size {
            _ = writeln!(text, "size = \"{}x{}\"", size.width, size.height);
        }
        let is_needed =
            |(key, text): &(&str, &str)| Scope::Map.allows(key) && !is_default(key, text);
        text += &table_text(&self.flags.iter().filter(is_needed).collect(), folder);
        if !self.world.is_empty() {
            text += "\n[world]\n";
            text += &table_text(&self.world, folder);
        }
        for layer in &self.layers {
            text += "\n[[layers]]\n";
            text += &table_text(layer, folder);
        }
        text
    }
}

/// One line for each flag. The address comes first, and the others are in the order of `--help`.
fn table_text(flags: &Flags, folder: &Path) -> String {
    let mut flags = flags.clone();
    // A missing layer's URL is as someone has typed it into the file, which may be with its key.
    let as_written = |spec: &str| Ok::<_, Infallible>(secrets::shown(&relative_to(folder, spec)));
    let Ok(()) = convert_locations(&mut flags, as_written);
    let mut pairs: Vec<_> = flags.iter().collect();
    pairs.sort_by_key(|(key, _)| (!Address::KEYS.contains(key), rank_of(key)));
    let line = |(key, text): (&str, &str)| {
        let is_bare = !key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let key = if is_bare { key.into() } else { quoted(key) };
        format!("{key} = {}\n", value_text(text))
    };
    pairs.into_iter().map(line).collect()
}

/// Numbers, lists of numbers and switches have no quotes, if they read back as the same text.
fn value_text(text: &str) -> String {
    let is_number = |word: &str| {
        let is_whole = word.parse::<i64>().is_ok_and(|number| number.to_string() == word);
        is_whole
            || word.contains('.')
                && word.parse::<f64>().is_ok_and(|number| number.to_string() == word)
    };
    if is_number(text) || text.parse::<bool>().is_ok() {
        text.into()
    } else if text.split(',').all(is_number) {
        format!("[{}]", text.replace(',', ", "))
    } else {
        quoted(text)
    }
}

fn quoted(text: &str) -> String {
    let escaped = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_control() => format!("\\u{:04X}", u32::from(character)),
        _ => character.into(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
