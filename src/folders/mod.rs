//! The paths of the user's config, tile cache, pins and remembered state, and safe ways to save a
//! file.
//!
//! The paths follow the XDG variables, such as `XDG_CONFIG_HOME`. Each is `None` if the user has no
//! home folder.

mod identity;
mod saving;
mod temporary;
mod unnamed;

use std::env;
use std::path::PathBuf;

use etcetera::{BaseStrategy, choose_base_strategy};

pub(crate) use self::identity::FileIdentity;
pub(crate) use self::saving::{Draft, LockedFile};
#[cfg(all(unix, not(mapglass_portable)))]
pub(crate) use self::temporary::ending_flag;
pub(crate) use self::temporary::{TEMPORARY_PREFIX, remove_temporary_files, stop_if_ending};

/// Where package managers install PROJ's data.
const PROJ_SYSTEM_FOLDERS: [&str; 3] =
    ["/usr/share/proj", "/usr/local/share/proj", "/opt/homebrew/share/proj"];

pub(crate) fn config_file() -> Option<PathBuf> {
    Some(choose_base_strategy().ok()?.config_dir().join("mapglass/config.toml"))
}

pub(crate) fn tile_cache() -> Option<PathBuf> {
    Some(choose_base_strategy().ok()?.cache_dir().join("mapglass/tiles"))
}

pub(crate) fn pins_file() -> Option<PathBuf> {
    Some(choose_base_strategy().ok()?.data_dir().join("mapglass/pins.geojson"))
}

pub(crate) fn datum_grids() -> Option<PathBuf> {
    Some(choose_base_strategy().ok()?.data_dir().join("mapglass/grids"))
}

/// The folders in which PROJ looks for grids, starting with the user's own.
pub(crate) fn proj_search_path() -> Vec<PathBuf> {
    let own = choose_base_strategy().map(|folders| folders.data_dir().join("proj"));
    let mut path: Vec<_> = own.into_iter().collect();
    // As in PROJ, the variable replaces the system's folder. Before PROJ 9.1 it was PROJ_LIB.
    match env::var_os("PROJ_DATA").or_else(|| env::var_os("PROJ_LIB")) {
        Some(folders) => path.extend(env::split_paths(&folders)),
        None => path.extend(PROJ_SYSTEM_FOLDERS.map(PathBuf::from)),
    }
    path
}

/// The file that remembers the last run. Windows has no state folder, so the data folder is used
/// there.
pub(crate) fn state_file() -> Option<PathBuf> {
    let folders = choose_base_strategy().ok()?;
    Some(folders.state_dir().unwrap_or(folders.data_dir()).join("mapglass/state.json"))
}

/// The folder that keeps drawings until they are saved.
pub(crate) fn unsaved_drawings() -> Option<PathBuf> {
    Some(state_file()?.with_file_name("drawings"))
}

/// The file for the explorer's log, which cannot go to the terminal.
pub(crate) fn log_file() -> Option<PathBuf> {
    Some(state_file()?.with_file_name("mapglass.log"))
}

/// Replaces a leading `~/` with the home folder. A path typed at mapglass's own prompt has not been
/// through a shell, which would normally do this.
pub(crate) fn expand_home(path: &str) -> PathBuf {
    match (path.strip_prefix("~/"), env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => path.into(),
    }
}
