//! The raster street map, as a stand-in for the vector one.

use super::{Catalog, Source, TileId, TileStore};
use crate::coords::Camera;

impl Catalog {
    /// The stand-in, if it has a tile for this view or at least answers. It waits for the
    /// answer, so that one map is not swapped for another that is just as far out of reach.
    pub fn stand_in_for(&self, camera: &Camera) -> Option<Source> {
        let source = self.open(Self::RASTER).ok()?;
        let store = TileStore::new(&source, None)?;
        let wait =
            || store.wait_while(None, |progress| progress.loading > 0 && progress.error.is_none());
        wait();
        let levels = store.info()?.levels;
        let level =
            (camera.zoom().round() as u8).saturating_sub(1).clamp(*levels.start(), *levels.end());
        let center = camera.center().within_mercator().to_mercator();
        let count = 1u32 << level;
        let [x, y] =
            center.to_array().map(|part| ((part * f64::from(count)) as u32).min(count - 1));
        store.want(vec![TileId { z: level, x, y }]);
        wait();
        let progress = store.progress();
        (progress.shown > 0 || progress.error.is_none() && !progress.offline).then_some(source)
    }
}
