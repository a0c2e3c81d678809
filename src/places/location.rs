//! One place that a text may mean.

use super::Kind;
use super::gazetteer::{Country, Place};
use crate::coords::{Bounds, LatLon};
use crate::notation::{Notation, Reading};
use crate::text::number::grouped;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Location {
    pub position: LatLon,
    pub kind: Kind,
    pub name: Option<String>,
    /// The notation, or what sort of place it is.
    pub read_as: String,
    pub zoom: Option<f64>,
    pub extent: Option<Bounds>,
    /// Where the source states it, which is surer than the built-in borders.
    pub country: Option<Country>,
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
            height_m: None,
        }
    }

    pub fn of_pin(name: &str, position: LatLon) -> Self {
        Self { name: Some(name.into()), ..Self::new(position, Kind::Pin, "pin") }
    }

    pub fn of_feature(name: String, layer: &str, position: LatLon) -> Self {
        Self { name: Some(name), ..Self::new(position, Kind::Feature, layer) }
    }

    /// Its name, or else its coordinates.
    pub fn label(&self) -> String {
        self.name.clone().unwrap_or_else(|| Notation::Decimal.write(self.position))
    }

    /// What stands beside the label in a list: "peak, 8,848 m".
    pub fn detail(&self) -> String {
        match self.height() {
            Some(height) => format!("{}, {height}", self.read_as),
            None => self.read_as.clone(),
        }
    }

    pub fn height(&self) -> Option<String> {
        self.height_m.map(|metres| format!("{} m", grouped(metres.into())))
    }

    /// Label and kind, for a sentence.
    pub(super) fn mention(&self) -> String {
        match self.kind {
            // Nothing else tells its namesakes from it.
            Kind::Feature => {
                format!("{} at {:.4},{:.4}", self.label(), self.position.lat(), self.position.lon())
            }
            _ => format!("{} ({})", self.label(), self.read_as),
        }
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
            height_m: place.height_m,
            ..Self::new(place.position, place.kind, place.kind.name())
        }
    }
}
