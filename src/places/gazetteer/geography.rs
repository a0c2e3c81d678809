//! States, seas, peaks, airports: every place that is neither a town nor a country.
//!
//! A page's facts and its sites are separate blocks, because a search ranks thousands of
//! places and shows ten.

use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

use super::archive::Reader;
use super::files::GEOGRAPHY;
use super::sites::Sites;
use super::{Place, countries};
use crate::coords::Bounds;
use crate::places::Kind;

const PAGE_SIZE: usize = 512;
const STEPS_PER_MAGNITUDE: f32 = 20.0;

static PAGES: LazyLock<Vec<Page>> = LazyLock::new(|| {
    let count = Reader(&GEOGRAPHY.block(0)).unsigned().div_ceil(PAGE_SIZE);
    let page = |number| Page {
        first_block: 1 + 2 * number,
        facts: OnceLock::new(),
        sites: OnceLock::new(),
    };
    (0..count).map(page).collect()
});

struct Page {
    first_block: usize,
    facts: OnceLock<FactsTable>,
    sites: OnceLock<Sites>,
}

struct FactsTable {
    kinds: Vec<u8>,
    prominences: Vec<u8>,
    /// Each place's part of `regions`.
    spans: Vec<Range<usize>>,
    regions: Vec<u16>,
}

/// What it takes to rank a place.
pub(super) struct Facts {
    pub kind: Kind,
    /// The logarithm of the population of a town that is as well known.
    pub prominence: f32,
    /// The states and countries that it touches.
    pub regions: &'static [u16],
}

impl Page {
    fn facts(&self) -> &FactsTable {
        self.facts.get_or_init(|| {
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
            FactsTable { kinds, prominences, spans, regions }
        })
    }

    fn sites(&self) -> &Sites {
        self.sites.get_or_init(|| Sites::read(&GEOGRAPHY.block(self.first_block + 1)))
    }
}

pub(super) fn facts(number: usize) -> Option<Facts> {
    let table = PAGES.get(number / PAGE_SIZE)?.facts();
    let index = number % PAGE_SIZE;
    Some(Facts {
        kind: *Kind::STORED.get(usize::from(*table.kinds.get(index)?))?,
        prominence: f32::from(*table.prominences.get(index)?) / STEPS_PER_MAGNITUDE,
        regions: table.regions.get(table.spans.get(index)?.clone())?,
    })
}

pub(super) fn place(number: usize) -> Option<Place> {
    let sites = PAGES.get(number / PAGE_SIZE)?.sites();
    let index = number % PAGE_SIZE;
    let mut fields = sites.line(index)?.split('\t');
    let [name, context, country, extent, height] =
        std::array::from_fn(|_| fields.next().unwrap_or_default());
    let edges: Vec<f64> = extent.split(' ').filter_map(|edge| edge.parse().ok()).collect();
    Some(Place {
        kind: facts(number)?.kind,
        name: name.into(),
        context: context.into(),
        position: *sites.positions.get(index)?,
        extent: edges.try_into().ok().and_then(Bounds::from_edges),
        country: countries::with_code(country),
        population: 0,
        height_m: height.parse().ok(),
    })
}

pub(super) fn warm_up() {
    for page in PAGES.iter() {
        page.facts();
    }
}
