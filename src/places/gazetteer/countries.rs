//! The list of countries. The other tables refer to a country by its number in this list.

use std::sync::LazyLock;

use super::files::COUNTRIES;
use super::{Country, Place};
use crate::coords::{Bounds, LatLon};
use crate::places::Kind;

static TEXT: LazyLock<String> = LazyLock::new(|| COUNTRIES.text(0));
static LIST: LazyLock<Vec<Listing>> =
    LazyLock::new(|| TEXT.lines().map_while(Listing::parse).collect());

pub(super) struct Listing {
    pub country: Country,
    pub population: u32,
    position: LatLon,
    extent: Bounds,
}

impl Listing {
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
            population: self.population,
            height_m: None,
        }
    }
}

/// The list is in the order of the codes.
pub(crate) fn with_code(code: &str) -> Option<Country> {
    let number = LIST.binary_search_by_key(&code, |listing| listing.country.code).ok()?;
    Some(LIST[number].country)
}

pub(super) fn listing(number: usize) -> Option<&'static Listing> {
    LIST.get(number)
}
