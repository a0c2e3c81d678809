//! The names that a map writes, each with the zoom from which it deserves a place.

use std::collections::HashSet;
use std::sync::OnceLock;

use super::archive::Reader;
use super::files::{LABELS, degrees};
use super::towns;
use crate::coords::{Bounds, LatLon};

/// Each holds the names of one whole zoom.
const BLOCKS: usize = 11;
const STEPS_PER_ZOOM: f32 = 20.0;
/// Up to here only ranked towns are named, since a count of people says little about fame.
const UNRANKED_FROM: f32 = 5.9;
const CITY_PEOPLE: u32 = 500_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LabelKind {
    Country,
    /// A capital, or a large or famous town.
    City,
    Town,
    Sea,
    Lake,
    State,
    /// An island, a range or a desert.
    Terrain,
    Peak,
    Airport,
}

impl LabelKind {
    /// By their numbers in `labels.bin`.
    const STORED: [Self; 9] = [
        Self::Country,
        Self::City,
        Self::Town,
        Self::Sea,
        Self::Lake,
        Self::State,
        Self::Terrain,
        Self::Peak,
        Self::Airport,
    ];
}

#[derive(Clone, Debug)]
pub(crate) struct PlaceLabel {
    pub kind: LabelKind,
    pub name: String,
    pub position: LatLon,
    /// The lower, the more important.
    pub due_zoom: f32,
    /// From west to east; 0 for a point.
    pub width_km: f32,
}

/// The due zoom of a town of which nothing is known but its people.
pub(crate) fn due_zoom_of_town(people: f64) -> f32 {
    (6.2 + 1.5 * (6.0 - people.max(10.0).log10()) as f32).max(UNRANKED_FROM)
}

/// Those that are due by `zoom`, the most important first.
pub(crate) fn labels_within(bounds: Bounds, zoom: f32) -> Vec<PlaceLabel> {
    let ranked = (0..BLOCKS).take_while(|&number| number as f32 <= zoom.max(0.0)).flat_map(block);
    let due = ranked.filter(|label| label.due_zoom <= zoom && bounds.contains(label.position));
    let mut labels: Vec<_> = due.cloned().collect();
    let is_due = |people: u32| due_zoom_of_town(people.into()) <= zoom;
    for group in towns::groups() {
        if !is_due(group.largest_population) || !bounds.overlaps(&group.bounds) {
            continue;
        }
        let towns = group.facts().iter().zip(group.positions()).enumerate();
        let due = towns.take_while(|(_, (facts, _))| is_due(facts.population));
        let within = due.filter(|(_, (facts, at))| !facts.is_district && bounds.contains(**at));
        labels.extend(within.filter_map(|(index, _)| group.place(index)).map(|town| PlaceLabel {
            kind: if town.population >= CITY_PEOPLE { LabelKind::City } else { LabelKind::Town },
            name: town.name,
            position: town.position,
            due_zoom: due_zoom_of_town(town.population.into()),
            width_km: 0.0,
        }));
    }
    labels.sort_by(|a, b| a.due_zoom.total_cmp(&b.due_zoom));
    // A ranked town has come a second time, by its size.
    let mut seen = HashSet::new();
    labels.retain(|each| seen.insert([each.position.lat(), each.position.lon()].map(f64::to_bits)));
    labels
}

fn block(number: usize) -> &'static [PlaceLabel] {
    static DECODED: [OnceLock<Vec<PlaceLabel>>; BLOCKS] = [const { OnceLock::new() }; BLOCKS];
    DECODED[number].get_or_init(|| {
        let bytes = LABELS.block(number);
        let mut reader = Reader(&bytes);
        let count = reader.unsigned();
        let kinds = reader.bytes(count);
        let zooms = reader.bytes(count);
        let widths: Vec<_> = (0..count).map(|_| reader.unsigned()).collect();
        let lats = reader.deltas(count);
        let lons = reader.deltas(count);
        let label = |(index, name): (usize, &str)| PlaceLabel {
            kind: LabelKind::STORED[usize::from(kinds[index])],
            name: name.into(),
            position: LatLon::wrapping(degrees(lats[index]), degrees(lons[index])),
            due_zoom: f32::from(zooms[index]) / STEPS_PER_ZOOM - 1.0,
            width_km: widths[index] as f32 * 10.0,
        };
        String::from_utf8_lossy(reader.0).lines().enumerate().map(label).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_people_know_comes_before_what_is_only_large() {
        let world = Bounds { west: -180.0, south: -90.0, east: 180.0, north: 90.0 };
        let all = labels_within(world, 11.0);
        let due = |name: &str| all.iter().find(|label| label.name == name).expect(name).due_zoom;
        for [first, later] in [
            ["China", "Oman"],
            ["Brazil", "São Paulo"],
            ["Tokyo", "Wuzhong"],
            ["Reykjavík", "Essen"],
            ["Indian Ocean", "Red Sea"],
            ["Mount Everest", "Ben Nevis"],
            ["Texas", "Vermont"],
        ] {
            assert!(due(first) < due(later), "{first} and {later}");
        }
    }
}
