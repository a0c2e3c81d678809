//! Places for a map's labels.

use super::{Place, towns};
use crate::coords::Bounds;

pub(crate) fn countries() -> Vec<Place> {
    (0..).map_while(super::countries::listing).map(|listing| listing.place()).collect()
}

/// Without districts of bigger towns.
pub(crate) fn towns_within(bounds: Bounds, fewest_people: u32) -> Vec<Place> {
    let groups = towns::groups().iter().filter(|group| {
        group.largest_population >= fewest_people && bounds.overlaps(&group.bounds)
    });
    let within = groups.flat_map(|group| {
        let big = group
            .facts()
            .iter()
            .zip(group.positions())
            .enumerate()
            .take_while(|(_, (facts, _))| facts.population >= fewest_people);
        big.filter(|(_, (facts, at))| !facts.is_district && bounds.contains(**at))
            .filter_map(|(index, _)| group.place(index))
    });
    within.collect()
}
