//! The built-in world: shaded relief in plain degrees, under vector tiles of coasts,
//! rivers and borders. Each tile is decoded when first drawn. `data/README.md` has
//! the formats.

use std::num::NonZero;
use std::ops::RangeInclusive;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use lru::LruCache;

use super::decode::{Content, decode_image};
use super::{Declared, Raster, Tile, TileId};

pub(crate) const CREDIT: &str = "Natural Earth, GeoNames";
const TILES_KEPT: NonZero<usize> = NonZero::new(96).unwrap();

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum BuiltIn {
    /// Level z is 2^z tiles wide and half as many high.
    Relief,
    Atlas,
}

type Decoded = LruCache<(BuiltIn, TileId), Arc<Tile>>;
static DECODED: LazyLock<Mutex<Decoded>> = LazyLock::new(|| Mutex::new(LruCache::new(TILES_KEPT)));

impl BuiltIn {
    pub fn levels(self) -> RangeInclusive<u8> {
        match self {
            Self::Relief => 1..=5,
            Self::Atlas => 0..=5,
        }
    }

    fn bytes(self, id: TileId) -> Option<&'static [u8]> {
        let (data, halved): (&[u8], _) = match self {
            Self::Relief => (include_bytes!("../../data/relief.bin"), 1),
            Self::Atlas => (include_bytes!("../../data/atlas.bin"), 0),
        };
        let in_levels_above: usize =
            (*self.levels().start()..id.z).map(|z| 1 << (2 * z - halved)).sum();
        let offset =
            |index: usize| u32::from_le_bytes(data.as_chunks().0[in_levels_above + index]) as usize;
        let index = ((id.y << id.z) + id.x) as usize;
        (self.levels().contains(&id.z) && id.y < 1 << (id.z - halved))
            .then(|| &data[offset(index)..offset(index + 1)])
    }

    pub fn tile(self, id: TileId) -> Option<Arc<Tile>> {
        let decoded = || DECODED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(tile) = decoded().get(&(self, id)) {
            return Some(tile.clone());
        }
        let tile = match self {
            Self::Relief => Tile::new(Content::Raster(Raster::with_own_border(
                decode_image(self.bytes(id)?).ok()?,
            ))),
            Self::Atlas => Tile::decode(self.bytes(id)?, &Declared::base_map()).ok()??,
        };
        Some(decoded().get_or_insert((self, id), || Arc::new(tile)).clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::coords::LatLon;
    use crate::tiles::TilePoint;

    #[test]
    fn at_every_level_the_atlas_has_water_in_the_pacific_and_lake_victoria_but_not_the_sahara() {
        for z in BuiltIn::Atlas.levels() {
            let is_water = |lat, lon| {
                let at = LatLon::new(lat, lon).unwrap().to_mercator() * f64::from(1 << z);
                let tile = BuiltIn::Atlas.tile(TileId { z, x: at.x as u32, y: at.y as u32 });
                let within = TilePoint::new(at.x.fract() as f32, at.y.fract() as f32);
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
