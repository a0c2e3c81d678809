//! The user's settings, which come from flags, environment variables and `config.toml`, in that
//! order of precedence.
//!
//! [`table`] describes each setting once. The flags and their help, the variables, the config keys
//! and the command that reopens a view are all generated from it.

mod apply;
mod config;
mod entry;
mod error;
mod memory_size;
mod remembered;
mod reopen;
mod setting;
mod table;
mod values;

pub(crate) use error::{SettingsError, ValueError};
pub(crate) use remembered::{Remembered, RememberedMark, View};
pub(crate) use setting::{CurrentView, Group};
pub(crate) use table::Settings;
pub(crate) use values::{crs_argument, names_crs_file, number, one_of};

use clap::{Arg, ArgMatches};

use self::table::TABLE;

/// The flags of these groups, as arguments to add to a clap command.
pub(crate) fn flags(groups: &[Group]) -> Vec<Arg> {
    TABLE.iter().filter_map(|entry| entry.flag(groups)).collect()
}

/// Whether this is the name of a setting's environment variable.
pub(crate) fn is_variable(name: &str) -> bool {
    TABLE.iter().any(|entry| entry.variable() == Some(name))
}

impl Settings {
    /// Collects the values that were passed to a command that was built with [`flags`].
    pub fn from_flags(matches: &ArgMatches) -> Self {
        let mut settings = Self::default();
        for entry in TABLE.iter() {
            entry.read_flag(matches, &mut settings);
        }
        settings
    }

    /// Fills in what no flag has set, first from the environment and then from the config file.
    pub fn completed(mut self) -> Result<Self, SettingsError> {
        let mut config = config::load()?;
        for entry in TABLE.iter() {
            entry.read_variable(&mut self)?;
        }
        self.sources = std::mem::take(&mut config.sources);
        Ok(self.or(config))
    }

    /// Fills in what is still unset from `lower`, which has a lower precedence.
    pub fn or(mut self, mut lower: Self) -> Self {
        for entry in TABLE.iter() {
            entry.fall_back(&mut self, &mut lower);
        }
        self
    }
}

#[cfg(test)]
mod tests;
