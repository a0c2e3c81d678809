//! The card of a found place, which says in plain words what and where the place is.

use std::time::SystemTime;

use crate::places::{self, Kind, Location};
use crate::text::Description;
use crate::text::number::grouped;
use crate::text::units::Units;
use crate::tiles::{Street, StreetBasis};
use crate::widget::FoundPlace;

/// The gazetteer calls every settlement a town. From this many people on, the card says "city".
const CITY_POPULATION: u32 = 100_000;

pub(in crate::app) fn card(place: &FoundPlace, units: Units, now: SystemTime) -> Description {
    let location = &place.location;
    let mut rows = vec![("kind", kind(place))];
    rows.extend(street(place).map(|street| ("street", street)));
    rows.extend(surroundings(place));
    rows.extend(location.population.map(|people| ("population", grouped(people.into()))));
    rows.extend(location.height_m.map(|metres| ("height", units.height(metres.into()))));
    rows.extend(time(location, now));
    Description {
        name: place.short_name().unwrap_or_default().into(),
        source: String::new(),
        attributes: rows.into_iter().map(|(name, value)| (name.into(), value)).collect(),
    }
}

fn kind(place: &FoundPlace) -> String {
    let location = &place.location;
    match (&place.in_tiles, location.kind) {
        (Some(found), _) if found.detail.is_empty() => found.kind.clone(),
        (Some(found), _) => format!("{} ({})", found.kind, found.detail),
        (None, Kind::Feature) => format!("feature of {}", location.read_as),
        (None, Kind::Town) if location.population >= Some(CITY_POPULATION) => "city".into(),
        (None, Kind::Range) => "mountain range".into(),
        (None, _) => location.read_as.clone(),
    }
}

fn street(place: &FoundPlace) -> Option<String> {
    let found = place.in_tiles.as_ref()?;
    let Street { name, number, basis } = found.street.as_ref()?;
    Some(match (basis, number) {
        (StreetBasis::Stated, _) if found.is_address => return None,
        (StreetBasis::Nearest, _) if found.is_address => "inferred: it is the nearest".into(),
        (StreetBasis::Unsure, _) => "unsure: it may be a side street".into(),
        (StreetBasis::Stated, Some(number)) => format!("{number} {name}"),
        (StreetBasis::Stated, None) => name.clone(),
        (StreetBasis::Nearest, Some(number)) => format!("number {number}, near {name}"),
        (StreetBasis::Nearest, None) => format!("near {name}"),
    })
}

/// The rows that say where the place lies.
fn surroundings(place: &FoundPlace) -> Vec<(&'static str, String)> {
    let location = &place.location;
    if location.kind == Kind::Country {
        return Vec::new();
    }
    // An area may reach into several states or countries, so its middle says nothing of them.
    if location.extent.is_some() && !place.is_from_layer() {
        return location
            .country
            .map(|country| ("country", country.name.into()))
            .into_iter()
            .collect();
    }
    let whereabouts = places::whereabouts_of(location);
    let country = whereabouts.country.map(|country| country.name);
    let heading = if whereabouts.region.is_some() { "region" } else { "country" };
    let region: Vec<_> = whereabouts.region.into_iter().chain(country).collect();
    let mut rows = Vec::new();
    if !region.is_empty() {
        rows.push((heading, region.join(", ")));
    }
    rows.extend(whereabouts.border_note().map(|note| ("border", note)));
    rows
}

fn time(location: &Location, now: SystemTime) -> [(&'static str, String); 2] {
    let zone = places::time_zone_at(location.position);
    let name = zone.name();
    let is_area = location.extent.is_some() && location.kind != Kind::Address;
    let zone_text = match zone.neighbour() {
        Some(neighbour) => format!("{name}, or {neighbour} nearby"),
        // A country or a sea may have several zones.
        None if is_area => format!("{name}, at the mark"),
        None => name.into(),
    };
    [("local time", zone.local_time(now).to_string()), ("time zone", zone_text)]
}
