//! The table of every place that is neither a town nor a country: states, seas, peaks, airports and
//! so on.
//!
//! The places are stored in pages. Each page has one block with what ranking needs
//! ([`RankingData`]) and another with positions and names ([`Placements`]), because a search ranks
//! thousands of places but shows only about ten.

use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

use super::archive::Reader;
use super::files::GEOGRAPHY;
use super::placements::Placements;
use super::{Place, countries, regions};
use crate::coords::Bounds;
use crate::places::Kind;

const PAGE_SIZE: usize = 512;
/// Prominence is stored as a byte, in twentieths.
const STEPS_PER_MAGNITUDE: f32 = 20.0;

static PAGES: LazyLock<Vec<Page>> = LazyLock::new(|| {
    let count = Reader(&GEOGRAPHY.block(0)).unsigned().div_ceil(PAGE_SIZE);
    let page = |number| Page {
        first_block: 1 + 2 * number,
        ranking_data: OnceLock::new(),
        placements: OnceLock::new(),
    };
    (0..count).map(page).collect()
});

/// Up to `PAGE_SIZE` places. Each of the page's two blocks is decoded on first use.
struct Page {
    first_block: usize,
    ranking_data: OnceLock<RankingColumns>,
    placements: OnceLock<Placements>,
}

/// The ranking data of all the places in a page, stored by column.
struct RankingColumns {
    kinds: Vec<u8>,
    prominences: Vec<u8>,
    /// For each place, the range of `regions` that belongs to it.
    spans: Vec<Range<usize>>,
    regions: Vec<u16>,
}

/// The data needed to rank a place.
pub(super) struct RankingData {
    pub kind: Kind,
    /// The base-10 logarithm of the population of a town that is equally well known.
    pub prominence: f32,
    /// The numbers of the regions that the place touches, as indexes into `regions::all`.
    pub regions: &'static [u16],
}

impl Page {
    fn ranking_data(&self) -> &RankingColumns {
        self.ranking_data.get_or_init(|| {
            let bytes = GEOGRAPHY.block(self.first_block);
            let mut reader = Reader(&bytes);
            let count = reader.unsigned();
            let kinds = reader.bytes(count).into();
            let prominences = reader.bytes(count).into();
            let mut spans = Vec::with_capacity(count);
            let mut end = 0;
            for _ in 0..count {
                let start = end;
                end += reader.unsigned();
                spans.push(start..end);
            }
            let regions = reader.deltas(end).into_iter().map(|region| region as u16).collect();
            RankingColumns { kinds, prominences, spans, regions }
        })
    }

    fn placements(&self) -> &Placements {
        self.placements.get_or_init(|| Placements::read(&GEOGRAPHY.block(self.first_block + 1)))
    }
}

pub(super) fn ranking_data(number: usize) -> Option<RankingData> {
    let table = PAGES.get(number / PAGE_SIZE)?.ranking_data();
    let index = number % PAGE_SIZE;
    Some(RankingData {
        kind: *Kind::STORED.get(usize::from(*table.kinds.get(index)?))?,
        prominence: f32::from(*table.prominences.get(index)?) / STEPS_PER_MAGNITUDE,
        regions: table.regions.get(table.spans.get(index)?.clone())?,
    })
}

/// The place with this number. Its line of text has the name, context, country code, extent and
/// height.
pub(super) fn place(number: usize) -> Option<Place> {
    let placements = PAGES.get(number / PAGE_SIZE)?.placements();
    let index = number % PAGE_SIZE;
    let mut fields = placements.line(index)?.split('\t');
    let [name, context, country, extent, height] =
        std::array::from_fn(|_| fields.next().unwrap_or_default());
    let edges: Vec<f64> = extent.split(' ').filter_map(|edge| edge.parse().ok()).collect();
    let RankingData { kind, regions, .. } = ranking_data(number)?;
    // Other kinds of place list every region that they touch.
    let region = match (kind, regions) {
        (Kind::State | Kind::County, &[region]) => regions::all().get(usize::from(region)),
        _ => None,
    };
    Some(Place {
        kind,
        name: name.into(),
        context: context.into(),
        position: *placements.positions.get(index)?,
        extent: edges.try_into().ok().and_then(Bounds::from_edges),
        country: countries::with_code(country),
        region,
        population: 0,
        height_m: height.parse().ok(),
    })
}

pub(super) fn warm_up() {
    for page in PAGES.iter() {
        page.ranking_data();
    }
}
