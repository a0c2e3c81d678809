//! Finds the country and the state of a position. The borders decide, but close to one of them
//! better evidence can overrule them.

use super::borders::{Land, lands_around};
use super::{Country, Place, Region, towns, zones};
use crate::coords::{Bounds, LatLon, METRES_PER_DEGREE};

/// A town centre within this distance is better evidence than a border, which can be kilometres
/// off.
const TOWN_CENTRE_M: f64 = 500.0;
/// Keeps the search box finite near the poles, where the cosine of the latitude goes to 0.
const MIN_LONGITUDE_SCALE: f64 = 0.01;

/// The country and the state of a position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Territory {
    pub country: Country,
    /// Another country whose border is so near that the position may be in it instead.
    pub neighbour: Option<Country>,
    /// The name of the state or province, if the country has any and the position is in one.
    pub region: Option<&'static str>,
    pub region_doubt: Option<RegionDoubt>,
}

/// Why the state of a position may be wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum RegionDoubt {
    /// The position is so near this other state that it may be in it.
    Neighbour(&'static str),
    /// The state is newer than the built-in borders, and is only that of the nearest settlement.
    Estimated,
}

impl Territory {
    /// The territory of a place whose region is known.
    pub(crate) fn of_region(region: &Region) -> Option<Self> {
        Some(Self { region: region.name(), ..Self::of_country(region.country()?) })
    }

    fn of_country(country: Country) -> Self {
        Self { country, neighbour: None, region: None, region_doubt: None }
    }

    /// The territory in `country`, given the lands that the position may be in, the likeliest first.
    fn among(lands: &[Land], country: Country) -> Self {
        let own = lands.iter().filter(|land| land.region.country() == Some(country));
        let mut states = own.filter_map(|land| Some((land.region.name()?, land.is_estimated)));
        let Some((region, is_estimated)) = states.next() else { return Self::of_country(country) };
        let other = states.map(|(name, _)| name).find(|name| *name != region);
        let estimated = is_estimated.then_some(RegionDoubt::Estimated);
        let region_doubt = other.map(RegionDoubt::Neighbour).or(estimated);
        Self { country, neighbour: None, region: Some(region), region_doubt }
    }

    /// A warning to show if the position may be in a neighbouring country.
    pub fn country_note(&self) -> Option<String> {
        Some(format!("too near the border with {} to be sure", self.neighbour?))
    }

    /// A warning to show if the position may be in another state.
    pub fn region_note(&self) -> Option<String> {
        Some(match self.region_doubt? {
            RegionDoubt::Neighbour(name) => format!("too near the border with {name} to be sure"),
            RegionDoubt::Estimated => {
                "the region is that of the nearest settlement, as its borders are not built in"
                    .into()
            }
        })
    }
}

/// The territory at the position, or `None` at sea and on unclaimed land.
pub(crate) fn territory_at(position: LatLon) -> Option<Territory> {
    let lands = likeliest_first(position);
    let mut countries = lands.iter().filter_map(|land| land.region.country());
    let country = countries.next()?;
    let neighbour = countries.find(|other| *other != country);
    Some(Territory { neighbour, ..Territory::among(&lands, country) })
}

/// The territory at a position that is known to be in `country`.
pub(crate) fn territory_in(country: Country, position: LatLon) -> Territory {
    Territory::among(&likeliest_first(position), country)
}

/// The lands that the position may be in.
fn likeliest_first(position: LatLon) -> Vec<Land> {
    let mut lands = lands_around(position);
    if lands.len() < 2 {
        return lands;
    }
    let town = nearest_town_centre(position);
    let town_region = town.as_ref().and_then(|town| town.region);
    let is_one_country =
        lands.iter().all(|land| land.region.country() == lands[0].region.country());
    // The borders of the time zones are several times as exact as those of the countries.
    let by_zone = || if is_one_country { None } else { zones::time_zone_at(position).country() };
    let country = town.and_then(|town| town.country).or_else(by_zone);
    lands.sort_by_key(|land| (land.region.country() != country, Some(land.region) != town_region));
    lands
}

/// The nearest town whose centre lies within `TOWN_CENTRE_M` of the position along both axes.
fn nearest_town_centre(position: LatLon) -> Option<Place> {
    let north = TOWN_CENTRE_M / METRES_PER_DEGREE;
    let east = north / position.lat().to_radians().cos().max(MIN_LONGITUDE_SCALE);
    let around = Bounds {
        west: position.lon() - east,
        south: position.lat() - north,
        east: position.lon() + east,
        north: position.lat() + north,
    };
    let mut near = Vec::new();
    for group in towns::groups().iter().filter(|group| around.overlaps(&group.bounds)) {
        let inside = group.positions().iter().enumerate().filter(|(_, at)| around.contains(**at));
        near.extend(inside.filter_map(|(index, _)| group.place(index)));
    }
    near.into_iter()
        .min_by(|a, b| a.rough_distance_m(position).total_cmp(&b.rough_distance_m(position)))
}
