//! Describes a position in words, by its country, its state and the nearest town (reverse geocoding).

use std::fmt;
use std::sync::LazyLock;

use geographiclib_rs::{Geodesic, InverseGeodesic};

use super::nearest::{self, Border};
use super::{Country, Place, RegionDoubt, Territory, territory_at};
use crate::coords::LatLon;
use crate::text::units::compass_point;

/// Within this distance of a town's centre a position counts as in the town, however small the town
/// is, unless a border lies between them.
const MIN_TOWN_RADIUS_M: f64 = 1500.0;
/// A position in no country that is further than this from a town is at sea. The high seas begin at
/// 200 nautical miles, and no unclaimed land is as far from a town.
const HIGH_SEAS_M: f64 = 370_400.0;

static WGS84: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);

/// Where a position is. It displays as "Denver, Colorado, US" or "12 km NE of Boulder, Colorado,
/// US". The state, the country or "At sea" comes first where the town alone would mislead:
/// "Antarctica, 3919 km S of Ushuaia, …".
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Whereabouts {
    /// The country that the position is in, which is not always the town's.
    pub country: Option<Country>,
    /// Another country that the position may be in, within the borders' error.
    pub neighbour: Option<Country>,
    /// The state or province that the position is in, which is not always the town's either.
    pub region: Option<&'static str>,
    pub region_doubt: Option<RegionDoubt>,
    pub town: Option<Place>,
    /// The geodesic distance from the town's centre.
    pub distance_m: f64,
    /// The direction from the town's centre, in degrees clockwise from north.
    bearing: f64,
    border_to_town: Option<Border>,
}

pub(crate) fn whereabouts(position: LatLon) -> Whereabouts {
    Whereabouts::new(position, territory_at(position))
}

impl Whereabouts {
    pub fn new(position: LatLon, territory: Option<Territory>) -> Self {
        let town = nearest::town(position, territory.as_ref());
        let from = town.as_ref().map_or(position, |town| town.position);
        let (distance_m, bearing, _, _) =
            WGS84.inverse(from.lat(), from.lon(), position.lat(), position.lon());
        let border_to_town = || nearest::border_between(&territory?, town.as_ref()?.region?);
        Self {
            country: territory.map(|territory| territory.country),
            neighbour: territory.and_then(|territory| territory.neighbour),
            region: territory.and_then(|territory| territory.region),
            region_doubt: territory.and_then(|territory| territory.region_doubt),
            border_to_town: border_to_town(),
            town,
            distance_m,
            bearing,
        }
    }

    /// A warning to show if the position may be in another country, or else in another state.
    pub fn border_note(&self) -> Option<String> {
        let Self { neighbour, region, region_doubt, .. } = *self;
        let territory = Territory { country: self.country?, neighbour, region, region_doubt };
        territory.country_note().or_else(|| territory.region_note())
    }

    /// Whether to describe the position as in the town, and not by distance and direction.
    fn is_in(&self, town: &Place) -> bool {
        let radius_m = 1000.0 * f64::from(nearest::town_radius_km(town.population));
        let is_within = self.distance_m < MIN_TOWN_RADIUS_M
            || self.distance_m < radius_m && self.country.is_some();
        is_within && self.border_to_town.is_none()
    }
}

impl fmt::Display for Whereabouts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let land = self.country.map_or("At sea", |country| country.name);
        let Some(town) = &self.town else { return f.write_str(land) };
        let is_on_high_seas = self.country.is_none() && self.distance_m > HIGH_SEAS_M;
        if self.border_to_town == Some(Border::Country) || is_on_high_seas {
            write!(f, "{land}, ")?;
        } else if let (Some(Border::State), Some(region)) = (self.border_to_town, self.region) {
            write!(f, "{region}, ")?;
        }
        if !self.is_in(town) {
            let km = self.distance_m / 1000.0;
            // Show tenths only if the distance would round to less than 1.0 km.
            let decimals = usize::from(km < 0.95);
            write!(f, "{km:.decimals$} km {} of ", compass_point(self.bearing))?;
        }
        write!(f, "{town}")
    }
}
