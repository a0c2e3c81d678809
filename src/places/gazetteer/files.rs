//! The gazetteer's files, and which block of each holds what.

use super::archive::Archive;

pub(super) static COUNTRIES: Archive = Archive(include_bytes!("../../../data/countries.bin"));
pub(super) static GEOGRAPHY: Archive = Archive(include_bytes!("../../../data/geography.bin"));
pub(super) static LABELS: Archive = Archive(include_bytes!("../../../data/labels.bin"));
pub(super) static NAMES: Archive = Archive(include_bytes!("../../../data/names.bin"));
pub(super) static TOWNS: Archive = Archive(include_bytes!("../../../data/towns.bin"));

/// The blocks of `TOWNS`.
pub(super) mod block {
    pub const GROUPS: usize = 0;
    pub const REGIONS: usize = 1;
    pub const REGION_KEYS: usize = 2;
    pub const COUNTRY_KEYS: usize = 3;
    pub const FIRST_GROUP: usize = 4;
}

const STEPS_PER_DEGREE: f64 = 10_000.0;

/// For the positions in `TOWNS`, `GEOGRAPHY` and `LABELS`.
pub(super) fn degrees(steps: i32) -> f64 {
    f64::from(steps) / STEPS_PER_DEGREE
}
