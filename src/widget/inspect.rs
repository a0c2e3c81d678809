//! What the tiles know about a spot.

use super::MapState;
use crate::coords::{EQUATOR_M, LatLon};
use crate::text::Description;

impl MapState {
    /// The features of vector tiles within `reach_m` of a position.
    pub(crate) fn features_at(&self, position: LatLon, reach_m: f64) -> Vec<Description> {
        let (at, reach) =
            (position.to_mercator(), reach_m / (EQUATOR_M * position.lat().to_radians().cos()));
        let found =
            self.feeds.iter().zip(&self.spots).flat_map(|(feed, spots)| {
                let cover = feed.cover(spots);
                let (_, spot, tile) =
                    cover.vectors().find(|(slot, ..)| slot.id().extent().contains(at))?;
                let within = (at - spot.id().extent().min) / spot.side();
                Some(tile.features_at(
                    within.to_point().to_f32().cast_unit(),
                    (reach / spot.side()) as f32,
                ))
            });
        found.flatten().collect()
    }
}
