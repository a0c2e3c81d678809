//! The names in a source's vector tiles, to be searched.
//!
//! Those of the loaded tiles are always taken in. A source on the disk is also walked from its
//! top level down, the tiles nearest the view first, until it ends or a limit is reached.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::backend::{Answer, Backend, CachePolicy};
use super::{LabelClass, Source, SourceInfo, Tile, TileId};
use crate::coords::{Bounds, EQUATOR_M, LatLon, MercatorPoint};
use crate::guard::guarded;
use crate::text::fold::{Likeness, fold};

pub(crate) const MOST_TILES: usize = 5_000;
const MOST_NAMES: usize = 300_000;
/// With the tiles that turn out not to be there.
const MOST_TRIES: usize = 200_000;
const TILES_AT_A_TIME: usize = 32;
/// A street is named again in every tile and at every level. Nearer than this it is the same.
const SAME_WITHIN_M: f64 = 3_000.0;

pub(crate) struct Found {
    pub likeness: Likeness,
    pub name: String,
    pub class: LabelClass,
    pub position: LatLon,
    /// Shows it with its name.
    pub zoom: f64,
}

/// How much of a source has been searched.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coverage {
    LoadedTiles,
    Growing,
    NearestTiles,
    Whole,
}

struct Name {
    key: Box<str>,
    name: Box<str>,
    class: LabelClass,
    due_zoom: f32,
    level: u8,
    at: MercatorPoint,
}

pub(crate) struct NameIndex {
    /// Of a source on the disk.
    local: Option<(Arc<dyn Backend>, SourceInfo)>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    names: Vec<Name>,
    taken: HashSet<TileId>,
    /// `None` before the walk starts.
    ahead: Option<BinaryHeap<Reverse<Step>>>,
    tries: usize,
    is_walked: bool,
}

/// They sort by their distance from the view, in tiles of their own level.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    distance: u64,
    zxy: (u8, u32, u32),
    has_parent: bool,
}

impl Step {
    fn new(id: TileId, center: MercatorPoint, has_parent: bool) -> Reverse<Self> {
        let distance = (id.extent().center() - center).length() / id.extent().width();
        Reverse(Self { distance: distance as u64, zxy: (id.z, id.x, id.y), has_parent })
    }

    fn id(&self) -> TileId {
        let (z, x, y) = self.zxy;
        TileId { z, x, y }
    }
}

impl NameIndex {
    pub fn new(source: &Source) -> Self {
        let info = source.info.clone().filter(|info| info.is_vector && !source.is_remote());
        Self { local: source.backend.clone().zip(info), state: Mutex::default() }
    }

    pub fn coverage(&self) -> Coverage {
        let state = self.lock();
        match &state.ahead {
            _ if self.local.is_none() => Coverage::LoadedTiles,
            Some(ahead) if state.is_walked && ahead.is_empty() => Coverage::Whole,
            _ if state.is_walked => Coverage::NearestTiles,
            _ => Coverage::Growing,
        }
    }

    pub fn take_in(&self, tiles: Vec<(TileId, Arc<Tile>)>) {
        for (id, tile) in tiles {
            if !self.lock().taken.insert(id) {
                continue;
            }
            let names = names_in(id, &tile);
            let mut state = self.lock();
            // What is in view counts for more than what was, long ago.
            if self.local.is_none() && state.names.len() > MOST_NAMES {
                *state = State { taken: [id].into(), ..State::default() };
            }
            state.names.extend(names);
        }
    }

    /// Reads a few more tiles from the disk. Only one thread at a time may call it.
    pub fn walk_on(&self, center: LatLon) {
        let Some((backend, info)) = &self.local else { return };
        let center = center.to_mercator();
        let steps: Vec<Step> = {
            let mut state = self.lock();
            let top = || [Step::new(TileId { z: 0, x: 0, y: 0 }, center, true)].into();
            let ahead = state.ahead.get_or_insert_with(top);
            std::iter::from_fn(|| ahead.pop().map(|step| step.0)).take(TILES_AT_A_TIME).collect()
        };
        let read = |step: &Step| {
            let answer =
                guarded(|| backend.tile(step.id(), &CachePolicy::LocalOnly).ok()).flatten();
            answer.and_then(Answer::into_value).flatten().map(|tile| (step.id(), Arc::new(tile)))
        };
        let tiles: Vec<_> = steps.iter().map(read).collect();

        let mut next = Vec::new();
        for (step, tile) in steps.iter().zip(&tiles) {
            let is_there = tile.is_some() || is_above(step.id(), info);
            // A tile may be left out of an archive for having nothing yet, and its children not.
            if step.zxy.0 < *info.levels.end() && (is_there || step.has_parent) {
                let (z, x, y) = step.zxy;
                let children = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(right, down)| TileId {
                    z: z + 1,
                    x: x * 2 + right,
                    y: y * 2 + down,
                });
                next.extend(children.map(|id| Step::new(id, center, is_there)));
            }
        }
        self.take_in(tiles.into_iter().flatten().collect());
        let mut state = self.lock();
        state.tries += steps.len();
        let is_full = state.taken.len() >= MOST_TILES
            || state.names.len() >= MOST_NAMES
            || state.tries >= MOST_TRIES;
        let ahead = state.ahead.get_or_insert_default();
        ahead.extend(next);
        state.is_walked = ahead.is_empty() || is_full;
    }

    /// The best first, and of equals the nearest to `center`.
    pub fn search(&self, text: &str, center: LatLon, most: usize) -> Vec<Found> {
        let wanted = fold(text);
        let center = center.to_mercator();
        let state = self.lock();
        let fits = |name: &Name| Likeness::of(&name.key, &wanted);
        let mut matches: Vec<_> =
            state.names.iter().filter_map(|name| Some((fits(name)?, name))).collect();
        let rank = |&(likeness, name): &(Likeness, &Name)| {
            (likeness, name.class, (name.at - center).length().to_bits())
        };
        matches.sort_unstable_by_key(rank);

        let mut found: Vec<(Likeness, &Name)> = Vec::new();
        for (likeness, name) in matches {
            match found.iter().position(|(_, earlier)| earlier.is_same_as(name)) {
                Some(at) if name.level > found[at].1.level && name.class == found[at].1.class => {
                    found[at].1 = name;
                }
                Some(_) => {}
                None if found.len() == most => break,
                None => found.push((likeness, name)),
            }
        }
        let described = |(likeness, name): (Likeness, &Name)| Found {
            likeness,
            name: name.name.to_string(),
            class: name.class,
            position: LatLon::from_mercator(name.at),
            zoom: f64::from(name.due_zoom + 1.5).clamp(4.0, 17.0).round(),
        };
        found.into_iter().map(described).collect()
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Name {
    fn is_same_as(&self, other: &Self) -> bool {
        let narrowing = LatLon::from_mercator(self.at).lat().to_radians().cos();
        // A coarse tile may put a name anywhere along its river.
        let coarseness = 0.5_f64.powi(self.level.min(other.level).into()) / 4.0;
        let policy = coarseness.max(SAME_WITHIN_M / (EQUATOR_M * narrowing));
        self.key == other.key && (self.at - other.at).length() < policy
    }
}

/// Whether it lies above the source's top level, and over some of its tiles.
fn is_above(id: TileId, info: &SourceInfo) -> bool {
    let holds = |bounds: Bounds| bounds.to_mercator().intersects(&id.extent());
    id.z < *info.levels.start() && info.bounds.or(info.found).is_none_or(holds)
}

fn names_in(id: TileId, tile: &Tile) -> Vec<Name> {
    let mut names = Vec::new();
    for named in tile.vector().into_iter().flat_map(|tile| &tile.named) {
        let Some(spot) = named.spots.get(named.spots.len() / 2) else { continue };
        let at = id.extent().min + spot.at.to_f64().to_vector().cast_unit() * id.extent().width();
        let mut spellings: Vec<_> =
            ["", "en", "latin"].into_iter().filter_map(|language| named.name(language)).collect();
        spellings.sort_unstable();
        spellings.dedup();
        let class = named.importance.class;
        let due_zoom = named.importance.due_zoom;
        names.extend(spellings.into_iter().map(|name| Name {
            key: fold(name).into(),
            name: name.into(),
            class,
            due_zoom,
            level: id.z,
            at,
        }));
    }
    // A street comes in many pieces.
    names.sort_by(|a, b| (&a.key, a.class).cmp(&(&b.key, b.class)));
    names.dedup_by(|a, b| a.is_same_as(b));
    names
}
