//! `config.toml`: what holds where no flag or variable says otherwise.

use std::fmt;
use std::io::ErrorKind;
use std::path::Path;

use serde::de::{DeserializeSeed, Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::entry::AnyEntry;
use super::table::{Settings, TABLE};
use crate::folders;

const SOURCES_KEY: &str = "sources";

pub(super) fn load() -> Result<Settings, String> {
    let Some(path) = folders::config_file() else { return Ok(Settings::default()) };
    match std::fs::read_to_string(&path) {
        Ok(text) => parse(&text, &path),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(Settings::default())
        }
        Err(error) => Err(format!("{}: {error}", path.display())),
    }
}

/// Reads the text of the file at `path`.
pub(super) fn parse(text: &str, path: &Path) -> Result<Settings, String> {
    let folder = &path.with_file_name("");
    let mut settings = toml::Deserializer::parse(text)
        .and_then(|document| document.deserialize_map(Document { folder }))
        .map_err(|error| format!("{}{}", path.display(), explain(text, &error)))?;
    // Paths in the file do not depend on where the program is started.
    for source in settings.sources.values_mut().filter(|source| !source.url.contains("://")) {
        match source.url.strip_prefix("~/").zip(std::env::home_dir()) {
            Some((rest, home)) => source.url = home.join(rest).to_string_lossy().into(),
            None if source.url.starts_with('$') => {}
            None => source.url = folder.join(&source.url).to_string_lossy().into(),
        }
    }
    Ok(settings)
}

/// The line, the key and the cause. Values are left out: they may be keys to a service.
fn explain(text: &str, error: &toml::de::Error) -> String {
    let before = text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
    let number = before.matches('\n').count() + 1;
    let line = text.lines().nth(number - 1).unwrap_or_default().trim_start();
    let key = match line.strip_prefix('[') {
        Some(table) => table.split(']').next(),
        None => line.split(['=', ' ', ':']).next(),
    };
    let message = error.message();
    let cause = match (message.split_once('"'), message.rsplit_once('"')) {
        (Some((start, _)), Some((_, end))) => format!("{}{end}", start.trim_end()),
        _ => message.to_owned(),
    };
    format!(", line {number}, key `{}`: {cause}", key.unwrap_or_default())
}

// Keys and values are read from within the TOML parser, which then knows where an error lies.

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
                Key::Sources => settings.sources = map.next_value()?,
                Key::Setting(entry) => {
                    map.next_value_seed(Value { entry, folder: self.folder, into: &mut settings })?;
                }
            }
        }
        Ok(settings)
    }
}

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

struct Value<'a> {
    entry: &'static dyn AnyEntry<Settings>,
    folder: &'a Path,
    into: &'a mut Settings,
}

impl<'de> DeserializeSeed<'de> for Value<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        let value = toml::Value::deserialize(input)?;
        self.entry.read_key(value, self.folder, self.into).map_err(Error::custom)
    }
}
