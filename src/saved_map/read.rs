//! Reads a map file. It may come from anyone, so only the keys that describe a picture are taken.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use ratatui::layout::Size;
use reqwest::Url;
use toml::{Table, Value};

use super::address::{Address, Base, Forbidden, convert_locations};
use super::target::file_name;
use super::{EXTENSION, HEADER, SavedMap, VERSION};
use crate::formats::encoding::to_utf8;
use crate::formats::{ReadError, fetch_text};
use crate::layers::Flags;
use crate::settings::{Scope, Settings, ValueError, position};
use crate::style::Property;
use crate::text::{clean, os_error, path_from_file_url, shortened};
use crate::tiles::Catalog;

const MAX_BYTES: u64 = 4 << 20;
const MAX_LAYERS: usize = 2_000;
/// A larger size is ignored, so that a map file cannot ask for a picture that fills the memory.
const MAX_SIDE: u16 = 1_000;
const MAX_QUOTED_WIDTH: usize = 40;

#[derive(Debug, thiserror::Error)]
pub(crate) enum MapError {
    #[error("{}", os_error(.0))]
    Unreadable(#[from] io::Error),
    #[error(transparent)]
    NotFetched(#[from] ReadError),
    #[error("a map file may have at most 4 MB and {MAX_LAYERS} layers")]
    TooLarge,
    #[error("line {line}: {}", clean(.source.message()))]
    NotToml { line: usize, source: Box<toml::de::Error> },
    #[error("it has no line `version = {VERSION}`, so it is not a map file")]
    NoVersion,
    #[error(
        "it is a map file of version {0}, and this mapglass reads only version {VERSION}; upgrade mapglass"
    )]
    Newer(i64),
    #[error("each layer must be a table that starts with [[layers]]")]
    NotLayers,
    #[error("layer {0} has no path, url or source")]
    NoAddress(usize),
}

/// Why a layer of a map file is not opened.
#[derive(Debug, thiserror::Error)]
pub(crate) enum LayerFault {
    #[error(transparent)]
    Forbidden(#[from] Forbidden),
    #[error("a map file cannot be a layer of another")]
    Nested,
    #[error("{key}: {source}")]
    Invalid { key: String, source: ValueError },
}

/// A map file that has been read.
pub(crate) struct MapFile {
    pub map: SavedMap,
    /// What the map's own flags set.
    pub settings: Settings,
    /// For each layer, what its flags set.
    pub layer_settings: Vec<Result<Settings, LayerFault>>,
    /// What the file states and mapglass does not obey.
    pub notes: Vec<String>,
}

/// Whether a path or a URL is that of a map file, by its extension or else by its first line.
pub(crate) fn is_map_file(spec: &str) -> bool {
    let extension = Path::new(file_name(spec)).extension();
    let path = Path::new(spec);
    if extension.is_some_and(|own| own.eq_ignore_ascii_case(EXTENSION)) {
        return !path.is_dir();
    }
    let mut start = [0; HEADER.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == HEADER.as_bytes()
}

impl MapFile {
    pub fn open(spec: &str, catalog: &Catalog) -> Result<Self, MapError> {
        let local = path_from_file_url(spec);
        if local.is_none()
            && spec.contains("://")
            && let Ok(url) = Url::parse(spec)
        {
            return Self::from_server(&fetch_text(spec, catalog)?, url);
        }
        let path = Path::new(local.as_deref().unwrap_or(spec));
        let file = File::open(path)?;
        if file.metadata()?.len() > MAX_BYTES {
            return Err(MapError::TooLarge);
        }
        Self::parse(&io::read_to_string(to_utf8(file.take(MAX_BYTES))?)?, &Base::beside(path))
    }

    /// Reads the text of the map file at this URL.
    pub fn from_server(text: &str, url: Url) -> Result<Self, MapError> {
        Self::parse(text, &Base::Server(url))
    }

    pub(super) fn parse(text: &str, base: &Base) -> Result<Self, MapError> {
        let text = text.trim_start_matches('\u{feff}');
        let mut table: Table = text.parse().map_err(|error: toml::de::Error| {
            let before = text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
            MapError::NotToml { line: before.matches('\n').count() + 1, source: error.into() }
        })?;
        match table.remove("version") {
            Some(Value::Integer(1..=VERSION)) => {}
            Some(Value::Integer(version)) if version > VERSION => {
                return Err(MapError::Newer(version));
            }
            _ => return Err(MapError::NoVersion),
        }
        let layers = match table.remove("layers") {
            Some(Value::Array(layers)) if layers.len() > MAX_LAYERS => {
                return Err(MapError::TooLarge);
            }
            Some(Value::Array(layers)) => layers,
            Some(_) => return Err(MapError::NotLayers),
            None => Vec::new(),
        };
        let mut file = Self {
            map: SavedMap::default(),
            settings: Settings::map_defaults(),
            layer_settings: Vec::new(),
            notes: Vec::new(),
        };
        if let Some(Value::Table(world)) = table.remove("world") {
            file.map.world = file.flags_of(&world);
        }
        for (key, text) in file.flags_of(&table).iter() {
            file.read_key(key, text, base);
        }
        for (index, layer) in layers.iter().enumerate() {
            let mut flags = file.flags_of(layer.as_table().ok_or(MapError::NotLayers)?);
            Address::of(&flags).ok_or(MapError::NoAddress(index + 1))?;
            let settings = file.read_layer(&mut flags, base);
            file.layer_settings.push(settings);
            file.map.layers.push(flags);
        }
        Ok(file)
    }

    fn note_ignored(&mut self, key: &str, cause: impl ToString) {
        let key = shortened(&clean(key), MAX_QUOTED_WIDTH);
        let note = format!("`{key}` is ignored: {}", cause.to_string());
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    fn flags_of(&mut self, table: &Table) -> Flags {
        let mut pairs = Vec::new();
        for (key, value) in table {
            match text_of(value) {
                Some(text) => pairs.push((key, text)),
                None => self.note_ignored(key, "a map file has no such table"),
            }
        }
        pairs.into_iter().collect()
    }

    /// Takes a key of the top level. One that cannot be used leaves the rest of the map as it is.
    fn read_key(&mut self, key: &str, text: &str, base: &Base) {
        let mut flags = Flags::from_iter([(key, text)]);
        match key {
            "center" => match position(text) {
                Ok(at) => self.map.center = Some(format!("{},{}", at.lat(), at.lon())),
                Err(cause) => self.note_ignored(key, cause),
            },
            "size" => match size_of(text) {
                None => {
                    self.note_ignored(key, "write up to 1000 columns and rows, as in \"120x40\"");
                }
                size => self.map.size = size,
            },
            "labels" if !["auto", "off"].contains(&text) => {
                self.note_ignored(key, "write auto or off, or add a layer with role = \"labels\"");
            }
            _ if !Scope::Map.allows(key) => self.note_ignored(key, "a map file has no such key"),
            _ if let Err(cause) = convert_locations(&mut flags, |spec| base.resolve(spec)) => {
                self.note_ignored(key, cause);
            }
            _ => match self.settings.set_text(key, flags.get(key).unwrap_or(text)) {
                Ok(()) => self.map.flags.add_all(&flags),
                Err(cause) => self.note_ignored(key, cause),
            },
        }
    }

    /// A bad value in a layer's style is ignored. Any other keeps the layer from being opened,
    /// because it might be drawn in the wrong place.
    fn read_layer(&mut self, flags: &mut Flags, base: &Base) -> Result<Settings, LayerFault> {
        convert_locations(flags, |spec| base.resolve(spec))?;
        if matches!(Address::of(flags), Some(Address::Location(spec)) if is_map_file(&spec)) {
            return Err(LayerFault::Nested);
        }
        let mut settings = Settings::default();
        for (key, text) in flags.only(|key| !Address::KEYS.contains(&key)).iter() {
            if !Scope::Layer.allows(key) {
                self.note_ignored(key, "a layer of a map file has no such key");
            } else if let Err(source) = settings.set_text(key, text) {
                if !Property::all().any(|property| property.key() == key) {
                    return Err(LayerFault::Invalid { key: key.into(), source });
                }
                self.note_ignored(key, source);
                flags.remove(key);
            }
        }
        Ok(settings)
    }
}

/// A value as it would be written after its flag. A list has commas between its items.
fn text_of(value: &Value) -> Option<String> {
    Some(match value {
        Value::String(text) => text.clone(),
        Value::Integer(number) => number.to_string(),
        Value::Float(number) => number.to_string(),
        Value::Boolean(is_on) => is_on.to_string(),
        Value::Datetime(time) => time.to_string(),
        Value::Array(items) => items.iter().map(text_of).collect::<Option<Vec<_>>>()?.join(","),
        Value::Table(_) => return None,
    })
}

fn size_of(text: &str) -> Option<Size> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=MAX_SIDE).contains(side));
    let (columns, rows) = text.split_once('x')?;
    Some(Size::new(side(columns)?, side(rows)?))
}
