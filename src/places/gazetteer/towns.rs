//! The towns, in groups of neighbours with the biggest first.
//!
//! A group's facts and its sites are separate blocks, because a search ranks
//! thousands of towns and shows ten.

use std::sync::{LazyLock, OnceLock};

use super::archive::Reader;
use super::files::{TOWNS, block, degrees};
use super::sites::Sites;
use super::{Place, regions};
use crate::coords::{Bounds, LatLon};
use crate::places::Kind;

const GROUP_SIZE: usize = 256;

static GROUPS: LazyLock<Vec<Group>> = LazyLock::new(|| {
    let bytes = TOWNS.block(block::GROUPS);
    let mut reader = Reader(&bytes);
    (0..reader.unsigned()).map(|number| Group::read(number, &mut reader)).collect()
});

pub(super) struct Group {
    pub bounds: Bounds,
    pub largest_population: u32,
    first_block: usize,
    facts: OnceLock<Vec<Facts>>,
    sites: OnceLock<Sites>,
}

/// What it takes to rank a town.
#[derive(Clone, Copy)]
pub(super) struct Facts {
    pub population: u32,
    pub region: u16,
    /// It lies within a much bigger town.
    pub is_district: bool,
}

impl Group {
    fn read(number: usize, reader: &mut Reader) -> Self {
        let [west, south, east, north] = std::array::from_fn(|_| degrees(reader.signed()));
        Self {
            bounds: Bounds { west, south, east, north },
            largest_population: reader.signed().unsigned_abs(),
            first_block: block::FIRST_GROUP + 2 * number,
            facts: OnceLock::new(),
            sites: OnceLock::new(),
        }
    }

    pub fn facts(&self) -> &[Facts] {
        self.facts.get_or_init(|| {
            let bytes = TOWNS.block(self.first_block);
            let mut reader = Reader(&bytes);
            let count = reader.unsigned();
            let populations = reader.deltas(count).into_iter().map(i32::unsigned_abs);
            let facts = |population| {
                let value = reader.unsigned();
                Facts { population, region: (value / 2) as u16, is_district: value % 2 == 1 }
            };
            populations.map(facts).collect()
        })
    }

    pub fn positions(&self) -> &[LatLon] {
        &self.sites().positions
    }

    pub fn place(&self, index: usize) -> Option<Place> {
        let facts = self.facts().get(index)?;
        let name = self.sites().line(index)?;
        let region = regions::all().get(usize::from(facts.region))?;
        Some(Place {
            kind: Kind::Town,
            name: name.to_owned(),
            context: region.context_of(name)?,
            position: *self.positions().get(index)?,
            extent: None,
            country: region.country(),
            population: facts.population,
            height_m: None,
        })
    }

    fn sites(&self) -> &Sites {
        self.sites.get_or_init(|| Sites::read(&TOWNS.block(self.first_block + 1)))
    }
}

pub(super) fn groups() -> &'static [Group] {
    &GROUPS
}

pub(super) fn facts(town: usize) -> Option<Facts> {
    GROUPS.get(town / GROUP_SIZE)?.facts().get(town % GROUP_SIZE).copied()
}

pub(super) fn place(town: usize) -> Option<Place> {
    GROUPS.get(town / GROUP_SIZE)?.place(town % GROUP_SIZE)
}

pub(super) fn warm_up() {
    for group in groups() {
        group.facts();
    }
}
