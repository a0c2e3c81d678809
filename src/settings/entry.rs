//! One row of the table of settings. An entry ties a [`Setting`] to its name and its field, and
//! reads the value from a flag, an environment variable or a config key.

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches};

use super::error::{SettingsError, ValueError};
use super::setting::{CurrentView, Group, Reopening, Setting};
use super::values;

/// A setting of type `T` that lives in a field of `S`.
pub(super) struct Entry<S, T> {
    name: &'static str,
    /// The flag's id in clap. It differs from `name`, because a command may have an argument of its
    /// own with that name.
    flag_id: String,
    conflicting_flag_id: Option<String>,
    flag_name: String,
    variable_name: String,
    setting: Setting<T>,
    field: fn(&S) -> &Option<T>,
    field_mut: fn(&mut S) -> &mut Option<T>,
}

fn flag_id(name: &str) -> String {
    format!("setting_{name}")
}

impl<S, T> Entry<S, T> {
    pub fn new(
        name: &'static str,
        setting: Setting<T>,
        field: fn(&S) -> &Option<T>,
        field_mut: fn(&mut S) -> &mut Option<T>,
    ) -> Self {
        Self {
            name,
            flag_id: flag_id(name),
            conflicting_flag_id: setting.conflicts_with.map(flag_id),
            flag_name: name.replace('_', "-"),
            variable_name: format!("MAPGLASS_{}", name.to_uppercase()),
            setting,
            field,
            field_mut,
        }
    }

    /// Whether its flag takes no value.
    fn is_switch(&self) -> bool {
        self.setting.flag.as_ref().is_some_and(|flag| flag.value_name.is_none())
    }
}

/// An [`Entry`] with its value type erased, so that all entries fit into one table.
pub(super) trait AnyEntry<S>: Send + Sync {
    fn name(&self) -> &'static str;

    /// The group of its flag, if it has one.
    fn group(&self) -> Option<Group>;

    fn is_in_maps(&self) -> bool;

    fn default_text(&self) -> Option<&'static str>;

    /// Whether the config file, whose values are in `config`, or a variable sets it.
    fn is_configured(&self, config: &S) -> bool;

    /// The setting's flag, if it has one and that belongs to one of these groups.
    fn flag(&'static self, groups: &[Group]) -> Option<Arg>;

    /// The name of its environment variable, if it has one.
    fn variable(&self) -> Option<&str>;

    /// The name of its config key, if it has one.
    fn key(&self) -> Option<&'static str>;

    /// Sets the field if its flag was typed. Clap has read the variable too, which counts only if
    /// `takes_variable` is on.
    fn read_flag(&self, matches: &ArgMatches, takes_variable: bool, settings: &mut S);

    fn read_text(&self, text: &str, settings: &mut S) -> Result<(), ValueError>;

    /// Sets the field from the environment, unless it is already set.
    fn read_variable(&self, settings: &mut S) -> Result<(), SettingsError>;

    /// Sets the field from the config file. Relative paths start from `folder`.
    fn read_key(
        &self,
        value: toml::Value,
        folder: &Path,
        settings: &mut S,
    ) -> Result<(), ValueError>;

    /// Moves the value over from `lower`, unless the field is already set.
    fn fall_back(&self, settings: &mut S, lower: &mut S);

    /// The value as text, if it is set and can be written.
    fn given_text(&self, settings: &S) -> Option<String>;

    /// The value that brings back the view, if one is needed.
    fn shown_text(&self, shown: &CurrentView, started_with: &S) -> Option<String>;

    /// The arguments that give the setting this value.
    fn words(&self, text: &str) -> Vec<String>;
}

impl<S, T: Clone + Send + Sync + 'static> AnyEntry<S> for Entry<S, T> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn group(&self) -> Option<Group> {
        Some(self.setting.flag.as_ref()?.group)
    }

    fn is_in_maps(&self) -> bool {
        self.setting.is_in_maps
    }

    fn default_text(&self) -> Option<&'static str> {
        self.setting.default_text
    }

    fn is_configured(&self, config: &S) -> bool {
        (self.field)(config).is_some() || self.variable().and_then(values::variable).is_some()
    }

    fn flag(&'static self, groups: &[Group]) -> Option<Arg> {
        let setting = &self.setting;
        let flag = setting.flag.as_ref().filter(|flag| groups.contains(&flag.group))?;
        let arg = Arg::new(self.flag_id.as_str())
            .long(self.flag_name.as_str())
            .help(flag.help)
            .help_heading(flag.group.heading())
            .conflicts_with_all(self.conflicting_flag_id.as_deref());
        let Some(value_name) = flag.value_name else {
            return Some(arg.action(ArgAction::SetTrue));
        };
        // Clap reads the variable too, so that a bad value gets the same message as it would in the
        // flag.
        let mut arg = arg.value_name(value_name);
        if let Some(variable) = self.variable() {
            arg = arg.env(variable).hide_env(true);
        }
        if let Some(value) = setting.bare_value {
            arg = arg.num_args(0..=1).require_equals(true).default_missing_value(value);
        }
        if setting.join.is_some() {
            arg = arg.action(ArgAction::Append);
        }
        let read = |text: &str| (setting.read_text)(text);
        Some(if setting.choices.is_empty() {
            arg.value_parser(read)
        } else {
            let choices = PossibleValuesParser::new(&setting.choices);
            arg.value_parser(choices.try_map(move |text| read(&text)))
        })
    }

    fn variable(&self) -> Option<&str> {
        self.setting.has_variable.then_some(&self.variable_name)
    }

    fn key(&self) -> Option<&'static str> {
        self.setting.has_key.then_some(self.name)
    }

    fn read_flag(&self, matches: &ArgMatches, takes_variable: bool, settings: &mut S) {
        // The lookup fails if the command does not take this flag. An absent switch must stay
        // unset, although clap gives it the default `false`.
        if let Ok(Some(values)) = matches.try_get_many::<T>(&self.flag_id)
            && let Some(source) = matches.value_source(&self.flag_id)
            && (source == ValueSource::CommandLine
                || takes_variable && source == ValueSource::EnvVariable)
        {
            let join = self.setting.join.unwrap_or(|_, later| later);
            *(self.field_mut)(settings) = values.cloned().reduce(join);
        }
    }

    fn read_text(&self, text: &str, settings: &mut S) -> Result<(), ValueError> {
        let value = (self.setting.read_text)(text)?;
        (self.setting.check_key)(&value)?;
        *(self.field_mut)(settings) = Some(value);
        Ok(())
    }

    fn read_variable(&self, settings: &mut S) -> Result<(), SettingsError> {
        let field = (self.field_mut)(settings);
        if field.is_some() {
            return Ok(());
        }
        let Some(name) = self.variable() else { return Ok(()) };
        let Ok(text) = std::env::var(name) else { return Ok(()) };
        // `MAPGLASS_OFFLINE=` must not turn the switch on.
        if text.is_empty() && self.is_switch() {
            return Ok(());
        }
        let value = (self.setting.read_text)(&text)
            .map_err(|source| SettingsError::InvalidVariable { name: name.into(), source })?;
        *field = Some(value);
        Ok(())
    }

    fn read_key(
        &self,
        value: toml::Value,
        folder: &Path,
        settings: &mut S,
    ) -> Result<(), ValueError> {
        let value = (self.setting.read_toml)(value, folder)?;
        (self.setting.check_key)(&value)?;
        *(self.field_mut)(settings) = Some(value);
        Ok(())
    }

    fn fall_back(&self, settings: &mut S, lower: &mut S) {
        let field = (self.field_mut)(settings);
        let is_overridden = self.setting.key_yields_to.and_then(values::variable).is_some();
        if field.is_none() && !is_overridden {
            *field = (self.field_mut)(lower).take();
        }
    }

    fn given_text(&self, settings: &S) -> Option<String> {
        let Reopening::AsGiven(write) = self.setting.reopening else { return None };
        (self.field)(settings).as_ref().map(write)
    }

    fn shown_text(&self, shown: &CurrentView, started_with: &S) -> Option<String> {
        match self.setting.reopening {
            Reopening::AsShown(write) => write(shown),
            Reopening::AsGiven(_) | Reopening::LeftOut => self.given_text(started_with),
        }
    }

    fn words(&self, text: &str) -> Vec<String> {
        let flag = format!("--{}", self.flag_name);
        if self.is_switch() {
            return if values::is_on(text) { vec![flag] } else { Vec::new() };
        }
        // A word that starts with a dash is taken for a flag, unless it is a number.
        let looks_like_flag = text.starts_with('-') && !text[1..].starts_with(char::is_numeric);
        match self.setting.bare_value {
            Some(bare) if bare == text => vec![flag],
            None if !looks_like_flag => vec![flag, text.into()],
            _ => vec![format!("{flag}={text}")],
        }
    }
}
