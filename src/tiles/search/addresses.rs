//! Finds a house by its number and street, and the street that a feature is on.
//!
//! The usual schemas store a house's number without its street. The street is then inferred from
//! how near it is, and the result says so.

use std::collections::HashMap;

use super::entry::{Entry, House, IndexedTile, Name, metres_per_unit};
use super::found::{Fit, Street, StreetBasis, TileMatch};
use super::query::Address;
use crate::coords::{LatLon, MercatorBox, MercatorPoint};
use crate::tiles::vector::Family;
use crate::tiles::{TileId, TileSpot};

/// Nothing further than this from a street is taken to be on it.
const MAX_STREET_DISTANCE_M: f64 = 100.0;
/// A house on a corner may belong to a street that is this much further away than the nearest.
const CORNER_MARGIN_M: f64 = 20.0;
/// Equal addresses closer than this are one building.
const SAME_HOUSE_WITHIN_M: f64 = 60.0;
/// Only this many houses with the typed number are examined, the nearest first.
const MAX_HOUSES: usize = 5_000;
/// A wider range, such as "2-400", is more likely a flat's number and a house's.
const MAX_NUMBERS_IN_RANGE: u32 = 100;
const ADDRESS_ZOOM: f64 = 18.0;

pub(super) type Tiles = HashMap<TileId, IndexedTile>;

/// The houses at an address. The surest come first, and the nearest among those.
pub(super) fn houses_at(address: &Address, tiles: &Tiles, center: MercatorPoint) -> Vec<TileMatch> {
    let mut houses = Vec::new();
    for (&id, tile) in tiles {
        let numbered = tile.houses.iter().filter(|house| has_number(house, &address.number));
        houses.extend(numbered.map(|house| (id, house)));
    }
    houses.sort_by(|(_, a), (_, b)| {
        a.point.distance_to(center).total_cmp(&b.point.distance_to(center))
    });
    houses.truncate(MAX_HOUSES);

    // The streets are matched with the text once for each tile, rather than once for each house.
    let mut streets: HashMap<TileId, Vec<&Entry>> = HashMap::new();
    let mut found = Vec::new();
    for (id, house) in houses {
        if let Some(name) = &house.street {
            let fit = address.street.fit(name).filter(|fit| *fit != Fit::Part);
            found.extend(fit.map(|fit| (fit, StreetBasis::Stated, &**name, house)));
            continue;
        }
        let is_typed = |street: &&Entry| {
            address.street.best_name(street).is_some_and(|(fit, _)| fit != Fit::Part)
        };
        let mut typed_streets = Vec::new();
        for near in tiles_near(house.point, id.z) {
            let in_tile = || streets_in(tiles, near).filter(is_typed).collect();
            typed_streets.extend(streets.entry(near).or_insert_with(in_tile).iter().copied());
        }
        let Some((street, distance_m)) = nearest(typed_streets.into_iter(), house.point) else {
            continue;
        };
        let nearest_m = nearest_street(tiles, house.point, id.z).map_or(distance_m, |(_, m)| m);
        let basis = match distance_m - nearest_m {
            ..=0.0 if suits_neighbours(house, street, &tiles[&id]) => StreetBasis::Nearest,
            ..CORNER_MARGIN_M => StreetBasis::Unsure,
            _ => continue,
        };
        found.extend(address.street.best_name(street).map(|(fit, name)| (fit, basis, name, house)));
    }
    found.sort_by_key(|&(fit, basis, ..)| (fit, basis));

    let mut distinct: Vec<(Fit, StreetBasis, &Name, &House)> = Vec::new();
    for candidate @ (_, _, name, house) in found {
        let reach = SAME_HOUSE_WITHIN_M / metres_per_unit(house.point);
        let is_repeat = distinct.iter().any(|(_, _, other_name, other)| {
            other_name.key == name.key && other.point.distance_to(house.point) < reach
        });
        if !is_repeat {
            distinct.push(candidate);
        }
    }
    let to_match = |(fit, basis, street, house)| house_match(address, fit, basis, street, house);
    distinct.into_iter().map(to_match).collect()
}

/// Whether the house's number is like the others along this part of the street. Number 1 among the
/// hundreds is the first house of a side street.
fn suits_neighbours(house: &House, street: &Entry, tile: &IndexedTile) -> bool {
    const NEIGHBOURS_WITHIN_M: f64 = 100.0;
    const BESIDE_STREET_M: f64 = 30.0;
    const MIN_NEIGHBOURS: usize = 4;
    const SIMILAR_WITHIN: u32 = 40;
    /// The number suits if at least one in this many neighbours has a similar one.
    const ONE_IN: usize = 3;

    let number_of = |house: &House| -> Option<u32> {
        house.number.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
    };
    let Some(number) = number_of(house) else { return true };
    let scale = metres_per_unit(house.point);
    let is_neighbour = |other: &&House| {
        other.point != house.point
            && other.point.distance_to(house.point) * scale < NEIGHBOURS_WITHIN_M
            && street.distance_from(other.point) * scale < BESIDE_STREET_M
    };
    let others: Vec<_> = tile.houses.iter().filter(is_neighbour).filter_map(number_of).collect();
    let similar = others.iter().filter(|other| other.abs_diff(number) <= SIMILAR_WITHIN).count();
    others.len() < MIN_NEIGHBOURS || similar * ONE_IN >= others.len()
}

fn house_match(
    address: &Address,
    fit: Fit,
    basis: StreetBasis,
    street: &Name,
    house: &House,
) -> TileMatch {
    let number = &house.number;
    let street = &street.text;
    TileMatch {
        fit,
        name: if address.is_number_last {
            format!("{street} {number}")
        } else {
            format!("{number} {street}")
        },
        kind: "address".into(),
        detail: String::new(),
        is_business: false,
        is_settlement: false,
        is_address: true,
        lacks_number: false,
        street: Some(Street { name: street.to_string(), number: None, basis }),
        population: None,
        height_m: None,
        position: LatLon::from_mercator(house.point),
        zoom: ADDRESS_ZOOM,
    }
}

/// Whether the typed number is the house's. A house may have a list such as "10;12", a range such
/// as "84-90", or a letter after the number.
fn has_number(house: &House, typed: &str) -> bool {
    // Nearly every house is ruled out by this quick test.
    if !house.number.bytes().any(|byte| byte == b'-' || typed.as_bytes().first() == Some(&byte)) {
        return false;
    }
    let is_in_range = |range: &str| -> Option<bool> {
        let (first, last) = range.split_once('-')?;
        let first: u32 = first.trim().parse().ok()?;
        let last: u32 = last.trim().parse().ok()?;
        let number: u32 = typed.parse().ok()?;
        // A range such as 84-90 has only the numbers of one side of the street.
        let is_on_same_side = first % 2 != last % 2 || number % 2 == first % 2;
        let is_plausible = last.checked_sub(first)? <= MAX_NUMBERS_IN_RANGE;
        Some(is_plausible && is_on_same_side && (first..=last).contains(&number))
    };
    house.number.split([';', ',']).any(|part| {
        let letters = part.chars().filter(|c| *c != ' ').map(|c| c.to_ascii_lowercase());
        letters.eq(typed.chars())
            || part.trim_end_matches(char::is_alphabetic).trim() == typed
            || is_in_range(part) == Some(true)
    })
}

/// The street that a feature is on: the one that its tile states, or else the nearest.
pub(super) fn street_of(entry: &Entry, tiles: &Tiles) -> Option<Street> {
    /// Coarser tiles lack the minor streets, so the nearest street in them would mislead.
    const MIN_LEVEL: u8 = 13;
    let number = entry.number.as_deref().map(String::from);
    if let Some(name) = &entry.street {
        return Some(Street { name: name.to_string(), number, basis: StreetBasis::Stated });
    }
    if entry.family != Family::Other || entry.level < MIN_LEVEL {
        return None;
    }
    let (street, _) = nearest_street(tiles, entry.point, entry.level)?;
    Some(Street {
        name: street.names.first()?.text.to_string(),
        number,
        basis: StreetBasis::Nearest,
    })
}

fn nearest_street(tiles: &Tiles, point: MercatorPoint, level: u8) -> Option<(&Entry, f64)> {
    nearest(tiles_near(point, level).flat_map(|id| streets_in(tiles, id)), point)
}

/// The street that is nearest to the point and its distance in metres, unless it is too far away.
pub(super) fn nearest<'a>(
    streets: impl Iterator<Item = &'a Entry>,
    point: MercatorPoint,
) -> Option<(&'a Entry, f64)> {
    let scale = metres_per_unit(point);
    let measured = streets.map(|street| (street, street.distance_from(point) * scale));
    let nearest = measured.min_by(|(_, a), (_, b)| a.total_cmp(b))?;
    (nearest.1 <= MAX_STREET_DISTANCE_M).then_some(nearest)
}

/// The tiles of one level in which the street of this point may lie.
pub(super) fn tiles_near(point: MercatorPoint, level: u8) -> impl Iterator<Item = TileId> {
    let reach = MAX_STREET_DISTANCE_M / metres_per_unit(point);
    let around = MercatorBox::new(point, point).inflate(reach, reach);
    TileSpot::covering(around, level).map(TileSpot::id)
}

pub(super) fn streets_in(tiles: &Tiles, id: TileId) -> impl Iterator<Item = &Entry> {
    let entries = tiles.get(&id).into_iter().flat_map(|tile| &tile.entries);
    entries.filter(|entry| entry.family == Family::Street)
}
