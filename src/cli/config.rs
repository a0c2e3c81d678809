//! `config.toml`: what holds where no flag or variable says otherwise.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io;
use std::str::FromStr;

use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::failure::Failure;
use crate::cells::{Colors, Glyphs};
use crate::coords::{Camera, CellSize, Crs};
use crate::folders;
use crate::paint::{Detail, Theme};
use crate::places::Geocoder;
use crate::text::units::Units;
use crate::tiles::{Catalog, Definition, SourceOptions};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Config {
    pub source: Option<String>,
    pub offline: bool,
    #[serde(deserialize_with = "glyphs")]
    pub glyphs: Option<Glyphs>,
    #[serde(deserialize_with = "color")]
    pub color: Option<Colors>,
    #[serde(deserialize_with = "detail")]
    pub detail: Option<Detail>,
    #[serde(deserialize_with = "parsed")]
    pub crs: Option<Crs>,
    #[serde(deserialize_with = "parsed")]
    pub cell_size: Option<CellSize>,
    #[serde(deserialize_with = "dpi")]
    pub dpi: Option<f64>,
    #[serde(deserialize_with = "geocoder")]
    pub geocoder: Option<String>,
    #[serde(deserialize_with = "theme")]
    pub theme: Option<Theme>,
    pub labels: Option<String>,
    pub lang: Option<String>,
    #[serde(deserialize_with = "units")]
    pub units: Option<Units>,
    cache_size_mb: Option<u32>,
    sources: BTreeMap<String, Definition>,
}

impl Config {
    pub fn load() -> Result<Self, Failure> {
        let Some(path) = folders::config_file() else { return Ok(Self::default()) };
        let failed = |cause| Failure::Usage(format!("{}{cause}", path.display()));
        let text = match std::fs::read_to_string(&path) {
            Err(error)
                if matches!(
                    error.kind(),
                    io::ErrorKind::NotFound | io::ErrorKind::NotADirectory
                ) =>
            {
                String::new()
            }
            other => other.map_err(|error| failed(format!(": {error}")))?,
        };
        let mut config: Self =
            toml::from_str(&text).map_err(|error| failed(explain(&text, &error)))?;
        // Paths in the file do not depend on where the program is started.
        for source in config.sources.values_mut().filter(|source| !source.url.contains("://")) {
            match source.url.strip_prefix("~/").zip(std::env::home_dir()) {
                Some((rest, home)) => source.url = home.join(rest).to_string_lossy().into(),
                None if source.url.starts_with('$') => {}
                None => {
                    source.url = path.with_file_name("").join(&source.url).to_string_lossy().into()
                }
            }
        }
        Ok(config)
    }

    pub fn catalog(&self, offline: bool) -> Catalog {
        let mut options = SourceOptions::default().offline(offline);
        if let Some((megabytes, folder)) = self.cache_size_mb.zip(folders::tile_cache()) {
            options = options.cache_in(folder, u64::from(megabytes) * 1_000_000);
        }
        Catalog::new(options, self.sources.clone())
    }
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

fn parsed<'de, D: Deserializer<'de>, T: FromStr<Err: Display>>(
    input: D,
) -> Result<Option<T>, D::Error> {
    String::deserialize(input)?.parse().map(Some).map_err(Error::custom)
}

fn named<'de, D: Deserializer<'de>, T: Copy>(
    input: D,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<Option<T>, D::Error> {
    let text = match toml::Value::deserialize(input)? {
        toml::Value::Integer(number) => number.to_string(),
        other => other.as_str().unwrap_or_default().to_owned(),
    };
    let choices = || all.iter().map(|&choice| name(choice)).collect::<Vec<_>>().join(", ");
    all.iter()
        .copied()
        .find(|&choice| name(choice) == text)
        .map(Some)
        .ok_or_else(|| Error::custom(format!("expected one of {}", choices())))
}

fn glyphs<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Glyphs>, D::Error> {
    named(input, &Glyphs::ALL, Glyphs::name)
}

fn color<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Colors>, D::Error> {
    named(input, &Colors::ALL, Colors::name)
}

fn detail<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Detail>, D::Error> {
    named(input, &Detail::ALL, Detail::name)
}

fn dpi<'de, D: Deserializer<'de>>(input: D) -> Result<Option<f64>, D::Error> {
    let dpi = f64::deserialize(input)?;
    Camera::default().set_dpi(dpi).map(|()| Some(dpi)).map_err(Error::custom)
}

fn geocoder<'de, D: Deserializer<'de>>(input: D) -> Result<Option<String>, D::Error> {
    let setting = String::deserialize(input)?;
    Geocoder::new(Some(&setting)).map(|_| Some(setting)).map_err(Error::custom)
}

fn theme<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Theme>, D::Error> {
    let folder = folders::config_file().unwrap_or_default().with_file_name("");
    super::values::theme_in(&folder, &String::deserialize(input)?).map(Some).map_err(Error::custom)
}

fn units<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Units>, D::Error> {
    named(input, &Units::ALL, Units::name)
}
