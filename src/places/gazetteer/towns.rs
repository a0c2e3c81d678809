//! The table of towns. They are stored in groups of neighbours, with the biggest first in each
//! group.
//!
//! Each group has one block with what ranking needs ([`RankingData`]) and another with positions
//! and names ([`Placements`]), because a search ranks thousands of towns but shows only about ten.

use std::sync::{LazyLock, OnceLock};

use super::archive::Reader;
use super::files::{TOWNS, block, degrees};
use super::placements::Placements;
use super::{Place, regions};
use crate::coords::{Bounds, LatLon};
use crate::places::Kind;

const GROUP_SIZE: usize = 256;

static GROUPS: LazyLock<Vec<Group>> = LazyLock::new(|| {
    let bytes = TOWNS.block(block::GROUPS);
    let mut reader = Reader(&bytes);
    (0..reader.unsigned()).map(|number| Group::read(number, &mut reader)).collect()
});

/// Up to `GROUP_SIZE` neighbouring towns. The bounds and the largest population are known without
/// decoding the group's blocks.
pub(super) struct Group {
    pub bounds: Bounds,
    pub largest_population: u32,
    first_block: usize,
    ranking_data: OnceLock<Vec<RankingData>>,
    placements: OnceLock<Placements>,
}

/// The data needed to rank a town.
#[derive(Clone, Copy)]
pub(super) struct RankingData {
    pub population: u32,
    /// An index into `regions::all`.
    pub region: u16,
    /// Whether the town lies within a much bigger one.
    pub is_district: bool,
}

impl Group {
    fn read(number: usize, reader: &mut Reader) -> Self {
        let [west, south, east, north] = std::array::from_fn(|_| degrees(reader.signed()));
        Self {
            bounds: Bounds { west, south, east, north },
            largest_population: reader.signed().unsigned_abs(),
            first_block: block::FIRST_GROUP + 2 * number,
            ranking_data: OnceLock::new(),
            placements: OnceLock::new(),
        }
    }

    pub fn ranking_data(&self) -> &[RankingData] {
        self.ranking_data.get_or_init(|| {
            let bytes = TOWNS.block(self.first_block);
            let mut reader = Reader(&bytes);
            let count = reader.unsigned();
            let populations = reader.deltas(count).into_iter().map(i32::unsigned_abs);
            let ranking_data = |population| {
                // The lowest bit marks a district, and the other bits are the region.
                let value = reader.unsigned();
                RankingData { population, region: (value / 2) as u16, is_district: value % 2 == 1 }
            };
            populations.map(ranking_data).collect()
        })
    }

    pub fn positions(&self) -> &[LatLon] {
        &self.placements().positions
    }

    pub fn place(&self, index: usize) -> Option<Place> {
        let ranking_data = self.ranking_data().get(index)?;
        let name = self.placements().line(index)?;
        let region = regions::all().get(usize::from(ranking_data.region))?;
        Some(Place {
            kind: Kind::Town,
            name: name.to_owned(),
            context: region.context_of(name)?,
            position: *self.positions().get(index)?,
            extent: None,
            country: region.country(),
            region: Some(region),
            population: ranking_data.population,
            height_m: None,
        })
    }

    fn placements(&self) -> &Placements {
        self.placements.get_or_init(|| Placements::read(&TOWNS.block(self.first_block + 1)))
    }
}

pub(super) fn groups() -> &'static [Group] {
    &GROUPS
}

pub(super) fn ranking_data(town: usize) -> Option<RankingData> {
    GROUPS.get(town / GROUP_SIZE)?.ranking_data().get(town % GROUP_SIZE).copied()
}

pub(super) fn place(town: usize) -> Option<Place> {
    GROUPS.get(town / GROUP_SIZE)?.place(town % GROUP_SIZE)
}

pub(super) fn warm_up() {
    for group in groups() {
        group.ranking_data();
    }
}
