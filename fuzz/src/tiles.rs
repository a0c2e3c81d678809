//! What the formats name of the tiles. A fuzzed input has no path, so it never opens any.

#[derive(Clone, Default)]
pub struct Catalog {
    pub entries: Vec<(String, ())>,
}

impl Catalog {
    pub fn download(&self, _: &str, _: usize) -> Result<Vec<u8>, String> {
        Err("nothing is downloaded".into())
    }

    pub fn open(&self, _: &str) -> Result<Source, String> {
        Err("tiles are not fuzzed".into())
    }
}

pub enum Source {}

impl Source {
    pub fn is_at(_: &std::path::Path) -> bool {
        false
    }

    pub fn name(&self) -> &str {
        match *self {}
    }
}

pub enum GeoPackageTiles {
    OnWebGrid,
    OnOtherGrid,
    None,
}

impl GeoPackageTiles {
    pub fn of(_: &std::path::Path) -> Self {
        Self::None
    }
}

pub mod sqlite {
    pub fn connect(_: &std::path::Path) -> rusqlite::Result<rusqlite::Connection> {
        Err(rusqlite::Error::InvalidQuery)
    }

    pub fn quoted(name: &str) -> String {
        name.into()
    }
}
