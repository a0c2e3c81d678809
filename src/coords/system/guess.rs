//! Guesses the CRS of coordinates that come without one, from a place that they are known to be near.
//!
//! Every system for that part of the world is tried, also with the axes swapped and with the other
//! unit. Each attempt gets a cost, which grows with its distance from the place and with how unusual
//! it is. A cost that is higher by 1 stands for an attempt that is about a third as likely.

use geographiclib_rs::{Geodesic, InverseGeodesic};

use super::code::Code;
use super::table::{self, Entry, Relevance};
use super::{LatLon, System, WorldPoint};

const MAX_GUESSES: usize = 12;
/// Systems are often used beyond their area, so those within this many degrees of it are tried.
const SEARCH_MARGIN: f64 = 10.0;
/// A position that is outside an area by less than this many degrees counts as inside.
const AREA_MARGIN: f64 = 0.2;
/// Data that is "near" a town may well be this far from its centre.
const MIN_SPREAD_KM: f64 = 30.0;
/// Data is not near a place if it is further away than this, and than twice the spread.
const MAX_DISTANCE_KM: f64 = 250.0;

/// Positions that are this close differ at most by the kind of foot.
const SAME_PLACE_KM: f64 = 0.02;

const SWAPPED_COST: f64 = 2.5;
const OTHER_UNIT_COST: f64 = 3.0;
const OUTSIDE_AREA_COST: f64 = 3.0;
/// For a later realisation of a datum, such as NAD83(HARN), or a variant of a grid.
const VARIANT_COST: f64 = 0.5;
/// For a map of a continent or of the world, which local data is seldom in.
const WIDE_AREA_COST: f64 = 2.0;
/// For a position that is outside the country in which the data is said to be.
const ELSEWHERE_COST: f64 = 4.0;
/// Guesses that cost this much more than the best one are left out.
const MAX_EXTRA_COST: f64 = 7.0;

/// A system that would put the coordinates near the place.
#[derive(Clone, Debug)]
pub(crate) struct Guess {
    pub code: String,
    pub title: String,
    /// Where the coordinates would be.
    pub position: LatLon,
    pub km_off: f64,
    /// Whether the first number would be the northing.
    pub is_swapped: bool,
    /// The unit that the numbers would be in.
    pub unit: String,
    /// Whether that is not the system's own unit.
    pub has_other_unit: bool,
    /// The CRS with these changes, in a form that [`System::parse`] reads.
    pub definition: String,
    cost: f64,
}

/// What is known of the coordinates.
pub(crate) struct Clues<'a> {
    /// A typical x and y.
    pub point: WorldPoint,
    pub near: LatLon,
    /// How far from `near` the point is expected to be, given the sizes of the place and the data.
    pub spread_km: f64,
    /// Whether a position is outside the place, for a place whose borders are known.
    pub is_elsewhere: &'a dyn Fn(LatLon) -> bool,
}

/// The likeliest guess is first.
pub(super) fn guess(clues: &Clues) -> Vec<Guess> {
    let is_nearby = |entry: &&Entry| {
        entry
            .area()
            .is_some_and(|area| area.widened(SEARCH_MARGIN, SEARCH_MARGIN).contains(clues.near))
    };
    let mut guesses: Vec<_> =
        table::all().filter(is_nearby).flat_map(|entry| attempts(entry, clues)).collect();
    // A system in the other unit is no news if a system that has that unit gives the same position.
    let plain: Vec<_> =
        guesses.iter().filter(|guess| !guess.has_other_unit).map(|guess| guess.position).collect();
    guesses.retain(|guess| {
        let repeats =
            |&position: &LatLon| kilometres_between(position, guess.position) < SAME_PLACE_KM;
        !(guess.has_other_unit && plain.iter().any(repeats))
    });
    // The sort is stable, so the lower code wins a tie. Distances that differ only by a datum shift
    // say nothing, and the rounding makes such guesses tie.
    guesses.sort_by_key(|guess| (guess.cost * 10.0).round() as i64);
    let limit = guesses.first().map_or(0.0, |best| best.cost + MAX_EXTRA_COST);
    guesses.into_iter().take_while(|guess| guess.cost <= limit).take(MAX_GUESSES).collect()
}

/// The ways of reading the point in one system that put it near the place.
fn attempts(entry: &Entry, clues: &Clues) -> Vec<Guess> {
    let Ok(system) = System::from_code(entry.code) else { return Vec::new() };
    let spread_km = clues.spread_km.max(MIN_SPREAD_KM);
    let attempt = |is_swapped: bool, unit: Option<OtherUnit>| {
        let point = if is_swapped { clues.point.yx() } else { clues.point };
        let factor = unit.map_or(1.0, |unit| unit.metres / system.metres_per_unit());
        let position = system.unproject(point * factor)?;
        let km_off = kilometres_between(position, clues.near);
        if km_off > MAX_DISTANCE_KM.max(2.0 * spread_km) {
            return None;
        }
        let is_outside = !entry
            .area()
            .is_some_and(|area| area.widened(AREA_MARGIN, AREA_MARGIN).contains(position));
        let cost = cost_of_system(entry)
            + 2.0 * (km_off / spread_km).powi(2).ln_1p()
            + f64::from(is_swapped) * SWAPPED_COST
            + f64::from(unit.is_some()) * OTHER_UNIT_COST
            + f64::from(is_outside) * OUTSIDE_AREA_COST
            + f64::from((clues.is_elsewhere)(position)) * ELSEWHERE_COST;
        Some(Guess {
            code: system.code().into(),
            title: entry.title.replace('_', " "),
            position,
            km_off,
            is_swapped,
            unit: unit.map_or(system.unit(), |unit| unit.name).into(),
            has_other_unit: unit.is_some(),
            definition: definition(&system, is_swapped, unit),
            cost,
        })
    };
    let units = [None].into_iter().chain(other_unit(entry, &system).map(Some));
    units.flat_map(|unit| [attempt(false, unit), attempt(true, unit)]).flatten().collect()
}

#[derive(Clone, Copy)]
struct OtherUnit {
    name: &'static str,
    name_in_proj: &'static str,
    metres: f64,
}

/// Feet for a system in metres, and metres for any other.
fn other_unit(entry: &Entry, system: &System) -> Option<OtherUnit> {
    if system.is_geographic() {
        None
    } else if system.unit() != "m" {
        Some(OtherUnit { name: "m", name_in_proj: "m", metres: 1.0 })
    } else if entry.title.starts_with("NAD") {
        Some(OtherUnit { name: "US ft", name_in_proj: "us-ft", metres: 1200.0 / 3937.0 })
    } else {
        Some(OtherUnit { name: "ft", name_in_proj: "ft", metres: 0.3048 })
    }
}

fn definition(system: &System, is_swapped: bool, unit: Option<OtherUnit>) -> String {
    if !is_swapped && unit.is_none() {
        return system.code().into();
    }
    let mut text = format!("+init={}", system.code().to_lowercase());
    if let Some(unit) = unit {
        text += &format!(" +units={}", unit.name_in_proj);
    } else if system.unit() == "grad" {
        text += " +units=grad";
    }
    if is_swapped {
        text += &format!(" +axis={}u", system.axes().letters().chars().rev().collect::<String>());
    }
    text
}

fn cost_of_system(entry: &Entry) -> f64 {
    let by_relevance = match entry.relevance {
        Relevance::Common => 0.0,
        Relevance::Modern => 1.2,
        Relevance::Old => 2.0,
        Relevance::Esri => 3.5,
        Relevance::Deprecated => 5.0,
    };
    let is_variant = entry.title.replace("(ftUS)", "").replace("(ft)", "").contains('(');
    let is_everyday = [Code::WGS84, Code::WEB_MERCATOR].contains(&entry.code);
    let is_wide = !is_everyday && entry.area().is_some_and(|area| area.east - area.west > 60.0);
    by_relevance + f64::from(is_variant) * VARIANT_COST + f64::from(is_wide) * WIDE_AREA_COST
}

fn kilometres_between(a: LatLon, b: LatLon) -> f64 {
    let metres: f64 = Geodesic::wgs84().inverse(a.lat(), a.lon(), b.lat(), b.lon());
    metres / 1000.0
}
