//! The search index of one source's vector tiles.
//!
//! Tiles that were loaded for display or for the ring are always indexed. A local source is also
//! scanned until every tile is read or a limit is reached.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::addresses::Tiles;
use super::entry::{IndexedTile, metres_per_unit};
use super::found::TileMatch;
use super::ranking;
use super::scan::Scan;
use crate::coords::LatLon;
use crate::guard::guarded;
use crate::io::CachePolicy;
use crate::tiles::backend::Backend;
use crate::tiles::{Source, SourceInfo, Tile, TileId};

// The index is full once it reaches one of these limits.
pub(crate) const MAX_TILES: usize = 5_000;
const MAX_ENTRIES: usize = 300_000;
const MAX_HOUSES: usize = 500_000;
/// An unfinished scan starts again around a view that has moved further than this.
const RESCAN_DISTANCE_M: f64 = 2_000.0;

/// How much of a source has been searched.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coverage {
    /// The source is not scanned, so only the tiles that have been loaded are searched.
    LoadedTiles,
    /// The scan is still under way.
    Growing,
    /// The scan stopped at a limit, after the tiles nearest to the view.
    NearestTiles,
    /// Every tile was scanned.
    Whole,
}

/// What has been found so far in one source. It can be searched while another thread adds to it,
/// but only one thread at a time may add.
pub(crate) struct NameIndex {
    /// The source to scan. `None` unless it is a local source of vector tiles.
    local: Option<(Arc<dyn Backend>, SourceInfo)>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    tiles: Tiles,
    entry_count: usize,
    house_count: usize,
    /// The language in which names are shown. It is empty for the local names.
    language: Arc<str>,
    /// `None` before the scan starts.
    scan: Option<Scan>,
    is_scan_over: bool,
}

impl State {
    fn is_full(&self) -> bool {
        self.tiles.len() >= MAX_TILES
            || self.entry_count >= MAX_ENTRIES
            || self.house_count >= MAX_HOUSES
    }

    /// How far the view may move before the scan has to start again, or `None` if it never has to.
    fn slack_m(&self) -> Option<f64> {
        let scan = self.scan.as_ref().filter(|scan| !scan.is_complete())?;
        Some((scan.covered_radius_m(scan.center) / 2.0).max(RESCAN_DISTANCE_M))
    }
}

impl NameIndex {
    pub fn new(source: &Source) -> Self {
        // A TileJSON file on the disk may still name a server for its tiles.
        let is_local = |backend: &Arc<dyn Backend>| !source.is_remote() && backend.host().is_none();
        let info = source.info.clone().filter(|info| info.is_vector);
        Self { local: source.backend.clone().filter(is_local).zip(info), state: Mutex::default() }
    }

    pub fn coverage(&self) -> Coverage {
        let state = self.lock();
        if self.local.is_none() {
            Coverage::LoadedTiles
        } else if !state.is_scan_over {
            Coverage::Growing
        } else if state.scan.as_ref().is_some_and(Scan::is_complete) {
            Coverage::Whole
        } else {
            Coverage::NearestTiles
        }
    }

    /// The distance from `center` within which the scan has read every tile.
    pub fn scanned_radius_m(&self, center: LatLon) -> f64 {
        self.lock().scan.as_ref().map_or(0.0, |scan| scan.covered_radius_m(center.to_mercator()))
    }

    /// Prepares for a search around `center`. A full index starts again if the view has left its
    /// area, because the tiles nearby matter more than the old ones.
    pub fn aim_at(&self, center: LatLon, language: &Arc<str>) {
        let center = center.to_mercator();
        let mut state = self.lock();
        state.language = language.clone();
        let has_moved = state.scan.as_ref().zip(state.slack_m()).is_some_and(|(scan, slack_m)| {
            scan.center.distance_to(center) * metres_per_unit(center) > slack_m
        });
        if has_moved {
            state.scan = None;
            state.is_scan_over = false;
        }
        if state.is_full() && (has_moved || self.local.is_none()) {
            let old = std::mem::replace(
                &mut *state,
                State { language: language.clone(), ..State::default() },
            );
            // Freeing a full index takes a while, and a search must not wait for that.
            drop(state);
            drop(old);
        }
    }

    /// Adds the features in these tiles. Tiles that are already indexed are skipped.
    pub fn add_tiles(&self, tiles: Vec<(TileId, Arc<Tile>)>) {
        for (id, tile) in tiles {
            if !self.has(id) {
                self.add_tile(id, &tile);
            }
        }
    }

    fn has(&self, id: TileId) -> bool {
        self.lock().tiles.contains_key(&id)
    }

    fn add_tile(&self, id: TileId, tile: &Tile) {
        let language = self.lock().language.clone();
        let indexed = guarded(|| IndexedTile::new(id, tile, &language)).unwrap_or_default();
        let mut state = self.lock();
        state.entry_count += indexed.entries.len();
        state.house_count += indexed.houses.len();
        state.tiles.insert(id, indexed);
    }

    /// Scans the next batch of tiles of a local source. The first call starts around `center`.
    pub fn scan_next_batch(&self, center: LatLon) {
        let Some((backend, info)) = &self.local else { return };
        let batch = self.lock().scan.get_or_insert_with(|| Scan::new(center, info)).take_batch();
        let read =
            |id| guarded(|| backend.tile(id, &CachePolicy::LocalOnly))?.ok()?.into_value()?;
        for queued in &batch {
            if !self.has(queued.id)
                && let Some(tile) = read(queued.id)
                && !tile.is_blank()
            {
                self.add_tile(queued.id, &tile);
            }
        }
        let state = &mut *self.lock();
        let is_full = state.is_full();
        let Some(scan) = &mut state.scan else { return };
        for queued in &batch {
            scan.record(queued, state.tiles.contains_key(&queued.id), info);
        }
        state.is_scan_over = scan.is_complete() || scan.is_exhausted() || is_full;
    }

    /// Returns up to `limit` features that match `text` by name, kind or address. The best match
    /// comes first, and among equals the one nearest to `center`.
    pub fn search(&self, text: &str, center: LatLon, limit: usize) -> Vec<TileMatch> {
        ranking::search(&self.lock().tiles, text, center.within_mercator().to_mercator(), limit)
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
