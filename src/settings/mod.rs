//! The user's settings, which come from flags, environment variables and `config.toml`, in that
//! order of precedence.
//!
//! [`table`] describes each setting once. The flags and their help, the variables, the config keys
//! and the command that reopens a view are all generated from it.

mod apply;
mod as_text;
mod config;
mod entry;
mod error;
mod memory_size;
mod placement;
mod remembered;
mod setting;
mod table;
mod values;

pub(crate) use as_text::{Scope, is_default, rank_of, words_of};
pub(crate) use error::{SettingsError, ValueError};
pub(crate) use placement::{LayerRole, Mark, position};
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
        Self::read_flags(matches, true)
    }

    /// Like [`Self::from_flags`], but without the values that clap has taken from variables.
    pub fn from_typed_flags(matches: &ArgMatches) -> Self {
        Self::read_flags(matches, false)
    }

    fn read_flags(matches: &ArgMatches, takes_variables: bool) -> Self {
        let mut settings = Self::default();
        for entry in TABLE.iter() {
            entry.read_flag(matches, takes_variables, &mut settings);
        }
        settings
    }

    /// Fills in what no flag has set, first from the environment and then from the config file.
    pub fn completed(mut self) -> Result<Self, SettingsError> {
        let config = config::load()?;
        for entry in TABLE.iter() {
            entry.read_variable(&mut self)?;
            if entry.is_configured(&config) {
                self.configured.push(entry.name());
            }
        }
        Ok(self.or(config))
    }

    /// Fills in what is still unset from `lower`, which has a lower precedence.
    pub fn or(mut self, mut lower: Self) -> Self {
        for entry in TABLE.iter() {
            entry.fall_back(&mut self, &mut lower);
        }
        self.sources.append(&mut lower.sources);
        self.configured.append(&mut lower.configured);
        self
    }
}

#[cfg(test)]
mod tests;
