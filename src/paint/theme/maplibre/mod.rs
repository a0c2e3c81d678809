//! A MapLibre style, applied to vector tiles as they come into view.

mod expression;
mod layer;
mod shapes;
mod sheet;
mod symbols;

use std::fmt;
use std::hash::Hash;
use std::num::NonZero;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use lru::LruCache;
use serde_json::Value as Json;

pub(in crate::paint) use self::shapes::{Grouped, Mark, Stroke};
use self::sheet::StyleSheet;
pub(crate) use self::symbols::Symbol;
use crate::text::{clean, shortened};
use crate::tiles::Tile;

/// More than the widest terminal has in view.
const TILES_KEPT: NonZero<usize> = NonZero::new(96).unwrap();
/// Widths and colours change in steps of this share of a zoom.
const ZOOM_STEPS: f64 = 8.0;
const NOTE_WIDTH: usize = 300;

pub(crate) struct MapLibreStyle {
    sheet: StyleSheet,
    /// The sources that its layers use, the lowest first.
    pub sources: Vec<Json>,
    grouped: Memo<u64, Grouped>,
    strokes: Memo<(u64, i32), Vec<(Stroke, usize)>>,
    symbols: Memo<(u64, i32), Vec<Symbol>>,
}

/// Each value is made once, however many chunks ask for it at a time.
struct Memo<K, V>(Mutex<LruCache<K, Arc<OnceLock<Arc<V>>>>>);

impl<K: Hash + Eq, V> Memo<K, V> {
    fn new() -> Self {
        Self(Mutex::new(LruCache::new(TILES_KEPT)))
    }

    fn get(&self, key: K, make: impl FnOnce() -> V) -> Arc<V> {
        let slot = self
            .0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .get_or_insert(key, Arc::default)
            .clone();
        slot.get_or_init(|| Arc::new(make())).clone()
    }
}

/// MapLibre counts in tiles of 512 pixels.
fn own_zoom(zoom: f64) -> f64 {
    ((zoom - 1.0).max(0.0) * ZOOM_STEPS + 1e-6).floor() / ZOOM_STEPS
}

impl MapLibreStyle {
    pub(super) fn read(style: &Json) -> Result<Self, &'static str> {
        let layers = style["layers"]
            .as_array()
            .ok_or("it is JSON, but no MapLibre style: it has no layers")?;
        let mut names = Vec::new();
        let mut sources = Vec::new();
        for name in layers
            .iter()
            .filter(|layer| layer["layout"]["visibility"] != "none")
            .filter_map(|layer| layer["source"].as_str())
        {
            if !names.contains(&name) {
                names.push(name);
                sources.push(style["sources"][name].clone());
            }
        }
        let kind = if sources.iter().any(|source| source["type"] == "vector") {
            "vector"
        } else {
            "raster"
        };
        sources.retain(|source| source["type"] == kind);
        Ok(Self {
            sheet: StyleSheet::read(style, layers),
            sources,
            grouped: Memo::new(),
            strokes: Memo::new(),
            symbols: Memo::new(),
        })
    }

    /// One line on what it uses that is not drawn.
    pub fn note(&self) -> Option<String> {
        let parts = Vec::from_iter(self.sheet.left_out.iter().map(String::as_str));
        (!parts.is_empty()).then(|| {
            shortened(
                &clean(&format!("the style is drawn without {}", parts.join("; "))),
                NOTE_WIDTH,
            )
        })
    }

    /// Whether it draws at least a third of the layers of tiles that have these.
    pub fn suits(&self, names: &[&str]) -> bool {
        names
            .iter()
            .filter(|name| self.sheet.source_layers.iter().any(|own| own.name == **name))
            .count()
            * 3
            >= names.len()
    }

    pub(in crate::paint) fn backgrounds(&self, zoom: f64) -> impl Iterator<Item = [u8; 4]> {
        self.sheet.backgrounds(own_zoom(zoom))
    }

    pub(super) fn water(&self, zoom: f64) -> Option<[u8; 4]> {
        self.sheet.water(own_zoom(zoom))
    }

    /// `None` for a tile that it knows nothing of, which is then drawn as ever.
    pub(in crate::paint) fn grouped(&self, tile: &Tile) -> Option<Arc<Grouped>> {
        let vector = tile.vector()?;
        Some(self.grouped.get(tile.serial, || Grouped::of(vector, &self.sheet)))
            .filter(|grouped| grouped.is_known)
    }

    pub(in crate::paint) fn strokes(
        &self,
        tile: &Tile,
        grouped: &Grouped,
        zoom: f64,
    ) -> Arc<Vec<(Stroke, usize)>> {
        let zoom = own_zoom(zoom);
        self.strokes
            .get((tile.serial, (zoom * ZOOM_STEPS) as i32), || grouped.strokes(&self.sheet, zoom))
    }

    /// `None` as for `grouped`.
    pub fn symbols(&self, tile: &Tile, zoom: f64) -> Option<Arc<Vec<Symbol>>> {
        let vector = self.grouped(tile).and(tile.vector())?;
        let zoom = own_zoom(zoom).floor();
        Some(
            self.symbols.get((tile.serial, zoom as i32), || symbols::of(vector, &self.sheet, zoom)),
        )
    }
}

/// Only with itself.
impl PartialEq for MapLibreStyle {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl fmt::Debug for MapLibreStyle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "a MapLibre style of {} layers", self.sheet.layers.len())
    }
}
