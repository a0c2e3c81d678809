//! The words in which the table describes a setting.

use std::fmt::Display;
use std::path::Path;
use std::str::FromStr;

use serde::de::DeserializeOwned;

use super::values;
use crate::coords::Camera;
use crate::features::{FeatureSet, StyleOption};
use crate::paint::Look;
use crate::tiles::RasterStyle;

/// Flags that a command takes together.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Group {
    View,
    Source,
    Network,
    Picture,
    Tables,
    Data,
    Style,
    /// The explorer's alone.
    Live,
}

impl Group {
    pub const OF_A_MAP: [Self; 7] = [
        Self::View,
        Self::Source,
        Self::Network,
        Self::Picture,
        Self::Tables,
        Self::Data,
        Self::Style,
    ];

    pub(super) fn heading(self) -> &'static str {
        match self {
            Self::View => "View",
            Self::Source | Self::Network => "Source",
            Self::Picture => "Picture",
            Self::Tables => "Tables",
            Self::Data | Self::Style => "Data",
            Self::Live => "Live",
        }
    }
}

/// What the explorer shows now, as far as a command line can bring it back.
pub(crate) struct Shown<'a> {
    pub camera: &'a Camera,
    pub look: &'a Look,
    /// Otherwise the theme follows the terminal.
    pub has_chosen_theme: bool,
    /// As `--theme` takes it, while a MapLibre style shows.
    pub style: Option<&'a str>,
    /// As `--source` takes it.
    pub source: &'a str,
    /// A source of labels of its own, as `--labels` takes it.
    pub labels: Option<&'a str>,
    /// Bottom first.
    pub files: Vec<String>,
    pub sets: Vec<&'a FeatureSet>,
    /// As `--layer` takes it.
    pub layer: Option<String>,
    /// Of the uppermost raster.
    pub raster: Option<RasterStyle>,
    /// As `--terrain` takes it.
    pub terrain: Option<&'a str>,
}

impl Shown<'_> {
    /// A command line can ask each question only once, so the uppermost layer's counts.
    pub(super) fn style_option(&self, option: StyleOption) -> Option<String> {
        self.sets.iter().rev().find_map(|set| set.style_option(option)).map(String::from)
    }
}

pub(super) struct Flag {
    pub group: Group,
    /// `None` for a switch, which takes no value.
    pub value_name: Option<&'static str>,
    pub help: &'static str,
}

/// A setting's part in the command that reopens the view.
pub(super) enum Reopening<T> {
    LeftOut,
    /// The explorer cannot change it.
    AsGiven(fn(&T) -> String),
    /// Gives `None` where the flag is not needed.
    AsShown(fn(&Shown) -> Option<String>),
}

type ReadText<T> = Box<dyn Fn(&str) -> Result<T, String> + Send + Sync>;
/// The path is the config's folder.
type ReadToml<T> = Box<dyn Fn(toml::Value, &Path) -> Result<T, String> + Send + Sync>;

/// How a value is read, and where it may be given. It starts from a kind of value,
/// such as [`Setting::number`], and can be given nowhere until told otherwise.
pub(super) struct Setting<T> {
    pub read_text: ReadText<T>,
    pub read_toml: ReadToml<T>,
    /// For help and completions; empty unless the values are a closed set.
    pub choices: Vec<&'static str>,
    pub flag: Option<Flag>,
    /// What its flag means without a value, which then follows only after `=`.
    pub bare_value: Option<&'static str>,
    pub conflicts_with: Option<&'static str>,
    pub has_variable: bool,
    pub has_key: bool,
    pub check_key: fn(&T) -> Result<(), String>,
    pub key_yields_to: Option<&'static str>,
    pub reopening: Reopening<T>,
}

fn typed<T: DeserializeOwned>(value: toml::Value) -> Result<T, String> {
    T::deserialize(value).map_err(|error| error.message().into())
}

impl Setting<f64> {
    pub fn number() -> Self {
        Self::new(Box::new(values::number), Box::new(|value, _| typed(value)))
    }
}

impl Setting<u32> {
    pub fn whole_number() -> Self {
        Self { read_toml: Box::new(|value, _| typed(value)), ..Self::parsed() }
    }
}

impl Setting<bool> {
    pub fn on_or_off() -> Self {
        Self::new(Box::new(|text| Ok(values::is_on(text))), Box::new(|value, _| typed(value)))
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
            conflicts_with: None,
            has_variable: false,
            has_key: false,
            check_key: |_| Ok(()),
            key_yields_to: None,
            reopening: Reopening::LeftOut,
        }
    }

    /// Text, which this function reads.
    pub fn read_by(read: fn(&str) -> Result<T, String>) -> Self {
        Self::new(Box::new(read), Box::new(move |value, _| read(&typed::<String>(value)?)))
    }

    /// Text, which the type's `FromStr` reads.
    pub fn parsed() -> Self
    where
        T: FromStr<Err: Display>,
    {
        Self::read_by(|text| text.parse().map_err(|error: T::Err| error.to_string()))
    }

    /// Text that may be a path. The function is told the folder that it starts from, which
    /// for a key is the config's.
    pub fn path_read_by(read: fn(&Path, &str) -> Result<T, String>) -> Self {
        Self::new(
            Box::new(move |text| read(Path::new(""), text)),
            Box::new(move |value, folder| read(folder, &typed::<String>(value)?)),
        )
    }

    /// One of a closed set, by name.
    pub fn one_of<const N: usize>(all: [T; N], name: fn(T) -> &'static str) -> Self
    where
        T: Copy + Send + Sync,
    {
        let read = move |text: &str| {
            let found = all.into_iter().find(|&choice| name(choice) == text);
            found.ok_or_else(|| format!("expected one of {}", all.map(name).join(", ")))
        };
        let read_toml = move |value: toml::Value, _: &Path| match value {
            // As in `color = 256`.
            toml::Value::Integer(number) => read(&number.to_string()),
            other => read(other.as_str().unwrap_or_default()),
        };
        Self { choices: all.map(name).into(), ..Self::new(Box::new(read), Box::new(read_toml)) }
    }

    pub fn flag(self, group: Group, value_name: &'static str, help: &'static str) -> Self {
        Self { flag: Some(Flag { group, value_name: Some(value_name), help }), ..self }
    }

    pub fn bare_means(self, value: &'static str) -> Self {
        Self { bare_value: Some(value), ..self }
    }

    /// Its flag cannot be given with that of the setting of this name.
    pub fn conflicts_with(self, name: &'static str) -> Self {
        Self { conflicts_with: Some(name), ..self }
    }

    pub fn variable(self) -> Self {
        Self { has_variable: true, ..self }
    }

    pub fn key(self) -> Self {
        Self { has_key: true, ..self }
    }

    /// A key whose value is checked as it is read, while its line is still known.
    pub fn checked_key(self, check_key: fn(&T) -> Result<(), String>) -> Self {
        Self { check_key, ..self.key() }
    }

    /// The key, and all that ranks lower, does not count while this variable is set.
    pub fn key_yields_to(self, variable: &'static str) -> Self {
        Self { key_yields_to: Some(variable), ..self }
    }

    /// The reopening command has the flag with this value, if there is one.
    pub fn reopens_with(self, value: fn(&Shown) -> Option<String>) -> Self {
        Self { reopening: Reopening::AsShown(value), ..self }
    }

    /// The reopening command has the flag with the value that the program started with.
    pub fn reopens_as_given(self) -> Self
    where
        T: Display,
    {
        Self { reopening: Reopening::AsGiven(T::to_string), ..self }
    }
}
