//! The built-in world map, which is compiled into the program. It has shaded relief on a
//! longitude/latitude grid, drawn under vector tiles of coasts, rivers and borders. Each tile is
//! decoded when it is first drawn. `data/README.md` describes the file formats.

mod entropy;

use std::num::NonZero;
use std::ops::RangeInclusive;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use lru::LruCache;

use super::decode::{Content, decode_image};
use super::{DeclaredLayers, Raster, Tile, TileId};

pub(crate) const CREDIT: &str = "Natural Earth, GeoNames";
/// The block of the atlas that follows its tiles, and holds the model that they are compressed with.
const ATLAS_MODEL: usize = 1365;
const MAX_CACHED_TILES: NonZero<usize> = NonZero::new(96).unwrap();

/// The two tile sets of the built-in world.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum BuiltIn {
    /// Image tiles in longitude and latitude. Level z is 2^z tiles wide and half as many high.
    Relief,
    /// Vector tiles in Web Mercator.
    Atlas,
}

type TileCache = LruCache<(BuiltIn, TileId), Arc<Tile>>;
static CACHE: LazyLock<Mutex<TileCache>> =
    LazyLock::new(|| Mutex::new(LruCache::new(MAX_CACHED_TILES)));

impl BuiltIn {
    pub fn levels(self) -> RangeInclusive<u8> {
        match self {
            Self::Relief => 1..=5,
            Self::Atlas => 0..=5,
        }
    }

    /// The encoded bytes of a tile, or `None` if the set has no such tile.
    /// The tiles are stored level by level and row by row.
    fn bytes(self, id: TileId) -> Option<&'static [u8]> {
        let columns = |z: u8| 1_usize << z;
        let rows = |z: u8| match self {
            Self::Relief => columns(z) / 2,
            Self::Atlas => columns(z),
        };
        if !self.levels().contains(&id.z) || id.y as usize >= rows(id.z) {
            return None;
        }
        let tiles_in_coarser_levels: usize =
            (*self.levels().start()..id.z).map(|z| columns(z) * rows(z)).sum();
        let index = tiles_in_coarser_levels + id.y as usize * columns(id.z) + id.x as usize;
        Some(self.block(index))
    }

    /// A data file starts with a table of `u32` offsets, one for each block. Each block ends where
    /// the next one starts.
    fn block(self, index: usize) -> &'static [u8] {
        let data: &[u8] = match self {
            Self::Relief => include_bytes!("../../../data/relief.bin"),
            Self::Atlas => include_bytes!("../../../data/atlas.bin"),
        };
        let offset = |index: usize| u32::from_le_bytes(data.as_chunks().0[index]) as usize;
        &data[offset(index)..offset(index + 1)]
    }

    /// Returns the decoded tile, from a small shared cache if possible.
    pub fn tile(self, id: TileId) -> Option<Arc<Tile>> {
        let cache = || CACHE.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(tile) = cache().get(&(self, id)) {
            return Some(tile.clone());
        }
        let tile = match self {
            Self::Relief => {
                let image = decode_image(self.bytes(id)?).ok()?;
                Tile::new(Content::Raster(Raster::with_own_border(image)))
            }
            Self::Atlas => {
                let bytes = entropy::decode(self.bytes(id)?, self.block(ATLAS_MODEL))?;
                Tile::decode(&bytes, &DeclaredLayers::base_map())
                    .ok()
                    .filter(|tile| !tile.is_blank())?
            }
        };
        Some(cache().get_or_insert((self, id), || Arc::new(tile)).clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::coords::LatLon;
    use crate::tiles::TilePoint;

    #[test]
    fn every_tile_of_the_atlas_decodes() {
        let model = BuiltIn::Atlas.block(ATLAS_MODEL);
        for index in 0..ATLAS_MODEL {
            let packed = BuiltIn::Atlas.block(index);
            if !packed.is_empty() {
                let bytes = entropy::decode(packed, model).unwrap();
                let tile = Tile::decode(&bytes, &DeclaredLayers::base_map()).unwrap();
                assert!(tile.vector().is_some(), "{index}");
            }
        }
    }

    #[test]
    fn at_every_level_the_atlas_has_water_in_the_pacific_and_lake_victoria_but_not_the_sahara() {
        for z in BuiltIn::Atlas.levels() {
            let is_water = |lat, lon| {
                let point = LatLon::new(lat, lon).unwrap().to_mercator() * f64::from(1 << z);
                let tile = BuiltIn::Atlas.tile(TileId { z, x: point.x as u32, y: point.y as u32 });
                let within = TilePoint::new(point.x.fract() as f32, point.y.fract() as f32);
                tile.is_some_and(|tile| {
                    tile.vector()
                        .unwrap()
                        .features_at(within, 0.0)
                        .iter()
                        .any(|found| found.source == "water")
                })
            };
            assert_eq!(
                [is_water(-20.0, -120.0), is_water(-1.2, 33.0), is_water(23.0, 12.0)],
                [true, true, false],
                "{z}"
            );
        }
    }

    #[test]
    fn at_every_level_the_relief_is_green_in_the_amazon_and_not_in_the_sahara() {
        for z in BuiltIn::Relief.levels() {
            let color_at = |lat: f64, lon: f64| {
                let [x, y] =
                    [lon + 180.0, 90.0 - lat].map(|degrees| degrees / 360.0 * f64::from(1 << z));
                let tile = BuiltIn::Relief.tile(TileId { z, x: x as u32, y: y as u32 }).unwrap();
                let raster = tile.raster().unwrap();
                let [column, row] =
                    [x, y].map(|v| (v.fract() * raster.size[0] as f64) as usize + 1);
                raster.pixels[row * (raster.size[0] + 2) + column]
            };
            let forest = color_at(-5.0, -65.0);
            let sand = color_at(23.0, 12.0);
            assert!(forest[1] > forest[0] && sand[0] > sand[1], "{forest:?} {sand:?}");
        }
    }
}
