//! Reads some tiles of each zoom level, to learn what a tile set holds.
//!
//! The tiles are spread over a level if the source can list them. Otherwise they are the children of
//! the fullest tiles of the level above, which leads to where the data is.

use std::cmp::Reverse;
use std::ops::{ControlFlow, RangeInclusive};

use super::{Contents, TileArea, TileReader, TilesUnread};
use crate::coords::Bounds;
use crate::tiles::{Tile, TileId, TileSpot, TileState};

const MAX_LISTED: usize = 4096;
const TILES_AT_ONCE: usize = 4;

/// How much to read.
#[derive(Clone)]
pub(crate) struct SamplePlan {
    pub levels: RangeInclusive<u8>,
    /// The limits for each level. The bytes are those of the stored tiles.
    pub max_tiles: usize,
    pub max_bytes: usize,
    /// Where to look, if the source cannot list its tiles.
    pub near: Option<Bounds>,
}

#[derive(Default)]
pub(crate) struct Sampled {
    /// How many tiles were found, and the levels of those that hold anything.
    pub count: usize,
    pub levels: Option<RangeInclusive<u8>>,
    /// Whether those were all the tiles of the plan's levels.
    pub is_all: bool,
    pub is_raster: bool,
    /// Why a server gave no tile of some level, which has ended the sample.
    pub failure: Option<TilesUnread>,
}

impl SamplePlan {
    /// A sample that takes only a moment.
    pub fn quick(reader: &TileReader) -> Self {
        Self::limited(reader, 64, 150_000)
    }

    /// A sample that has all the tiles of a small tile set.
    pub fn thorough(reader: &TileReader) -> Self {
        Self::limited(reader, 512, 1_500_000)
    }

    fn limited(reader: &TileReader, max_local_tiles: usize, max_bytes: usize) -> Self {
        let max_tiles = if reader.is_remote() { TILES_AT_ONCE } else { max_local_tiles };
        Self { levels: reader.info.levels.clone(), max_tiles, max_bytes, near: reader.info.bounds }
    }
}

impl TileReader {
    /// Passes each tile of a sample to `visit`, which says how much of interest it holds.
    pub fn sample(
        &self,
        plan: &SamplePlan,
        mut visit: impl FnMut(TileId, &Tile) -> usize,
    ) -> Sampled {
        let mut sampled = Sampled { is_all: true, ..Sampled::default() };
        let mut fullest = Vec::new();
        for z in plan.levels.clone() {
            let level = self.sample_level(z, &fullest, plan, &mut sampled, &mut visit);
            match level {
                Ok(found) => fullest = found,
                Err(failure) => {
                    return Sampled { is_all: false, failure: Some(failure), ..sampled };
                }
            }
            if sampled.is_raster {
                break;
            }
            if !fullest.is_empty() {
                sampled.levels = Some(sampled.levels.map_or(z, |levels| *levels.start())..=z);
            }
        }
        sampled
    }

    /// Returns the tiles that hold anything, the fullest first.
    fn sample_level(
        &self,
        z: u8,
        parents: &[TileId],
        plan: &SamplePlan,
        sampled: &mut Sampled,
        visit: &mut impl FnMut(TileId, &Tile) -> usize,
    ) -> Result<Vec<TileId>, TilesUnread> {
        let candidates = match self.list(TileId::WORLD, z, MAX_LISTED)? {
            Contents::All(ids) => spread(ids),
            other => {
                sampled.is_all = false;
                likely_tiles(z, parents, other, plan)
            }
        };
        let mut found = Vec::new();
        let mut failure = None;
        let mut bytes = 0;
        for (index, ids) in candidates.chunks(TILES_AT_ONCE).enumerate() {
            if index * TILES_AT_ONCE >= plan.max_tiles || bytes >= plan.max_bytes {
                sampled.is_all = false;
                break;
            }
            let states = self.read(ids, || ControlFlow::Continue(())).continue_value();
            for (&id, state) in ids.iter().zip(states.unwrap_or_default()) {
                failure = failure.or(state.failure(id));
                let TileState::Loaded(tile) = state else { continue };
                let size = tile.stored_bytes.unwrap_or(0);
                bytes += size;
                sampled.count += 1;
                sampled.is_raster |= tile.raster().is_some();
                if !tile.is_empty() {
                    found.push((Reverse((visit(id, &tile), size)), id));
                }
            }
        }
        sampled.is_all &= failure.is_none();
        found.sort_unstable();
        match failure {
            Some(failure) if found.is_empty() && self.is_remote() => Err(failure),
            _ => Ok(found.into_iter().map(|(_, id)| id).collect()),
        }
    }
}

/// The tiles to try in a level that cannot be listed whole.
fn likely_tiles(z: u8, parents: &[TileId], listed: Contents, plan: &SamplePlan) -> Vec<TileId> {
    let area = TileArea::whole_level(z).within(plan.near);
    let children = parents.iter().flat_map(|parent| parent.children());
    let children: Vec<_> = children.filter(|&child| area.contains(child)).collect();
    match (listed, plan.near) {
        _ if !children.is_empty() => children,
        (Contents::Part(ids), _) => spread(ids),
        (_, Some(near)) => vec![TileSpot::at(near.to_mercator().center(), z).id()],
        _ if z == 0 => vec![TileId::WORLD],
        _ if z == 1 => TileId::WORLD.children().into(),
        _ => Vec::new(),
    }
}

/// Reorders a list so that any number of its first items are spread evenly over it.
fn spread(ids: Vec<TileId>) -> Vec<TileId> {
    let mut numbered: Vec<_> = (0_u32..).zip(ids).collect();
    numbered.sort_by_key(|(index, _)| index.reverse_bits());
    numbered.into_iter().map(|(_, id)| id).collect()
}
