//! What the formats name of the tiles. A fuzzed input has no path, so it never opens any.

#[derive(Clone, Default)]
pub struct Catalog {
    pub entries: Vec<(String, ())>,
}

pub struct Download {
    pub bytes: Vec<u8>,
    pub full_length: Option<u64>,
    pub edition: String,
}

impl Catalog {
    pub fn download(
        &self,
        _: &str,
        _: Option<std::ops::Range<u64>>,
        _: usize,
        _: &mut dyn FnMut(u64, Option<u64>),
    ) -> Result<Download, String> {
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
