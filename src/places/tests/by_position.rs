//! Compares states and time zones with sources that mapglass's borders do not come from, or that
//! are much more detailed.

use super::rows;
use crate::coords::LatLon;
use crate::places::{RegionDoubt, territory_at, time_zone_at};

/// How the answers for a list of positions compare with the expected ones.
#[derive(Debug, Default)]
struct Outcome {
    right: usize,
    /// The answer differs, but says that the position is near a border.
    wrong_with_doubt: usize,
    silently_wrong: Vec<String>,
    /// There is no answer, as on an islet that the borders lack.
    unanswered: usize,
    /// The number of answers that have a doubt, right or wrong.
    doubts: usize,
}

fn compare(part: &str, look_up: impl Fn(LatLon) -> [Option<&'static str>; 2]) -> Outcome {
    let mut outcome = Outcome::default();
    for (expected, position) in rows(part) {
        let position = position.unwrap();
        let [found, alternative] = look_up(position);
        outcome.doubts += usize::from(alternative.is_some());
        if found == Some(&expected) {
            outcome.right += 1;
        } else if found.is_none() {
            outcome.unanswered += 1;
        } else if alternative.is_some() {
            outcome.wrong_with_doubt += 1;
        } else {
            let at = format!("{:.4},{:.4}", position.lat(), position.lon());
            outcome.silently_wrong.push(format!("{at}: {found:?}, not {expected}"));
        }
    }
    println!("{part}: {} silently wrong: {outcome:#?}", outcome.silently_wrong.len());
    outcome
}

#[test]
#[ignore = "needs Python with airportsdata"]
fn airports_are_in_their_states() {
    let outcome = compare("states", |position| {
        let Some(territory) = territory_at(position) else { return [None, None] };
        match territory.region_doubt {
            Some(RegionDoubt::Neighbour(other)) => [territory.region, Some(other)],
            _ => [territory.region, territory.neighbour.map(|country| country.name)],
        }
    });
    assert!(outcome.silently_wrong.len() * 1000 < outcome.right);
    assert!((outcome.wrong_with_doubt + outcome.unanswered) * 200 < outcome.right);
}

#[test]
#[ignore = "needs Python with timezonefinder"]
fn time_zones_are_those_of_timezonefinder() {
    for part in ["zones", "zone-borders"] {
        let outcome = compare(part, |position| {
            let zone = time_zone_at(position);
            [Some(zone.name()), zone.neighbour()]
        });
        assert!(outcome.silently_wrong.len() * 1000 < outcome.right);
    }
}
