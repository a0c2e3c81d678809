//! [`Location`], the common form of a result from the coordinate parsers, the gazetteer, the
//! geocoder, the user's pins or a layer's features.

use super::Kind;
use super::gazetteer::{self, Country, Place, Region, Territory, Whereabouts};
use crate::coords::{Bounds, LatLon};
use crate::notation::{Notation, Reading};
use crate::text::number::grouped;

/// One place that a text may mean.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Location {
    pub position: LatLon,
    pub kind: Kind,
    pub name: Option<String>,
    /// The notation that the position was written in, or what sort of place it is.
    pub read_as: String,
    pub zoom: Option<f64>,
    pub extent: Option<Bounds>,
    /// The country, if the source states it. That is more reliable than the built-in borders.
    pub country: Option<Country>,
    /// The state, if the source states it.
    pub region: Option<&'static Region>,
    pub population: Option<u32>,
    pub height_m: Option<i32>,
}

impl Location {
    pub(super) fn new(position: LatLon, kind: Kind, read_as: impl Into<String>) -> Self {
        Self {
            position,
            kind,
            name: None,
            read_as: read_as.into(),
            zoom: None,
            extent: None,
            country: None,
            region: None,
            population: None,
            height_m: None,
        }
    }

    pub fn from_pin(name: &str, position: LatLon) -> Self {
        Self { name: Some(name.into()), ..Self::new(position, Kind::Pin, "pin") }
    }

    pub fn from_feature(name: String, layer: &str, position: LatLon) -> Self {
        Self { name: Some(name), ..Self::new(position, Kind::Feature, layer) }
    }

    /// The location's name, or else its coordinates.
    pub fn label(&self) -> String {
        self.name.clone().unwrap_or_else(|| Notation::Decimal.write(self.position))
    }

    /// The text beside the label in a list, such as "peak, 8,848 m".
    pub fn detail(&self) -> String {
        match self.height() {
            Some(height) => format!("{}, {height}", self.read_as),
            None => self.read_as.clone(),
        }
    }

    pub fn height(&self) -> Option<String> {
        self.height_m.map(|metres| format!("{} m", grouped(metres.into())))
    }

    /// The label with enough detail to identify the location in a message, such as "Denver,
    /// Colorado, US (town)".
    pub(super) fn mention(&self) -> String {
        match self.kind {
            // Only the position distinguishes features that have the same name.
            Kind::Feature => {
                format!("{} at {:.4},{:.4}", self.label(), self.position.lat(), self.position.lon())
            }
            _ => format!("{} ({})", self.label(), self.read_as),
        }
    }
}

/// The country and the state of a location. What its source states overrides the built-in borders.
pub(crate) fn territory_of(location: &Location) -> Option<Territory> {
    let named = location.region.and_then(Territory::of_region).filter(|it| it.region.is_some());
    match location.country {
        Some(country) => {
            named.or_else(|| Some(gazetteer::territory_in(country, location.position)))
        }
        None => gazetteer::territory_at(location.position),
    }
}

pub(crate) fn whereabouts_of(location: &Location) -> Whereabouts {
    Whereabouts::new(location.position, territory_of(location))
}

/// The lines around a country or a state, which are not joined into rings. Other kinds have none.
pub(crate) fn outline(location: &Location) -> Vec<Vec<LatLon>> {
    match (location.kind, location.country, location.region) {
        (Kind::Country, Some(country), _) => gazetteer::outline_of_country(country),
        (Kind::State, _, Some(region)) => gazetteer::outline_of_region(region),
        _ => Vec::new(),
    }
}

impl From<Reading> for Location {
    fn from(reading: Reading) -> Self {
        Self {
            zoom: reading.zoom,
            extent: reading.extent,
            ..Self::new(reading.position, Kind::Position, reading.read_as)
        }
    }
}

impl From<Place> for Location {
    fn from(place: Place) -> Self {
        Self {
            name: Some(place.to_string()),
            extent: place.extent,
            country: place.country,
            region: place.region,
            population: (place.population > 0).then_some(place.population),
            height_m: place.height_m,
            ..Self::new(place.position, place.kind, place.kind.name())
        }
    }
}
