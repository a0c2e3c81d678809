//! Applies a MapLibre style to tiles as they come into view.
//!
//! A tile's features are first sorted into groups that the style cannot tell apart. Filters and
//! properties are then evaluated once for each group and zoom. All results are cached by tile.
//!
//! `properties.rs` lists each property of the specification as obeyed or not. Whatever a style
//! states and is not obeyed goes into its `Omissions`, which become a note for the user.

mod cost;
mod expression;
mod feature;
mod layer;
mod marks;
mod omissions;
mod properties;
mod root;
mod shapes;
mod sheet;
mod sources;
mod stages;
mod symbols;

use std::fmt;
use std::hash::Hash;
use std::num::NonZero;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use lru::LruCache;
use serde_json::Value as Json;

pub(in crate::paint) use self::marks::{Cap, Circle, Join, Line, Mark, Shape};
use self::omissions::Topic;
use self::properties::Kind;
pub(crate) use self::root::StatedView;
pub(in crate::paint) use self::shapes::{DrawOp, Grouped};
use self::sheet::StyleSheet;
pub(crate) use self::sources::SourceKind;
use self::sources::StyleSource;
pub(in crate::paint) use self::stages::Stage;
use self::stages::Stages;
pub(crate) use self::symbols::Symbol;
use super::error::Cause;
use crate::tiles::{Tile, TileId};

/// The capacity of each cache. It is more tiles than the widest terminal has in view.
const CACHED_TILES: NonZero<usize> = NonZero::new(96).unwrap();
/// Widths and colours are evaluated at this many steps within each zoom level.
const ZOOM_STEPS: f64 = 8.0;
/// The most bytes that layers may copy from others through `ref`.
const MAX_INHERITED_BYTES: usize = 8 << 20;

pub(crate) struct MapLibreStyle {
    sheet: StyleSheet,
    pub view: StatedView,
    /// Keyed by a tile's serial number. The next two caches are also keyed by the zoom.
    grouped: Memo<u64, Grouped>,
    draw_ops: Memo<(u64, i32), Vec<DrawOp>>,
    symbols: Memo<(u64, i32), Vec<Symbol>>,
    /// Keyed by the zoom.
    stages: Memo<i32, Stages>,
}

/// A tile, with what a style needs to know about it.
#[derive(Clone, Copy)]
pub(crate) struct SourcedTile<'a> {
    pub tile: &'a Tile,
    pub id: TileId,
    /// The name of the style's source that the tile is from, if it is from one.
    pub source: Option<&'a str>,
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
        let limit = MAX_INHERITED_BYTES;
        let layers = root::without_refs(layers, limit).ok_or(Cause::TooManyRefs { limit })?;
        let state = root::state(style);
        cost::check(&layers, &state)?;
        let mut sheet = StyleSheet::read(style, &layers, &state);
        root::add_omissions(style, &mut sheet.report.everywhere);
        Ok(Self {
            view: StatedView::read(style, &mut sheet.report.everywhere),
            sheet,
            grouped: Memo::new(),
            draw_ops: Memo::new(),
            symbols: Memo::new(),
            stages: Memo::new(),
        })
    }

    /// The sources that the visible layers use, in the order for a stack. Vector tiles are on top,
    /// so that they are what shows if another theme replaces the style.
    pub fn sources(&self) -> Vec<&StyleSource> {
        let defined = self.sheet.sources.iter().filter(|source| source.json["type"].is_string());
        let mut sources: Vec<_> = defined.collect();
        sources.sort_by_key(|source| source.kind == SourceKind::Vector);
        sources
    }

    /// The name of the source that is the base map.
    pub fn base_source(&self) -> Option<&str> {
        let sources = self.sources();
        let first_of = |kind| sources.iter().copied().find(|source| source.kind == kind);
        Some(&first_of(SourceKind::Vector).or(first_of(SourceKind::Raster))?.name)
    }

    /// Whether the style does more than to show raster tiles as they are.
    pub fn changes_rasters(&self) -> bool {
        let sheet = &self.sheet;
        sheet.layers.len() > sheet.sources.len()
            || sheet.layers.iter().any(|layer| layer.kind != Kind::Raster || !layer.is_plain())
    }

    /// A line for the user that lists the parts of the style that are not drawn, if there are any.
    /// `shown` names those of the style's sources that are on the map.
    pub fn note(&self, shown: &[&str], is_for_png: bool) -> Option<String> {
        let mut omissions = self.sheet.report.everywhere.clone();
        if !is_for_png {
            omissions.extend(&self.sheet.report.in_text);
        }
        let is_shown = |name: &str| shown.contains(&name);
        for source in &self.sheet.sources {
            match source.kind {
                _ if is_shown(&source.name) => source.add_omissions(&mut omissions),
                SourceKind::Raster => omissions.add(Topic::Layers, "raster layers"),
                SourceKind::Heights => omissions.add(Topic::Layers, "hillshade layers"),
                // Otherwise the user's own tiles stand for the source.
                SourceKind::Vector if self.base_source().is_some_and(is_shown) => {
                    omissions
                        .add(Topic::Layers, &format!("its undefined source {:.30}", source.name));
                }
                SourceKind::Vector => {}
            }
        }
        omissions.note()
    }

    /// Whether the style suits tiles whose layers have these names. It does if it names at least a
    /// third of them, even in layers that are hidden or cannot be drawn.
    pub fn suits(&self, names: &[&str]) -> bool {
        let named_count = names.iter().filter(|name| self.sheet.find(None, name).is_some()).count();
        named_count * 3 >= names.len()
    }

    pub(super) fn land(&self, zoom: f64) -> Option<[u8; 4]> {
        self.sheet.backgrounds(maplibre_zoom(zoom)).last().map(|(_, color)| color)
    }

    pub(super) fn water(&self, zoom: f64) -> Option<[u8; 4]> {
        self.sheet.water(maplibre_zoom(zoom))
    }

    /// Whether a background hides everything under the base map's tiles.
    pub(in crate::paint) fn is_opaque(&self, zoom: f64) -> bool {
        self.stages(zoom).backgrounds.iter().any(|background| background.mark.color[3] == u8::MAX)
    }

    pub(in crate::paint) fn stages(&self, zoom: f64) -> Arc<Stages> {
        let zoom = maplibre_zoom(zoom);
        self.stages.get((zoom * ZOOM_STEPS) as i32, || Stages::at(&self.sheet, zoom))
    }

    /// The tile's features in groups. Returns `None` for a tile of the user's own that has none of
    /// the style's layers. The theme's rules then draw it.
    pub(in crate::paint) fn grouped(&self, tile: SourcedTile) -> Option<Arc<Grouped>> {
        let SourcedTile { tile, id, source } = tile;
        let vector = tile.vector()?;
        let grouped =
            self.grouped.get(tile.serial, || Grouped::new(vector, id, source, &self.sheet));
        grouped.is_known.then_some(grouped)
    }

    /// The drawing operations for a tile, in painting order.
    pub(in crate::paint) fn draw_ops(
        &self,
        tile: &Tile,
        grouped: &Grouped,
        zoom: f64,
    ) -> Arc<Vec<DrawOp>> {
        let zoom = maplibre_zoom(zoom);
        self.draw_ops
            .get((tile.serial, (zoom * ZOOM_STEPS) as i32), || grouped.draw_ops(&self.sheet, zoom))
    }

    /// The labels and icons of a tile. Returns `None` in the same cases as `grouped`.
    pub fn symbols(&self, tile: SourcedTile, zoom: f64) -> Option<Arc<Vec<Symbol>>> {
        let vector = self.grouped(tile).and(tile.tile.vector())?;
        let zoom = maplibre_zoom(zoom).floor();
        let make = || symbols::from_tile(vector, tile.id, tile.source, &self.sheet, zoom);
        Some(self.symbols.get((tile.tile.serial, zoom as i32), make))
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
