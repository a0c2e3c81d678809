//! Where the user's files are kept, by the XDG variables. `None` without a home.

mod saving;

use std::path::PathBuf;

use etcetera::{BaseStrategy, choose_base_strategy};

pub(crate) use self::saving::Locked;

pub(crate) fn config_file() -> Option<PathBuf> {
    Some(choose_base_strategy().ok()?.config_dir().join("mapglass/config.toml"))
}

pub(crate) fn tile_cache() -> Option<PathBuf> {
    Some(choose_base_strategy().ok()?.cache_dir().join("mapglass/tiles"))
}

pub(crate) fn pins_file() -> Option<PathBuf> {
    Some(choose_base_strategy().ok()?.data_dir().join("mapglass/pins.geojson"))
}

/// Windows has no folder for state, so there it lies with the data.
pub(crate) fn state_file() -> Option<PathBuf> {
    let folders = choose_base_strategy().ok()?;
    Some(folders.state_dir().unwrap_or(folders.data_dir()).join("mapglass/state.json"))
}
