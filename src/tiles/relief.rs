//! The built-in shaded relief: a pyramid of JPEG tiles in plain longitude and
//! latitude, each decoded when first drawn. `data/README.md` has the format.

use std::num::NonZero;
use std::ops::RangeInclusive;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use lru::LruCache;

use super::decode::decode_image;
use super::{Raster, Tile, TileId};

static DATA: &[u8] = include_bytes!("../../data/relief.bin");

/// Level z is 2^z tiles wide and half as many high.
pub(crate) const LEVELS: RangeInclusive<u8> = 1..=4;
pub(crate) const CREDIT: &str = "Natural Earth";

static DECODED: LazyLock<Mutex<LruCache<TileId, Arc<Tile>>>> =
    LazyLock::new(|| Mutex::new(LruCache::new(NonZero::<usize>::MIN.saturating_add(39))));

pub(crate) fn tile(id: TileId) -> Option<Arc<Tile>> {
    if !LEVELS.contains(&id.z) || id.y >= 1 << (id.z - 1) {
        return None;
    }
    let decoded = || DECODED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(tile) = decoded().get(&id) {
        return Some(tile.clone());
    }
    let in_levels_above = ((1 << (2 * id.z - 1)) - 2) / 3;
    let index = in_levels_above + ((id.y << id.z) + id.x) as usize;
    let offset = |index: usize| u32::from_le_bytes(DATA.as_chunks().0[index]) as usize;
    let image = decode_image(&DATA[offset(index)..offset(index + 1)]).ok()?;
    let tile = Arc::new(Tile::new(Raster::with_own_border(image)));
    Some(decoded().get_or_insert(id, || tile).clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn color_at(z: u8, lat: f64, lon: f64) -> [u8; 4] {
        let [x, y] = [lon + 180.0, 90.0 - lat].map(|degrees| degrees / 360.0 * f64::from(1 << z));
        let raster = &tile(TileId { z, x: x as u32, y: y as u32 }).unwrap().raster;
        let [column, row] = [x, y].map(|v| (v.fract() * raster.size[0] as f64) as usize + 1);
        raster.pixels[row * (raster.size[0] + 2) + column]
    }

    #[test]
    fn at_every_level_the_pacific_is_blue_and_the_sahara_is_not() {
        for z in LEVELS {
            let (sea, sand) = (color_at(z, -20.0, -120.0), color_at(z, 23.0, 12.0));
            assert!(sea[2] > sea[0] + 30, "{sea:?}");
            assert!(sand[0] > sand[2], "{sand:?}");
        }
    }
}
