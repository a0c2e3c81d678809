//! The list of regions (states and provinces). A town refers to its region, and the region to its
//! country.

use std::sync::LazyLock;

use super::archive::Reader;
use super::files::{TOWNS, block};
use super::{Country, Region, countries};

static BYTES: LazyLock<Vec<u8>> = LazyLock::new(|| TOWNS.block(block::REGIONS));
static LIST: LazyLock<Vec<Region>> = LazyLock::new(|| {
    let mut reader = Reader(&BYTES);
    let count = reader.unsigned();
    let countries = reader.bytes(count);
    let region = |(&country, name): (&u8, _)| Region { country_number: country.into(), name };
    countries.iter().zip(reader.texts(count)).map(region).collect()
});

impl Region {
    pub(super) fn name(&self) -> Option<&'static str> {
        (!self.name.is_empty()).then_some(self.name)
    }

    pub(super) fn country(&self) -> Option<Country> {
        Some(countries::record(self.country_number)?.country)
    }

    /// The context to show after a town in this region, such as "Colorado, US". Tokyo gets only
    /// "JP", because its region would repeat its name.
    pub(super) fn context_of(&self, town: &str) -> Option<String> {
        let code = self.country()?.code;
        let adds_nothing = self.name.is_empty() || self.name == town;
        Some(if adds_nothing { code.to_owned() } else { format!("{}, {code}", self.name) })
    }
}

pub(super) fn all() -> &'static [Region] {
    &LIST
}
