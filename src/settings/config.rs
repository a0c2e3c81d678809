//! Reads `config.toml`. Its values apply where no flag or environment variable sets them.

use std::fmt;
use std::io::ErrorKind;
use std::path::Path;

use serde::de::{DeserializeSeed, Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::entry::AnyEntry;
use super::error::SettingsError;
use super::table::{Settings, TABLE};
use crate::folders;

const SOURCES_KEY: &str = "sources";

/// Reads the user's config file. A missing file is the same as an empty one.
pub(super) fn load() -> Result<Settings, SettingsError> {
    let Some(path) = folders::config_file() else { return Ok(Settings::default()) };
    match std::fs::read_to_string(&path) {
        Ok(text) => {
            tracing::debug!("config: {}", path.display());
            parse(&text, &path)
        }
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(Settings::default())
        }
        Err(source) => Err(SettingsError::UnreadableConfig { path, source }),
    }
}

/// Parses the text of a config file. `path` is named in errors, and relative paths in the file
/// start from its folder.
pub(super) fn parse(text: &str, path: &Path) -> Result<Settings, SettingsError> {
    let folder = &path.with_file_name("");
    let mut settings = toml::Deserializer::parse(text)
        .and_then(|document| document.deserialize_map(Document { folder }))
        .map_err(|error| located(error, text, path))?;
    for source in settings.sources.values_mut() {
        source.url = resolve_path(&source.url, folder);
    }
    Ok(settings)
}

/// Expands `~/` in the path of a source, and makes a relative path start from `folder`, so that it
/// does not depend on where mapglass is started. A URL stays as it is. So does a path that starts
/// with a `$VARIABLE`, which is expanded when the source is opened.
fn resolve_path(path: &str, folder: &Path) -> String {
    if path.contains("://") || path.starts_with('$') {
        return path.into();
    }
    let resolved = match path.strip_prefix("~/").zip(std::env::home_dir()) {
        Some((rest, home)) => home.join(rest),
        None => folder.join(path),
    };
    resolved.to_string_lossy().into()
}

/// Adds the line number and the key to an error in the `text` of the file at `path`.
fn located(error: toml::de::Error, text: &str, path: &Path) -> SettingsError {
    let before = text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
    let line_number = before.matches('\n').count() + 1;
    let line = text.lines().nth(line_number - 1).unwrap_or_default().trim_start();
    let key = match line.strip_prefix('[') {
        Some(table) => table.split(']').next(),
        None => line.split(['=', ' ', ':']).next(),
    };
    SettingsError::InvalidConfig {
        path: path.into(),
        line: line_number,
        key: key.unwrap_or_default().into(),
        source: Box::new(error),
    }
}

// The types below read each key and value from inside the TOML deserializer, rather than from a
// finished table. Only then does the deserializer attach a position to our errors.

/// Reads the file's top-level table into [`Settings`].
struct Document<'a> {
    folder: &'a Path,
}

impl<'de> Visitor<'de> for Document<'_> {
    type Value = Settings;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a table of settings")
    }

    fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Settings, M::Error> {
        let mut settings = Settings::default();
        while let Some(key) = map.next_key()? {
            match key {
                Key::Sources => {
                    settings.sources = map.next_value()?;
                    tracing::debug!("config: sources {:?}", settings.sources.keys());
                }
                Key::Setting(entry) => {
                    map.next_value_seed(Value { entry, folder: self.folder, into: &mut settings })?;
                }
            }
        }
        Ok(settings)
    }
}

/// A top-level key. An unknown key fails to deserialize.
enum Key {
    Setting(&'static dyn AnyEntry<Settings>),
    Sources,
}

impl<'de> Deserialize<'de> for Key {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let name = String::deserialize(input)?;
        if name == SOURCES_KEY {
            return Ok(Self::Sources);
        }
        if let Some(entry) = TABLE.iter().find(|entry| entry.key() == Some(&name)) {
            return Ok(Self::Setting(entry.as_ref()));
        }
        let keys: Vec<_> = TABLE.iter().filter_map(|entry| entry.key()).collect();
        Err(Error::custom(format!(
            "unknown field `{name}`, expected one of `{}`, `{SOURCES_KEY}`",
            keys.join("`, `")
        )))
    }
}

/// Reads the value of one setting, and stores it in `into`.
struct Value<'a> {
    entry: &'static dyn AnyEntry<Settings>,
    folder: &'a Path,
    into: &'a mut Settings,
}

impl<'de> DeserializeSeed<'de> for Value<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        let value = toml::Value::deserialize(input)?;
        self.entry.read_key(value.clone(), self.folder, self.into).map_err(Error::custom)?;
        tracing::debug!("config: {} = {value:?}", self.entry.key().unwrap_or_default());
        Ok(())
    }
}
