//! The builder with which [`super::table`] describes each setting.

use std::error::Error;
use std::fmt::Display;
use std::path::Path;
use std::str::FromStr;

use serde::de::DeserializeOwned;

use super::error::ValueError;
use super::values;
use crate::coords::Camera;
use crate::paint::Look;

/// A group of flags. Each command takes the flags of the groups that apply to it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Group {
    View,
    /// The details of a view that only a drawn map has.
    Framing,
    MapFiles,
    /// For all commands that read map files.
    Trust,
    Source,
    Network,
    Picture,
    Export,
    Tables,
    /// The flags that name the CRS of the input.
    InputCrs,
    Data,
    Memory,
    Role,
    Style,
    /// Only the explorer takes these flags.
    Live,
    Gps,
}

impl Group {
    /// The groups of every command that draws a map.
    pub const FOR_DRAWING_A_MAP: [Self; 14] = [
        Self::View,
        Self::Framing,
        Self::Source,
        Self::Network,
        Self::Picture,
        Self::Export,
        Self::Tables,
        Self::InputCrs,
        Self::Data,
        Self::Memory,
        Self::Role,
        Self::Style,
        Self::MapFiles,
        Self::Trust,
    ];

    /// The groups that say how one input is opened.
    pub const FOR_OPENING: [Self; 5] =
        [Self::Tables, Self::InputCrs, Self::Data, Self::Role, Self::Live];
    /// The groups that may follow `--for`, and that a layer of a map file may have.
    pub const FOR_A_LAYER: [Self; 6] =
        [Self::Tables, Self::InputCrs, Self::Data, Self::Role, Self::Live, Self::Style];

    /// The heading that the group is listed under in `--help`.
    pub(super) fn heading(self) -> &'static str {
        match self {
            Self::View | Self::Framing => "View",
            Self::MapFiles | Self::Trust => "Map files",
            Self::Source | Self::Network => "Source",
            Self::Picture => "Picture",
            Self::Export => "Printed and saved maps",
            Self::Tables => "Tables",
            Self::InputCrs => "Coordinate system of the input",
            Self::Data | Self::Memory | Self::Role => "Data",
            Self::Style => "Style",
            Self::Live | Self::Gps => "Live",
        }
    }
}

/// What the explorer is showing now, as far as a command line can express it.
pub(crate) struct CurrentView<'a> {
    pub camera: &'a Camera,
    pub look: &'a Look,
    /// The value for `--theme`, unless the theme is to follow the terminal's background.
    pub theme: Option<String>,
}

pub(super) struct Flag {
    pub group: Group,
    /// `None` for a switch, which takes no value.
    pub value_name: Option<&'static str>,
    pub help: &'static str,
}

/// How a setting appears in the command that reopens the view.
pub(super) enum Reopening<T> {
    LeftOut,
    /// With the value that mapglass was started with, because the explorer cannot change it.
    AsGiven(fn(&T) -> String),
    /// With the explorer's current value. The function returns `None` if the flag is not needed.
    AsShown(fn(&CurrentView) -> Option<String>),
}

/// Parses the value of a flag or an environment variable.
type ReadText<T> = Box<dyn Fn(&str) -> Result<T, ValueError> + Send + Sync>;
/// Parses the value of a config key. The path is the folder of the config file.
type ReadToml<T> = Box<dyn Fn(toml::Value, &Path) -> Result<T, ValueError> + Send + Sync>;

/// How a setting's value is parsed, and where the user may give it.
///
/// Start with the kind of value, and then add each place that accepts it. For example,
/// `Setting::number().flag(...).key()` has a flag and a config key, but no environment variable.
pub(super) struct Setting<T> {
    pub read_text: ReadText<T>,
    pub read_toml: ReadToml<T>,
    /// The possible values, for the help and shell completions. Empty if they cannot be listed.
    pub choices: Vec<&'static str>,
    pub flag: Option<Flag>,
    /// The value that the flag has when it is given alone, like `--gps`. Any other value must then
    /// follow an `=`.
    pub bare_value: Option<&'static str>,
    /// Joins two values, if the flag may be given more than once.
    pub join: Option<fn(T, T) -> T>,
    pub conflicts_with: Option<&'static str>,
    pub has_variable: bool,
    pub has_key: bool,
    pub check_key: fn(&T) -> Result<(), ValueError>,
    pub key_yields_to: Option<&'static str>,
    pub reopening: Reopening<T>,
    pub is_in_maps: bool,
    pub default_text: Option<&'static str>,
}

fn from_toml<T: DeserializeOwned>(value: toml::Value) -> Result<T, ValueError> {
    T::deserialize(value).map_err(ValueError::WrongType)
}

impl Setting<f64> {
    pub fn number() -> Self {
        Self::new(Box::new(values::number), Box::new(|value, _| from_toml(value)))
    }

    /// A number of seconds above zero.
    pub fn seconds() -> Self {
        let read_toml = |value, _: &Path| values::seconds(&from_toml::<f64>(value)?.to_string());
        Self::new(Box::new(values::seconds), Box::new(read_toml))
    }
}

impl Setting<u32> {
    pub fn whole_number() -> Self {
        Self { read_toml: Box::new(|value, _| from_toml(value)), ..Self::parsed() }
    }
}

impl Setting<bool> {
    pub fn on_or_off() -> Self {
        Self::new(Box::new(|text| Ok(values::is_on(text))), Box::new(|value, _| from_toml(value)))
    }

    /// A flag without a value.
    pub fn switch(group: Group, help: &'static str) -> Self {
        Self { flag: Some(Flag { group, value_name: None, help }), ..Self::on_or_off() }
    }
}

impl<T: 'static> Setting<T> {
    fn new(read_text: ReadText<T>, read_toml: ReadToml<T>) -> Self {
        Self {
            read_text,
            read_toml,
            choices: Vec::new(),
            flag: None,
            bare_value: None,
            join: None,
            conflicts_with: None,
            has_variable: false,
            has_key: false,
            check_key: |_| Ok(()),
            key_yields_to: None,
            reopening: Reopening::LeftOut,
            is_in_maps: false,
            default_text: None,
        }
    }

    /// A value that `read` parses from text.
    pub fn read_by(read: fn(&str) -> Result<T, ValueError>) -> Self {
        Self::new(Box::new(read), Box::new(move |value, _| read(&from_toml::<String>(value)?)))
    }

    /// A value that its type's `FromStr` parses from text.
    pub fn parsed() -> Self
    where
        T: FromStr<Err: Into<Box<dyn Error + Send + Sync>>>,
    {
        Self::read_by(|text| text.parse::<T>().map_err(ValueError::refused))
    }

    /// A value that may be a path. `read` is given the folder that a relative path starts from: the
    /// config file's folder for a key, and otherwise the working directory.
    pub fn path_read_by(read: fn(&Path, &str) -> Result<T, ValueError>) -> Self {
        Self::new(
            Box::new(move |text| read(Path::new(""), text)),
            Box::new(move |value, folder| read(folder, &from_toml::<String>(value)?)),
        )
    }

    /// One of the values in `all`, chosen by its name.
    pub fn one_of<const N: usize>(all: [T; N], name: fn(T) -> &'static str) -> Self
    where
        T: Copy + Send + Sync,
    {
        let read = move |text: &str| {
            let found = all.into_iter().find(|&choice| name(choice) == text);
            found.ok_or_else(|| ValueError::UnknownName { choices: all.map(name).into() })
        };
        let read_toml = move |value: toml::Value, _: &Path| match value {
            // As in `color = 256`.
            toml::Value::Integer(number) => read(&number.to_string()),
            other => read(other.as_str().unwrap_or_default()),
        };
        Self { choices: all.map(name).into(), ..Self::new(Box::new(read), Box::new(read_toml)) }
    }

    /// Gives the setting a flag that takes a value.
    pub fn flag(self, group: Group, value_name: &'static str, help: &'static str) -> Self {
        Self { flag: Some(Flag { group, value_name: Some(value_name), help }), ..self }
    }

    /// Allows the flag to be given without a value, in which case it means `value`.
    pub fn bare_means(self, value: &'static str) -> Self {
        Self { bare_value: Some(value), ..self }
    }

    pub fn repeatable(self, join: fn(T, T) -> T) -> Self {
        Self { join: Some(join), ..self }
    }

    /// Forbids giving the flag together with the flag of the setting `name`.
    pub fn conflicts_with(self, name: &'static str) -> Self {
        Self { conflicts_with: Some(name), ..self }
    }

    /// Gives the setting an environment variable.
    pub fn variable(self) -> Self {
        Self { has_variable: true, ..self }
    }

    /// Gives the setting a key in the config file.
    pub fn key(self) -> Self {
        Self { has_key: true, ..self }
    }

    /// Gives the setting a config key whose value is checked while the file is read, so that an
    /// error can name its line.
    pub fn checked_key(self, check_key: fn(&T) -> Result<(), ValueError>) -> Self {
        Self { check_key, ..self.key() }
    }

    /// Ignores the config key, and anything of lower precedence, while `variable` is set.
    pub fn key_yields_to(self, variable: &'static str) -> Self {
        Self { key_yields_to: Some(variable), ..self }
    }

    /// Lets a map file hold the setting at its top level. It must not be able to do any harm.
    pub fn in_maps(self) -> Self {
        Self { is_in_maps: true, ..self }
    }

    /// Names the default, which a command or a map file then uses to overrule the config file.
    pub fn by_default(self, text: &'static str) -> Self {
        Self { default_text: Some(text), ..self }
    }

    /// Puts the flag into the reopening command whenever `value` returns a value for it.
    pub fn reopens_with(self, value: fn(&CurrentView) -> Option<String>) -> Self {
        Self { reopening: Reopening::AsShown(value), ..self }
    }

    /// Puts the flag into the reopening command with the value that mapglass was started with.
    pub fn reopens_as_given(self) -> Self
    where
        T: Display,
    {
        Self { reopening: Reopening::AsGiven(T::to_string), ..self }
    }
}
