//! The list of countries. The other tables refer to a country by its number in this list.

use std::sync::LazyLock;

use super::archive::Archive;
use super::{Fit, Place};
use crate::coords::{Bounds, LatLon};

pub(super) static FILE: Archive = Archive(include_bytes!("../../../data/countries.bin"));
static TEXT: LazyLock<String> = LazyLock::new(|| FILE.text(0));
static LIST: LazyLock<Vec<Listing>> =
    LazyLock::new(|| TEXT.lines().map_while(Listing::parse).collect());

/// A country, or a territory with a code of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Country {
    /// ISO 3166-1 alpha-2, and the customary XK for Kosovo.
    pub code: &'static str,
    pub name: &'static str,
}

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

    pub fn place(&self, fit: Fit) -> Place {
        Place {
            name: self.country.name.to_owned(),
            context: "country".to_owned(),
            position: self.position,
            extent: Some(self.extent),
            population: self.population,
            fit,
        }
    }
}

pub(super) fn listing(number: usize) -> Option<&'static Listing> {
    LIST.get(number)
}
