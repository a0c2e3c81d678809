//! Describes a position in words, by its country and the nearest town (reverse geocoding).

use std::fmt;
use std::sync::LazyLock;

use geographiclib_rs::{Geodesic, InverseGeodesic};

use super::{Country, Place, nearest, territory_at};
use crate::coords::LatLon;

/// Within this distance of a town's centre a position counts as in the town, however small the town
/// is, unless a border lies between them.
const MIN_TOWN_RADIUS_M: f64 = 1500.0;
/// A position in no country that is further than this from a town is at sea. The high seas begin at
/// 200 nautical miles, and no unclaimed land is as far from a town.
const HIGH_SEAS_M: f64 = 370_400.0;

static WGS84: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

/// Where a position is. It displays as "Denver, Colorado, US" or "12 km NE of Boulder, Colorado,
/// US". The country, or "At sea", comes first where the town alone would mislead: "Antarctica, 3919
/// km S of Ushuaia, …".
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Whereabouts {
    /// The country that the position is in, which is not always the town's.
    pub country: Option<Country>,
    /// Another country that the position may be in, within the borders' error.
    pub neighbour: Option<Country>,
    pub town: Option<Place>,
    /// The geodesic distance from the town's centre.
    pub distance_m: f64,
    /// The direction from the town's centre, in degrees clockwise from north.
    bearing: f64,
    town_is_abroad: bool,
}

pub(crate) fn whereabouts(position: LatLon) -> Whereabouts {
    let territory = territory_at(position);
    let country = territory.map(|territory| territory.country);
    let neighbour = territory.and_then(|territory| territory.neighbour);
    let nearest = nearest::town(position, country);
    let town_is_abroad = nearest.as_ref().is_some_and(|town| town.is_abroad);
    let town = nearest.map(|town| town.place);
    let from = town.as_ref().map_or(position, |town| town.position);
    let (distance_m, bearing, _, _) =
        WGS84.inverse(from.lat(), from.lon(), position.lat(), position.lon());
    Whereabouts { country, neighbour, town, distance_m, bearing, town_is_abroad }
}

impl Whereabouts {
    /// Overrides the country, for a place whose source states it.
    pub fn in_country(self, country: Country) -> Self {
        let town_is_abroad = self.town.as_ref().is_some_and(|town| town.country != Some(country));
        Self { country: Some(country), neighbour: None, town_is_abroad, ..self }
    }

    /// A warning to show if the position may be in a neighbouring country.
    pub fn border_note(&self) -> Option<String> {
        Some(format!("too near the border to rule out {}", self.neighbour?))
    }

    /// Whether to describe the position as in the town, and not by distance and direction.
    fn is_in(&self, town: &Place) -> bool {
        let radius_m = 1000.0 * f64::from(nearest::town_radius_km(town.population));
        let is_in_same_country = self.country.is_some() && !self.town_is_abroad;
        self.distance_m < MIN_TOWN_RADIUS_M && !self.town_is_abroad
            || self.distance_m < radius_m && is_in_same_country
    }

    fn compass_point(&self) -> &'static str {
        const POINTS: [&str; 8] = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
        POINTS[(self.bearing.rem_euclid(360.0) / 45.0).round() as usize % POINTS.len()]
    }
}

impl fmt::Display for Whereabouts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let land = self.country.map_or("At sea", |country| country.name);
        let Some(town) = &self.town else { return f.write_str(land) };
        if self.town_is_abroad || self.country.is_none() && self.distance_m > HIGH_SEAS_M {
            write!(f, "{land}, ")?;
        }
        if !self.is_in(town) {
            let km = self.distance_m / 1000.0;
            // Show tenths only if the distance would round to less than 1.0 km.
            let decimals = usize::from(km < 0.95);
            write!(f, "{km:.decimals$} km {} of ", self.compass_point())?;
        }
        write!(f, "{town}")
    }
}
