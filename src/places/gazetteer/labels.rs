//! The place names to draw on the map. Each has a *due zoom*: the zoom from which it is important
//! enough to be shown.
//!
//! `labels.bin` holds the places that have been ranked by importance. Other towns get a due zoom
//! from their population.

use std::collections::HashSet;
use std::sync::OnceLock;

use super::archive::Reader;
use super::files::{LABELS, degrees};
use super::{Place, towns};
use crate::coords::{Bounds, LatLon};

/// The number of blocks in `labels.bin`. Block n holds the labels that become due between zoom n
/// and n + 1.
const BLOCKS: usize = 11;
/// A due zoom is stored as a byte: the zoom plus 1, in twentieths.
const STEPS_PER_ZOOM: f32 = 20.0;
/// Below this zoom only ranked towns are labelled, since population alone says little about fame.
const MIN_UNRANKED_ZOOM: f32 = 5.9;
/// An unranked town of this population or more is labelled as a city.
const MIN_CITY_POPULATION: u32 = 500_000;
/// Widths are stored in tens of kilometres.
const KM_PER_WIDTH_STEP: f32 = 10.0;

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
    /// The kinds, indexed by the number stored in `labels.bin`.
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
    /// The zoom from which the label is shown. A lower one means a more important place.
    pub due_zoom: f32,
    /// The width of the place from west to east, or 0 for a point.
    pub width_km: f32,
}

/// The due zoom of a town of which only the population is known.
pub(crate) fn due_zoom_of_town(population: f64) -> f32 {
    const ZOOM_OF_A_MILLION: f32 = 6.2;
    const ZOOMS_PER_TENFOLD: f32 = 1.5;
    let tenfolds_below_a_million = (6.0 - population.max(10.0).log10()) as f32;
    (ZOOM_OF_A_MILLION + ZOOMS_PER_TENFOLD * tenfolds_below_a_million).max(MIN_UNRANKED_ZOOM)
}

/// The labels inside `bounds` that are due at `zoom`, the most important first.
pub(crate) fn labels_within(bounds: Bounds, zoom: f32) -> Vec<PlaceLabel> {
    let ranked = (0..BLOCKS).take_while(|&number| number as f32 <= zoom.max(0.0)).flat_map(block);
    let due = ranked.filter(|label| label.due_zoom <= zoom && bounds.contains(label.position));
    let mut labels: Vec<_> = due.cloned().collect();
    let is_due = |population: u32| due_zoom_of_town(population.into()) <= zoom;
    for group in towns::groups() {
        if !is_due(group.largest_population) || !bounds.overlaps(&group.bounds) {
            continue;
        }
        for (index, (ranking_data, &position)) in
            group.ranking_data().iter().zip(group.positions()).enumerate()
        {
            // A group has its biggest towns first.
            if !is_due(ranking_data.population) {
                break;
            }
            if !ranking_data.is_district && bounds.contains(position) {
                labels.extend(group.place(index).map(town_label));
            }
        }
    }
    labels.sort_by(|a, b| a.due_zoom.total_cmp(&b.due_zoom));
    // A ranked town may have been added again because of its population. Keep the label that is due
    // first.
    let mut seen = HashSet::new();
    labels.retain(|label| {
        seen.insert([label.position.lat(), label.position.lon()].map(f64::to_bits))
    });
    labels
}

fn town_label(town: Place) -> PlaceLabel {
    PlaceLabel {
        kind: if town.population >= MIN_CITY_POPULATION {
            LabelKind::City
        } else {
            LabelKind::Town
        },
        name: town.name,
        position: town.position,
        due_zoom: due_zoom_of_town(town.population.into()),
        width_km: 0.0,
    }
}

/// The labels in one block of `labels.bin`, which is decoded on first use.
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
            width_km: widths[index] as f32 * KM_PER_WIDTH_STEP,
        };
        String::from_utf8_lossy(reader.0).lines().enumerate().map(label).collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn well_known_places_are_labelled_before_merely_large_ones() {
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
