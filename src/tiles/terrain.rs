//! Elevation data for hillshading, the height readout and track profiles. It comes from tiles in
//! the Terrarium or Terrain-RGB encoding, or from a single raster.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::backend::Backend;
use super::decode::Content;
use super::heights::Heights;
use super::{Cover, Raster, SourceInfo, Tile, TileId, TileSpot};
use crate::coords::{LatLon, MercatorPoint};
use crate::io::{Answer, CachePolicy, Cancel, FetchError, Host};
use crate::raster::{BlockResult, RasterError, RasterView, Reading};

/// The maximum number of tiles that are fetched for one elevation profile.
const MAX_PROFILE_TILES: usize = 12;

/// Why a source cannot serve as terrain.
#[derive(Debug, thiserror::Error)]
pub(crate) enum TerrainError {
    #[error("its tiles are neither Terrarium nor Terrain-RGB")]
    NotHeights,
    #[error(transparent)]
    Raster(#[from] RasterError),
}

/// A source of ground heights.
#[derive(Clone)]
pub(crate) enum Elevation {
    Tiles(Arc<HeightTiles>),
    Raster(Arc<RasterView>),
}

/// A backend that turns each elevation tile of another backend into a hillshade tile. The decoded
/// heights are kept with the tile.
pub(crate) struct HeightTiles {
    inner: Arc<dyn Backend>,
    is_offline: bool,
}

impl Elevation {
    /// The height in metres at each position. `spacing_m` is the rough distance between the
    /// positions, and selects a raster's overview. This blocks on the disk and the network.
    ///
    /// For tiles the result is empty if their metadata is unavailable offline, or if the positions
    /// need more than [`MAX_PROFILE_TILES`] tiles at every level.
    pub fn heights_at(
        &self,
        positions: &[LatLon],
        spacing_m: f64,
    ) -> BlockResult<Vec<Option<f32>>> {
        match self {
            Self::Tiles(tiles) => Ok(tiles.heights_at(positions)?),
            Self::Raster(view) => {
                let stored = view.raster.profile(positions, spacing_m, 0, Reading::Interpolated)?;
                let band = &view.raster.bands()[0];
                Ok(stored.into_iter().map(|stored| Some(band.metres_of(stored?) as f32)).collect())
            }
        }
    }
}

impl HeightTiles {
    pub(super) fn new(inner: Arc<dyn Backend>, is_offline: bool) -> Self {
        Self { inner, is_offline }
    }

    /// Samples the deepest level at which the positions fall into at most [`MAX_PROFILE_TILES`]
    /// tiles.
    fn heights_at(&self, positions: &[LatLon]) -> Result<Vec<Option<f32>>, FetchError> {
        let Some(info) = self.fetch(|policy| self.describe(policy))? else { return Ok(Vec::new()) };
        let points: Vec<_> =
            positions.iter().map(|position| position.within_mercator().to_mercator()).collect();
        let spots_at =
            |z| -> HashSet<_> { points.iter().map(|&point| TileSpot::at(point, z)).collect() };
        let mut deepest_first = info.levels.clone().rev().map(|z| (z, spots_at(z)));
        let Some((z, spots)) = deepest_first.find(|(_, spots)| spots.len() <= MAX_PROFILE_TILES)
        else {
            return Ok(Vec::new());
        };
        let mut tiles = HashMap::new();
        for spot in spots {
            tiles.insert(spot, self.tile_or_ancestor(spot, &info)?);
        }
        let height = |&point: &MercatorPoint| {
            let (spot, tile) = tiles.get(&TileSpot::at(point, z))?.as_ref()?;
            height_in(tile, *spot, point)
        };
        Ok(points.iter().map(height).collect())
    }

    /// Fetches the tile at `spot` or, if the source has none there, its nearest ancestor.
    fn tile_or_ancestor(
        &self,
        spot: TileSpot,
        info: &SourceInfo,
    ) -> Result<Option<(TileSpot, Tile)>, FetchError> {
        let Some(levels) = info.levels_to_try(spot.id()) else { return Ok(None) };
        for z in levels.rev() {
            let candidate = spot.ancestor(z);
            if let Some(tile) = self.fetch(|policy| self.tile(candidate.id(), policy))?.flatten() {
                return Ok(Some((candidate, tile)));
            }
        }
        Ok(None)
    }

    /// Calls `ask` on the cache, and then on the network if the cache has nothing. Returns `None`
    /// if the value is not cached and offline mode is on.
    fn fetch<T>(
        &self,
        ask: impl Fn(&CachePolicy) -> Result<Answer<T>, FetchError>,
    ) -> Result<Option<T>, FetchError> {
        let mut answer = ask(&CachePolicy::LocalOnly)?;
        if matches!(answer, Answer::Remote) && !self.is_offline {
            answer = ask(&CachePolicy::AllowNetwork(Cancel::default()))?;
        }
        Ok(answer.into_value())
    }
}

impl Backend for HeightTiles {
    fn describe(&self, policy: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(self.inner.describe(policy)?.map(|info| SourceInfo { has_no_labels: true, ..info }))
    }

    fn tile(&self, id: TileId, policy: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        let shaded = |tile: Tile| {
            let heights = tile
                .raster()
                .and_then(decode_heights)
                .ok_or_else(|| FetchError::permanent(TerrainError::NotHeights))?;
            let mut hillshade = Tile::new(Content::Raster(Raster::new(heights.overlay(id).into())));
            hillshade.heights = Some(heights);
            Ok(hillshade)
        };
        let with_heights = |tile: Option<Tile>| tile.filter(|tile| !tile.is_blank());
        self.inner
            .tile(id, policy)?
            .map(|tile| with_heights(tile).map(shaded).transpose())
            .transpose()
    }

    fn host(&self) -> Option<Host> {
        self.inner.host()
    }
}

/// Decodes the heights in a tile. Returns `None` if the tile is not square or is in neither
/// encoding.
///
/// Both encodings store a 24-bit number in red, green and blue. Red tells them apart: for any
/// height on earth it is under 3 in Terrain-RGB, and near 128 in Terrarium.
fn decode_heights(raster: &Raster) -> Option<Heights> {
    let [width, height] = raster.size;
    if width != height {
        return None;
    }
    let side = width + 2;
    let decode = |&[red, green, blue, alpha]: &[u8; 4]| {
        let number = f64::from(u32::from_be_bytes([0, red, green, blue]));
        // A translucent or black pixel means no data.
        if alpha < u8::MAX || number == 0.0 {
            return Some(f32::NAN);
        }
        match red {
            // Terrain-RGB counts steps of 0.1 m from -10,000 m.
            0..=2 => Some((number / 10.0 - 10_000.0) as f32),
            // Terrarium counts steps of 1/256 m from -32,768 m.
            80..=165 => Some((number / 256.0 - 32_768.0) as f32),
            _ => None,
        }
    };
    let decoded: Vec<_> = raster.pixels.iter().map(decode).collect();
    // Real tiles have a few invalid pixels, so anything under 1% is tolerated.
    let invalid_count = decoded.iter().filter(|metres| metres.is_none()).count();
    if invalid_count * 100 >= decoded.len() {
        return None;
    }
    // The raster's border only repeats its edge and would flatten slopes, so it becomes no data.
    let inner = 1..side - 1;
    let metres = decoded.iter().enumerate().map(|(index, metres)| {
        let is_inner = inner.contains(&(index % side)) && inner.contains(&(index / side));
        if is_inner { metres.unwrap_or(f32::NAN) } else { f32::NAN }
    });
    Some(Heights { side, metres: metres.collect() })
}

/// The height of the pixel that contains `point`, in a tile that covers `spot`.
fn height_in(tile: &Tile, spot: TileSpot, point: MercatorPoint) -> Option<f32> {
    let Heights { side, metres } = tile.heights.as_ref()?;
    let within = (point - spot.extent().min) / spot.side() * (side - 2) as f64;
    let [column, row] = within.to_array().map(|along| (along as usize).min(side - 3) + 1);
    Some(metres[row * side + column]).filter(|metres| metres.is_finite())
}

impl Cover {
    /// The height in metres at `position`, if a loaded elevation tile has data there.
    pub fn height_at(&self, position: LatLon) -> Option<f32> {
        let point = position.to_mercator();
        let slot = self.slots.iter().find(|slot| slot.spot.id().extent().contains(point))?;
        let (spot, tile) = slot.tile.as_ref()?;
        height_in(tile, TileSpot { x: spot.id().x.into(), ..*spot }, point)
    }
}
