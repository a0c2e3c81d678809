//! The borders of countries and states in `countries.bin`: the areas at a position, and the outline
//! of a place.

use super::archive::Reader;
use super::files::COUNTRIES;
use super::partition::{Label, NO_AREA, Partition};
use super::{Country, Region, countries, regions};
use crate::coords::LatLon;

/// The block that lists, for each country, the blocks of the partition that hold some of its land.
const BLOCK_LISTS: usize = 1;
/// How far a line may be from the true coast or border. The lines are so coarse that whole city
/// districts lie this far out at sea, or in the wrong country.
const ERROR_M: f64 = 3000.0;

static BORDERS: Partition = Partition::new(&COUNTRIES, BLOCK_LISTS + 1);

/// A piece of land that belongs to one region.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Land {
    pub region: &'static Region,
    /// Whether the region has no true borders here, and was given the land nearest to its towns.
    pub is_estimated: bool,
}

impl Land {
    /// The lowest bit of a label marks an estimate, and the others are the region's number plus 1.
    fn with_label(label: Label) -> Option<Self> {
        let region = regions::all().get(usize::from(label / 2).checked_sub(1)?)?;
        Some(Self { region, is_estimated: label % 2 == 1 })
    }
}

/// The lands that the position may be in: the one that holds it, if any, and then all others within
/// `ERROR_M`, the nearest first.
pub(super) fn lands_around(position: LatLon) -> Vec<Land> {
    let own = BORDERS.label_at(position);
    let mut others: Vec<(Label, f64)> = Vec::new();
    BORDERS.edges_near(position, ERROR_M, |sides, metres| {
        for label in sides.into_iter().filter(|&label| label != own && label != NO_AREA) {
            match others.iter_mut().find(|(known, _)| *known == label) {
                Some((_, nearest)) => *nearest = nearest.min(metres),
                None => others.push((label, metres)),
            }
        }
    });
    others.sort_by(|a, b| a.1.total_cmp(&b.1));
    let labels = [own].into_iter().chain(others.into_iter().map(|(label, _)| label));
    labels.filter_map(Land::with_label).collect()
}

/// The lines around a country.
pub(crate) fn outline_of_country(country: Country) -> Vec<Vec<LatLon>> {
    let lines = lines_around(country, |land| land.region.country() == Some(country));
    lines.map(|(_, line)| line).collect()
}

/// The lines around a region. There are none if its borders are only estimated.
pub(crate) fn outline_of_region(region: &Region) -> Vec<Vec<LatLon>> {
    let Some(country) = region.country() else { return Vec::new() };
    let lines = lines_around(country, |land| land.region == region);
    let true_lines = lines.map(|(inside, line)| (!inside.is_estimated).then_some(line));
    true_lines.collect::<Option<_>>().unwrap_or_default()
}

/// The lines in a country that have a wanted land on just one side, each with that land.
fn lines_around(
    country: Country,
    is_wanted: impl Fn(&Land) -> bool,
) -> impl Iterator<Item = (Land, Vec<LatLon>)> {
    let lines = blocks_of(country).into_iter().flat_map(|block| BORDERS.lines(block as usize));
    lines.filter_map(move |(sides, line)| {
        let [left, right] = sides.map(|label| Land::with_label(label).filter(&is_wanted));
        Some((left.xor(right)?, line))
    })
}

fn blocks_of(country: Country) -> Vec<i32> {
    let bytes = COUNTRIES.block(BLOCK_LISTS);
    let mut reader = Reader(&bytes);
    let mut lists = std::iter::repeat_with(|| {
        let count = reader.unsigned();
        reader.deltas(count)
    });
    countries::number_of(country.code).and_then(|number| lists.nth(number)).unwrap_or_default()
}
