//! Heights from tiles in the Terrarium or the Terrain-RGB encoding, or from a raster.

use std::collections::HashMap;
use std::sync::Arc;

use super::backend::{Answer, Backend, CachePolicy};
use super::decode::Content;
use super::heights::Heights;
use super::{Cover, Raster, RasterView, SourceInfo, Tile, TileId, TileSpot};
use crate::coords::{LatLon, MercatorPoint};
use crate::net::{Cancel, FetchError, Host};

pub(super) const NOT_HEIGHTS: &str = "its tiles are neither Terrarium nor Terrain-RGB";
/// For one profile.
const MOST_TILES: usize = 12;

#[derive(Clone)]
pub(crate) enum Elevation {
    Tiles(Arc<HeightTiles>),
    Raster(Arc<RasterView>),
}

/// Turns each tile of another source into shadows, and keeps its heights with it.
pub(crate) struct HeightTiles {
    inner: Arc<dyn Backend>,
    is_offline: bool,
}

impl Elevation {
    /// In metres, at positions that are about `spacing_m` apart. It waits for disks and servers.
    pub fn heights_at(
        &self,
        positions: &[LatLon],
        spacing_m: f64,
    ) -> Result<Vec<Option<f32>>, String> {
        match self {
            Self::Tiles(tiles) => tiles.heights_at(positions).map_err(|error| error.to_string()),
            Self::Raster(view) => view.heights_at(positions, spacing_m),
        }
    }
}

impl HeightTiles {
    pub(super) fn new(inner: Arc<dyn Backend>, is_offline: bool) -> Self {
        Self { inner, is_offline }
    }

    /// From the deepest level that has them in a few tiles.
    fn heights_at(&self, positions: &[LatLon]) -> Result<Vec<Option<f32>>, FetchError> {
        let Some(info) = self.fetch(|policy| self.describe(policy))? else { return Ok(Vec::new()) };
        let points: Vec<_> =
            positions.iter().map(|at| at.within_mercator().to_mercator()).collect();
        let tiles_at = |z| {
            points
                .iter()
                .map(|&point| (TileSpot::at(point, z), None))
                .collect::<HashMap<_, Option<(TileSpot, Tile)>>>()
        };
        let Some((z, mut tiles)) = info
            .levels
            .clone()
            .rev()
            .map(|z| (z, tiles_at(z)))
            .find(|(_, tiles)| tiles.len() <= MOST_TILES)
        else {
            return Ok(Vec::new());
        };
        for (spot, found) in &mut tiles {
            for above in
                info.levels_to_try(spot.id()).into_iter().flatten().rev().map(|z| spot.ancestor(z))
            {
                *found = self
                    .fetch(|policy| self.tile(above.id(), policy))?
                    .flatten()
                    .map(|tile| (above, tile));
                if found.is_some() {
                    break;
                }
            }
        }
        let height = |&point: &MercatorPoint| {
            let (spot, tile) = tiles.get(&TileSpot::at(point, z))?.as_ref()?;
            height_in(tile, *spot, point)
        };
        Ok(points.iter().map(height).collect())
    }

    fn fetch<T>(
        &self,
        ask: impl Fn(&CachePolicy) -> Result<Answer<T>, FetchError>,
    ) -> Result<Option<T>, FetchError> {
        match ask(&CachePolicy::LocalOnly)? {
            Answer::Remote if !self.is_offline => {
                ask(&CachePolicy::AllowNetwork(Cancel::default()))
            }
            answer => Ok(answer),
        }
        .map(Answer::into_value)
    }
}

impl Backend for HeightTiles {
    fn describe(&self, policy: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(self.inner.describe(policy)?.map(|info| SourceInfo { has_no_lettering: true, ..info }))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        let shaded = |tile: Tile| {
            let heights = tile
                .raster()
                .and_then(heights_of)
                .ok_or(FetchError::Permanent(NOT_HEIGHTS.into()))?;
            let mut shadows = Tile::new(Content::Raster(Raster::new(heights.overlay(id).into())));
            shadows.heights = Some(heights);
            Ok(shadows)
        };
        self.inner.tile(id, policy)?.map(|tile| tile.map(shaded).transpose()).transpose()
    }

    fn host(&self) -> Option<Host> {
        self.inner.host()
    }
}

/// The red of any height on earth is under 3 in Terrain-RGB, and near 128 in Terrarium.
fn heights_of(raster: &Raster) -> Option<Heights> {
    let [side, _] =
        Some(raster.size).filter(|[width, height]| width == height)?.map(|side| side + 2);
    let decode = |&[red, green, blue, alpha]: &[u8; 4]| {
        let number = f64::from(u32::from_be_bytes([0, red, green, blue]));
        match red {
            _ if alpha < u8::MAX || number == 0.0 => Some(f32::NAN),
            0..=2 => Some((number / 10.0 - 10_000.0) as f32),
            80..=165 => Some((number / 256.0 - 32_768.0) as f32),
            _ => None,
        }
    };
    let decoded: Vec<_> = raster.pixels.iter().map(decode).collect();
    // Real tiles have a few wild pixels.
    let is_sound = decoded.iter().filter(|metres| metres.is_none()).count() * 100 < decoded.len();
    // The ring around a picture only repeats its edge.
    let is_own =
        |at: usize| [at % side, at / side].iter().all(|along| (1..side - 1).contains(along));
    let metres = decoded
        .iter()
        .enumerate()
        .map(|(at, metres)| metres.filter(|_| is_own(at)).unwrap_or(f32::NAN));
    is_sound.then(|| Heights { side, metres: metres.collect() })
}

fn height_in(tile: &Tile, spot: TileSpot, point: MercatorPoint) -> Option<f32> {
    let Heights { side, metres } = tile.heights.as_ref()?;
    let within = (point - spot.extent().min) / spot.side() * (side - 2) as f64;
    let [column, row] = within.to_array().map(|along| (along as usize).min(side - 3) + 1);
    Some(metres[row * side + column]).filter(|metres| metres.is_finite())
}

impl Cover {
    /// In metres, if these are tiles of heights.
    pub fn height_at(&self, position: LatLon) -> Option<f32> {
        let point = position.to_mercator();
        let slot = self.slots.iter().find(|slot| slot.spot.id().extent().contains(point))?;
        let (spot, tile) = slot.tile.as_ref()?;
        height_in(tile, TileSpot { x: spot.id().x.into(), ..*spot }, point)
    }
}
