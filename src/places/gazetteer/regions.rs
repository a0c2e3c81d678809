//! The list of regions (states and provinces). A town refers to its region, and the region to its
//! country.

use std::sync::LazyLock;

use super::files::{TOWNS, block};
use super::{Country, Region, countries};

static TEXT: LazyLock<String> = LazyLock::new(|| TOWNS.text(block::REGIONS));
static LIST: LazyLock<Vec<Region>> =
    LazyLock::new(|| TEXT.lines().map_while(Region::parse).collect());

impl Region {
    fn parse(line: &'static str) -> Option<Self> {
        let (country, name) = line.split_once('\t')?;
        Some(Self { country_number: country.parse().ok()?, name })
    }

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
