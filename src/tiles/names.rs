//! A search index of the feature names in a source's vector tiles.
//!
//! Tiles that were loaded for display are always indexed. A local source is also scanned from its
//! top level down, nearest to the view first, until every tile is read or a limit is reached.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::backend::{Backend, CachePolicy};
use super::{LabelClass, Source, SourceInfo, Tile, TileId};
use crate::coords::{Bounds, EQUATOR_M, LatLon, MercatorPoint};
use crate::guard::guarded;
use crate::text::fold::{MatchQuality, fold};

/// A scan stops once this many tiles are indexed.
pub(crate) const MAX_TILES: usize = 5_000;
const MAX_NAMES: usize = 300_000;
/// A scan stops after this many reads, including those of tiles that turn out to be missing.
const MAX_READS: usize = 200_000;
const TILES_PER_BATCH: usize = 32;
/// A street's name is repeated in every tile and at every level. Equal names closer than this many
/// metres are taken to be the same feature.
const SAME_WITHIN_M: f64 = 3_000.0;
/// A result is shown this many zoom levels past the one at which its label first appears.
const RESULT_ZOOM_MARGIN: f32 = 1.5;
const MIN_RESULT_ZOOM: f64 = 4.0;
const MAX_RESULT_ZOOM: f64 = 17.0;

/// A search result.
pub(crate) struct Found {
    pub likeness: MatchQuality,
    pub name: String,
    pub class: LabelClass,
    pub position: LatLon,
    /// A zoom at which the map shows the feature with its label.
    pub zoom: f64,
}

/// How much of a source has been searched.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coverage {
    /// The source is not scanned, so only the tiles loaded for display are searched.
    LoadedTiles,
    /// The scan is still under way.
    Growing,
    /// The scan stopped at a limit, after the tiles nearest to the view.
    NearestTiles,
    /// Every tile was scanned.
    Whole,
}

/// One entry of the index.
struct IndexedName {
    /// The name after [`fold`], which is what queries are compared with.
    key: Box<str>,
    name: Box<str>,
    class: LabelClass,
    /// The zoom from which the label is shown.
    due_zoom: f32,
    /// The level of the tile that the name was found in.
    level: u8,
    point: MercatorPoint,
}

/// The names found so far in one source. It can be searched while another thread adds to it.
pub(crate) struct NameIndex {
    /// The source to scan. `None` unless it is a local source of vector tiles.
    local: Option<(Arc<dyn Backend>, SourceInfo)>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    names: Vec<IndexedName>,
    indexed_tiles: HashSet<TileId>,
    /// The tiles that the scan has yet to read, nearest first. `None` before the scan starts.
    queue: Option<BinaryHeap<Reverse<QueuedTile>>>,
    reads: usize,
    is_scan_over: bool,
}

/// A tile that waits to be scanned. These sort by distance from the view.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct QueuedTile {
    /// Measured in tiles of its own level, so that coarse tiles are read before distant fine ones.
    distance: u64,
    id: TileId,
    parent_exists: bool,
}

impl QueuedTile {
    /// The result is reversed because `BinaryHeap` pops the greatest item first.
    fn new(id: TileId, center: MercatorPoint, parent_exists: bool) -> Reverse<Self> {
        let distance = (id.extent().center() - center).length() / id.extent().width();
        Reverse(Self { distance: distance as u64, id, parent_exists })
    }
}

impl NameIndex {
    pub fn new(source: &Source) -> Self {
        let info = source.info.clone().filter(|info| info.is_vector && !source.is_remote());
        Self { local: source.backend.clone().zip(info), state: Mutex::default() }
    }

    pub fn coverage(&self) -> Coverage {
        let state = self.lock();
        if self.local.is_none() {
            Coverage::LoadedTiles
        } else if !state.is_scan_over {
            Coverage::Growing
        } else if state.queue.as_ref().is_some_and(BinaryHeap::is_empty) {
            Coverage::Whole
        } else {
            Coverage::NearestTiles
        }
    }

    /// Adds the names in these tiles. Tiles that are already indexed are skipped.
    pub fn add_tiles(&self, tiles: Vec<(TileId, Arc<Tile>)>) {
        for (id, tile) in tiles {
            if !self.lock().indexed_tiles.insert(id) {
                continue;
            }
            let names = names_in(id, &tile);
            let mut state = self.lock();
            // Without a scan, a full index starts again: the tiles in view matter more than old
            // ones. A scanned index is kept, and only its scan stops at the limit.
            if self.local.is_none() && state.names.len() > MAX_NAMES {
                *state = State { indexed_tiles: [id].into(), ..State::default() };
            }
            state.names.extend(names);
        }
    }

    /// Scans the next batch of tiles of a local source. Only one thread at a time may call this.
    pub fn scan_next_batch(&self, center: LatLon) {
        let Some((backend, info)) = &self.local else { return };
        let center = center.to_mercator();
        let batch = self.take_batch(center);
        let read = |queued: &QueuedTile| {
            let answer = guarded(|| backend.tile(queued.id, &CachePolicy::LocalOnly))?.ok()?;
            let tile = answer.into_value()??;
            Some((queued.id, Arc::new(tile)))
        };
        let tiles: Vec<_> = batch.iter().map(read).collect();

        let mut next = Vec::new();
        for (queued, tile) in batch.iter().zip(&tiles) {
            let exists = tile.is_some() || is_above_top_level(queued.id, info);
            // An archive may omit an empty tile but still have its children, so the scan goes one
            // level past a missing tile.
            if queued.id.z < *info.levels.end() && (exists || queued.parent_exists) {
                next.extend(children(queued.id).map(|id| QueuedTile::new(id, center, exists)));
            }
        }
        self.add_tiles(tiles.into_iter().flatten().collect());
        let mut state = self.lock();
        state.reads += batch.len();
        let is_full = state.indexed_tiles.len() >= MAX_TILES
            || state.names.len() >= MAX_NAMES
            || state.reads >= MAX_READS;
        let queue = state.queue.get_or_insert_default();
        queue.extend(next);
        state.is_scan_over = queue.is_empty() || is_full;
    }

    /// Takes the nearest tiles off the queue. The first call starts the queue with the root tile.
    fn take_batch(&self, center: MercatorPoint) -> Vec<QueuedTile> {
        let mut state = self.lock();
        let root = || [QueuedTile::new(TileId { z: 0, x: 0, y: 0 }, center, true)].into();
        let queue = state.queue.get_or_insert_with(root);
        std::iter::from_fn(|| queue.pop().map(|queued| queued.0)).take(TILES_PER_BATCH).collect()
    }

    /// Returns up to `limit` features that match `text`. They are sorted by the quality of the
    /// match, then by their [`LabelClass`], and then by their distance from `center`.
    pub fn search(&self, text: &str, center: LatLon, limit: usize) -> Vec<Found> {
        let query = fold(text);
        let center = center.to_mercator();
        let state = self.lock();
        let compare = |name: &IndexedName| MatchQuality::of(&name.key, &query);
        let mut matches: Vec<_> =
            state.names.iter().filter_map(|name| Some((compare(name)?, name))).collect();
        let rank = |&(quality, name): &(MatchQuality, &IndexedName)| {
            // The bits of a non-negative float sort in the same order as its value.
            (quality, name.class, (name.point - center).length().to_bits())
        };
        matches.sort_unstable_by_key(rank);

        let to_result = |(quality, name): (MatchQuality, &IndexedName)| Found {
            likeness: quality,
            name: name.name.to_string(),
            class: name.class,
            position: LatLon::from_mercator(name.point),
            zoom: f64::from(name.due_zoom + RESULT_ZOOM_MARGIN)
                .clamp(MIN_RESULT_ZOOM, MAX_RESULT_ZOOM)
                .round(),
        };
        distinct_features(matches, limit).into_iter().map(to_result).collect()
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl IndexedName {
    /// Whether two entries are the same feature: they have equal names and lie close together.
    fn is_same_as(&self, other: &Self) -> bool {
        let cos_lat = LatLon::from_mercator(self.point).lat().to_radians().cos();
        // A coarse tile may put a river's name anywhere along the river, so allow a quarter of the
        // coarser tile's width.
        let quarter_tile = 0.5_f64.powi(self.level.min(other.level).into()) / 4.0;
        let max_distance = quarter_tile.max(SAME_WITHIN_M / (EQUATOR_M * cos_lat));
        self.key == other.key && (self.point - other.point).length() < max_distance
    }
}

/// Merges the matches that are the same feature, and keeps the first `limit` features.
fn distinct_features(
    matches: Vec<(MatchQuality, &IndexedName)>,
    limit: usize,
) -> Vec<(MatchQuality, &IndexedName)> {
    let mut found: Vec<(MatchQuality, &IndexedName)> = Vec::new();
    for (quality, name) in matches {
        if let Some((_, earlier)) = found.iter_mut().find(|(_, other)| other.is_same_as(name)) {
            // Of two entries for one feature, the deeper tile has the more exact position.
            if name.level > earlier.level && name.class == earlier.class {
                *earlier = name;
            }
        } else if found.len() == limit {
            break;
        } else {
            found.push((quality, name));
        }
    }
    found
}

fn children(TileId { z, x, y }: TileId) -> [TileId; 4] {
    [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(right, down)| TileId {
        z: z + 1,
        x: x * 2 + right,
        y: y * 2 + down,
    })
}

/// Whether the tile is coarser than the source's top level and overlaps the source's area. The scan
/// has to pass through such tiles to reach the real ones.
fn is_above_top_level(id: TileId, info: &SourceInfo) -> bool {
    let overlaps = |bounds: Bounds| bounds.to_mercator().intersects(&id.extent());
    id.z < *info.levels.start() && info.bounds.or(info.found).is_none_or(overlaps)
}

/// The index entries for one tile, with each feature's local, English and Latin-script names.
fn names_in(id: TileId, tile: &Tile) -> Vec<IndexedName> {
    let mut names = Vec::new();
    for named in tile.vector().into_iter().flat_map(|tile| &tile.named) {
        let Some(spot) = named.spots.get(named.spots.len() / 2) else { continue };
        let offset = spot.at.to_f64().to_vector().cast_unit() * id.extent().width();
        let point = id.extent().min + offset;
        let mut spellings: Vec<_> =
            ["", "en", "latin"].into_iter().filter_map(|language| named.name(language)).collect();
        spellings.sort_unstable();
        spellings.dedup();
        let class = named.importance.class;
        let due_zoom = named.importance.due_zoom;
        names.extend(spellings.into_iter().map(|name| IndexedName {
            key: fold(name).into(),
            name: name.into(),
            class,
            due_zoom,
            level: id.z,
            point,
        }));
    }
    // A street is stored as many features with the same name.
    names.sort_by(|a, b| (&a.key, a.class).cmp(&(&b.key, b.class)));
    names.dedup_by(|a, b| a.is_same_as(b));
    names
}
