//! A map as text: its view, its layers and their styles.
//!
//! ```text
//! MapState → SavedMap → a map file, or a command line
//! ```
//!
//! Both forms are written from the same [`SavedMap`], and both are read as the same flags, so they
//! cannot come to differ.

mod address;
mod capture;
mod command;
mod read;
mod target;
mod write;

use ratatui::layout::Size;

pub(crate) use self::address::Address;
pub(crate) use self::capture::Shown;
pub(crate) use self::read::{LayerFault, MapFile, is_map_file};
pub(crate) use self::target::{Argument, Target, file_name};
pub(crate) use self::write::{SaveError, check_replaceable};
use crate::layers::Flags;
use crate::settings::LayerRole;

/// The version of the file format that this program writes, and the newest that it reads.
const VERSION: i64 = 1;
pub(crate) const EXTENSION: &str = "mapglass";
/// By this first line a map file is recognised even if it has another extension.
const HEADER: &str = "# A mapglass map.";

/// Paths start from the working directory here, and from the file's own folder in a map file.
#[derive(Clone, Default)]
pub(crate) struct SavedMap {
    /// As `LAT,LON`. Without it, the view is fitted to the layers.
    pub center: Option<String>,
    /// The map's columns and rows when it was saved.
    pub size: Option<Size>,
    pub flags: Flags,
    /// The style of the built-in world.
    pub world: Flags,
    /// From the bottom up. Each has an [`Address`] among its flags.
    pub layers: Vec<Flags>,
}

pub(crate) fn has_role(layer: &Flags, role: LayerRole) -> bool {
    layer.get(Flags::ROLE) == Some(role.name())
}

#[cfg(test)]
mod tests;
