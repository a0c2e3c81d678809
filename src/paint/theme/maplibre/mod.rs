//! Applies a MapLibre style to vector tiles as they come into view.
//!
//! A tile's features are first sorted into groups that the style cannot tell apart. Filters and
//! properties are then evaluated once for each group and zoom. All results are cached by tile.

mod cost;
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

pub(in crate::paint) use self::shapes::{Dashes, DrawOp, Grouped, Mark};
use self::sheet::StyleSheet;
pub(crate) use self::symbols::Symbol;
use super::error::Cause;
use crate::text::{clean, shortened};
use crate::tiles::Tile;

/// The capacity of each cache. It is more tiles than the widest terminal has in view.
const CACHED_TILES: NonZero<usize> = NonZero::new(96).unwrap();
/// Widths and colours are evaluated at this many steps within each zoom level.
const ZOOM_STEPS: f64 = 8.0;
/// The maximum length of the note about unsupported parts of a style, in columns.
const NOTE_WIDTH: usize = 300;

pub(crate) struct MapLibreStyle {
    sheet: StyleSheet,
    /// The sources that the visible layers use, bottom first. These are the vector sources if there
    /// are any, and otherwise the raster sources.
    pub sources: Vec<Json>,
    /// Keyed by a tile's serial number. The other two caches are also keyed by the zoom.
    grouped: Memo<u64, Grouped>,
    draw_ops: Memo<(u64, i32), Vec<(DrawOp, usize)>>,
    symbols: Memo<(u64, i32), Vec<Symbol>>,
}

/// An LRU cache that computes each value only once, even if many threads ask for it together.
struct Memo<K, V>(Mutex<LruCache<K, Arc<OnceLock<Arc<V>>>>>);

impl<K: Hash + Eq, V> Memo<K, V> {
    fn new() -> Self {
        Self(Mutex::new(LruCache::new(CACHED_TILES)))
    }

    fn get(&self, key: K, make: impl FnOnce() -> V) -> Arc<V> {
        let mut cache = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = cache.get_or_insert(key, Arc::default).clone();
        // Other keys stay available while this value is computed.
        drop(cache);
        slot.get_or_init(|| Arc::new(make())).clone()
    }
}

/// Converts a zoom to MapLibre's, rounded down to a step. MapLibre's zoom is lower by 1, because it
/// counts in tiles of 512 pixels.
fn maplibre_zoom(zoom: f64) -> f64 {
    // Keeps a zoom that is exactly on a step from being rounded down to the step below.
    const EPSILON: f64 = 1e-6;
    ((zoom - 1.0).max(0.0) * ZOOM_STEPS + EPSILON).floor() / ZOOM_STEPS
}

impl MapLibreStyle {
    pub(super) fn read(style: &Json) -> Result<Self, Cause> {
        let layers = style["layers"].as_array().ok_or(Cause::NoLayers)?;
        cost::check(layers)?;
        let mut names = Vec::new();
        let mut sources = Vec::new();
        let visible = layers.iter().filter(|layer| layer["layout"]["visibility"] != "none");
        for name in visible.filter_map(|layer| layer["source"].as_str()) {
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
            draw_ops: Memo::new(),
            symbols: Memo::new(),
        })
    }

    /// A line for the user that lists the parts of the style that are not drawn, if there are any.
    pub fn note(&self) -> Option<String> {
        if self.sheet.left_out.is_empty() {
            return None;
        }
        let parts: Vec<_> = self.sheet.left_out.iter().map(String::as_str).collect();
        let note = format!("the style is drawn without {}", parts.join("; "));
        Some(shortened(&clean(&note), NOTE_WIDTH))
    }

    /// Whether the style suits tiles whose layers have these names. It does if it names at least a
    /// third of them, even in layers that are hidden or cannot be drawn.
    pub fn suits(&self, names: &[&str]) -> bool {
        let is_named = |name: &str| self.sheet.source_layers.iter().any(|layer| layer.name == name);
        let named_count = names.iter().filter(|name| is_named(name)).count();
        named_count * 3 >= names.len()
    }

    pub(in crate::paint) fn backgrounds(&self, zoom: f64) -> impl Iterator<Item = [u8; 4]> {
        self.sheet.backgrounds(maplibre_zoom(zoom))
    }

    pub(super) fn water(&self, zoom: f64) -> Option<[u8; 4]> {
        self.sheet.water(maplibre_zoom(zoom))
    }

    /// The tile's features in groups. Returns `None` if the style names none of the tile's layers,
    /// in which case the theme's rules draw the tile.
    pub(in crate::paint) fn grouped(&self, tile: &Tile) -> Option<Arc<Grouped>> {
        let vector = tile.vector()?;
        let grouped = self.grouped.get(tile.serial, || Grouped::new(vector, &self.sheet));
        grouped.is_known.then_some(grouped)
    }

    /// The drawing operations for a tile in painting order, each with the index of its group.
    pub(in crate::paint) fn draw_ops(
        &self,
        tile: &Tile,
        grouped: &Grouped,
        zoom: f64,
    ) -> Arc<Vec<(DrawOp, usize)>> {
        let zoom = maplibre_zoom(zoom);
        self.draw_ops
            .get((tile.serial, (zoom * ZOOM_STEPS) as i32), || grouped.draw_ops(&self.sheet, zoom))
    }

    /// The labels and icons of a tile. Returns `None` in the same cases as `grouped`.
    pub fn symbols(&self, tile: &Tile, zoom: f64) -> Option<Arc<Vec<Symbol>>> {
        let vector = self.grouped(tile).and(tile.vector())?;
        let zoom = maplibre_zoom(zoom).floor();
        let key = (tile.serial, zoom as i32);
        Some(self.symbols.get(key, || symbols::from_tile(vector, &self.sheet, zoom)))
    }
}

/// A style is equal only to itself.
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
