//! The gazetteer's data files, which are compiled into the binary. `data/README.md` gives their
//! layouts.

use super::archive::Archive;

pub(super) static COUNTRIES: Archive = Archive(include_bytes!("../../../data/countries.bin"));
pub(super) static GEOGRAPHY: Archive = Archive(include_bytes!("../../../data/geography.bin"));
pub(super) static LABELS: Archive = Archive(include_bytes!("../../../data/labels.bin"));
pub(super) static NAMES: Archive = Archive(include_bytes!("../../../data/names.bin"));
pub(super) static TOWNS: Archive = Archive(include_bytes!("../../../data/towns.bin"));
pub(super) static WORDS: Archive = Archive(include_bytes!("../../../data/words.bin"));
pub(super) static ZONES: Archive = Archive(include_bytes!("../../../data/zones.bin"));

/// The numbers of the blocks in `TOWNS`.
pub(super) mod block {
    /// The bounds and the largest population of each group of towns.
    pub const GROUPS: usize = 0;
    /// The country and the name of each region.
    pub const REGIONS: usize = 1;
    /// The names by which each region can qualify a town's name.
    pub const REGION_KEYS: usize = 2;
    /// The same for each country.
    pub const COUNTRY_KEYS: usize = 3;
    /// From here on, each group of towns has two blocks.
    pub const FIRST_GROUP: usize = 4;
}

const STEPS_PER_DEGREE: f64 = 10_000.0;

/// Converts a coordinate stored in `TOWNS`, `GEOGRAPHY` or `LABELS` to degrees.
pub(super) fn degrees(steps: i32) -> f64 {
    f64::from(steps) / STEPS_PER_DEGREE
}
