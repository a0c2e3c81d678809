//! Where the user's files are kept, by the XDG variables. `None` without a home.

mod saving;

use std::path::PathBuf;

use etcetera::{BaseStrategy, choose_base_strategy};

pub(crate) use self::saving::{Draft, Locked};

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

/// No shell stands between the prompt and the file, so `~/` is read here.
pub(crate) fn expand_home(path: &str) -> PathBuf {
    match (path.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => path.into(),
    }
}
