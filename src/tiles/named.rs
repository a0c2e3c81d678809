//! The public tile services that are known by name.

use std::ops::RangeInclusive;

pub(crate) struct Named {
    pub name: &'static str,
    pub url: &'static str,
    pub levels: RangeInclusive<u8>,
    pub credit: &'static str,
}

pub(crate) const NAMED: [Named; 1] = [Named {
    name: "osm",
    url: "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
    levels: 0..=19,
    credit: "© OpenStreetMap contributors",
}];
