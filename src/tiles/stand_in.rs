//! Falls back to the raster street map when the vector street map cannot be reached.

use super::{Catalog, Source, TileId, TileStore};
use crate::coords::Camera;

impl Catalog {
    /// Returns the raster street map if it can show this view, or if its server at least responds.
    ///
    /// This blocks while it loads the tile at the centre of the view as a test. Otherwise one
    /// unreachable map could be swapped for another that is just as unreachable.
    pub fn stand_in_for(&self, camera: &Camera) -> Option<Source> {
        let source = self.open(Self::RASTER).ok()?;
        let store = TileStore::new(&source, None)?;
        let wait_until_loaded =
            || store.wait_while(None, |progress| progress.loading > 0 && progress.error.is_none());
        wait_until_loaded();
        let levels = store.info()?.levels;
        // One level coarser than the zoom, within the levels that the source has.
        let level =
            (camera.zoom().round() as u8).saturating_sub(1).clamp(*levels.start(), *levels.end());
        let center = camera.center().within_mercator().to_mercator();
        let tiles_per_side = 1u32 << level;
        let [x, y] = center.to_array().map(|coordinate| {
            ((coordinate * f64::from(tiles_per_side)) as u32).min(tiles_per_side - 1)
        });
        store.want(vec![TileId { z: level, x, y }]);
        wait_until_loaded();
        let progress = store.progress();
        let server_responds = progress.error.is_none() && !progress.offline;
        if progress.shown > 0 || server_responds { Some(source) } else { None }
    }
}
