//! `--save-map`: writes the map that a command has set up.

use super::failure::{Failure, warn};
use crate::saved_map::{SaveError, Shown, check_replaceable};
use crate::settings::Settings;

impl From<SaveError> for Failure {
    fn from(error: SaveError) -> Self {
        match error {
            SaveError::Unwritable { .. } => Self::Failed(error.to_string()),
            SaveError::OtherFile(_) | SaveError::UnreadableMap { .. } => {
                Self::about("--save-map", error)
            }
        }
    }
}

/// Fails if the flag would destroy a file, so that the user learns of that before any work is done.
pub(super) fn check(settings: &Settings) -> Result<(), Failure> {
    Ok(settings.save_map.as_deref().map_or(Ok(()), check_replaceable)?)
}

/// Saves the map, if the flag was given.
pub(super) fn save(shown: Shown) -> Result<(), Failure> {
    let Some(path) = &shown.settings.save_map else { return Ok(()) };
    check_replaceable(path)?;
    let unsaved = shown.capture().file();
    unsaved.save(path, true)?;
    unsaved.remarks.iter().for_each(warn);
    Ok(())
}
