//! The list of countries. The other tables refer to a country by its number in this list.

use std::sync::LazyLock;

use super::files::COUNTRIES;
use super::{Country, Place};
use crate::coords::{Bounds, LatLon};
use crate::places::Kind;

static TEXT: LazyLock<String> = LazyLock::new(|| COUNTRIES.text(0));
static LIST: LazyLock<Vec<CountryRecord>> =
    LazyLock::new(|| TEXT.lines().map_while(CountryRecord::parse).collect());

/// A country's entry in the list.
pub(super) struct CountryRecord {
    pub country: Country,
    pub population: u32,
    position: LatLon,
    extent: Bounds,
}

impl CountryRecord {
    /// Parses a line of tab-separated fields: code, name, population, latitude, longitude, and the
    /// west, south, east and north edges.
    fn parse(line: &'static str) -> Option<Self> {
        let mut fields = line.split('\t');
        let country = Country { code: fields.next()?, name: fields.next()? };
        let population = fields.next()?.parse().ok()?;
        let mut degrees = || fields.next()?.parse().ok();
        let position = LatLon::new(degrees()?, degrees()?).ok()?;
        let extent = Bounds::from_edges([degrees()?, degrees()?, degrees()?, degrees()?])?;
        Some(Self { country, population, position, extent })
    }

    pub fn place(&self) -> Place {
        Place {
            kind: Kind::Country,
            name: self.country.name.to_owned(),
            context: String::new(),
            position: self.position,
            extent: Some(self.extent),
            country: Some(self.country),
            region: None,
            population: self.population,
            height_m: None,
        }
    }
}

/// The country with this ISO code.
pub(crate) fn with_code(code: &str) -> Option<Country> {
    Some(LIST[number_of(code)?].country)
}

/// The number of the country with this ISO code. The list is sorted by code.
pub(super) fn number_of(code: &str) -> Option<usize> {
    LIST.binary_search_by_key(&code, |record| record.country.code).ok()
}

pub(super) fn record(number: usize) -> Option<&'static CountryRecord> {
    LIST.get(number)
}
