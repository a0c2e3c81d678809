//! Finds the time zone of a position, from the outlines in `zones.bin`.

use std::sync::LazyLock;

use super::files::ZONES;
use super::partition::{Label, NO_AREA, Partition};
use super::{Country, countries};
use crate::coords::LatLon;

/// How far a stored line between two zones may be from the true one.
const BORDER_ERROR_M: f64 = 500.0;
/// The same for the limit of territorial waters, which is stored with less detail.
const SEA_LIMIT_ERROR_M: f64 = 3500.0;
/// The list ends with the zones of the high seas, from 12 hours behind UTC to 12 hours ahead.
const SEA_ZONES: usize = 25;
const DEGREES_PER_HOUR: f64 = 15.0;

static OUTLINES: Partition = Partition::new(&ZONES, 1);
static TEXT: LazyLock<String> = LazyLock::new(|| ZONES.text(0));
static LIST: LazyLock<Vec<Record>> = LazyLock::new(|| TEXT.lines().map(Record::parse).collect());

/// A zone, or the part of it that another zone overlaps. Missing fields are empty.
struct Record {
    name: &'static str,
    country_code: &'static str,
    overlapping_zone: &'static str,
}

impl Record {
    fn parse(line: &'static str) -> Self {
        let mut fields = line.split('\t');
        let [name, country_code, overlapping_zone] =
            std::array::from_fn(|_| fields.next().unwrap_or_default());
        Self { name, country_code, overlapping_zone }
    }
}

/// The time zone of a position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TimeZone {
    /// The zone's place in the list.
    number: usize,
    neighbour: Option<usize>,
}

impl TimeZone {
    /// Every zone, in the order of their numbers.
    pub(in crate::places) fn all() -> impl Iterator<Item = Self> {
        (0..LIST.len()).map(|number| Self { number, neighbour: None })
    }

    pub(in crate::places) fn number(self) -> usize {
        self.number
    }

    /// The zone's name in the IANA database, such as `Europe/Paris`.
    pub fn name(self) -> &'static str {
        LIST[self.number].name
    }

    /// Another zone that may apply instead, because it is also in use here or its border is near.
    pub fn neighbour(self) -> Option<&'static str> {
        self.overlapping().or_else(|| Some(LIST[self.neighbour?].name))
    }

    /// A warning to show if another zone may apply.
    pub fn note(self) -> Option<String> {
        let other = self.neighbour()?;
        Some(if self.overlapping().is_some() {
            format!("the time zone {other} is also in use here")
        } else {
            format!("too near the border with the time zone {other} to be sure")
        })
    }

    fn overlapping(self) -> Option<&'static str> {
        Some(LIST[self.number].overlapping_zone).filter(|name| !name.is_empty())
    }

    /// The only country that uses the zone, if there is one.
    pub(super) fn country(self) -> Option<Country> {
        countries::with_code(LIST[self.number].country_code)
    }
}

pub(crate) fn time_zone_at(position: LatLon) -> TimeZone {
    let hours_from_west = ((position.lon() + 180.0) / DEGREES_PER_HOUR).round() as usize;
    let number_of = |label: Label| match label {
        NO_AREA => LIST.len() - SEA_ZONES + hours_from_west,
        _ => usize::from(label) - 1,
    };
    let number = number_of(OUTLINES.label_at(position));
    let mut neighbour = None;
    let mut nearest_m = f64::INFINITY;
    OUTLINES.edges_near(position, SEA_LIMIT_ERROR_M, |sides, metres| {
        let error_m = if sides.contains(&NO_AREA) { SEA_LIMIT_ERROR_M } else { BORDER_ERROR_M };
        let is_other_zone = |other: &usize| LIST[*other].name != LIST[number].name;
        if metres < error_m.min(nearest_m)
            && let Some(other) = sides.map(number_of).into_iter().find(is_other_zone)
        {
            neighbour = Some(other);
            nearest_m = metres;
        }
    });
    TimeZone { number, neighbour }
}
