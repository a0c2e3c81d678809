//! Picks the entries that match a query, orders them, and merges those that are one feature.

use rayon::prelude::*;

use super::addresses::{Tiles, houses_at, street_of};
use super::branches::{Branch, Link, Streets};
use super::entry::{Entry, Name, metres_per_unit};
use super::found::{Fit, TileMatch};
use super::query::Query;
use crate::coords::{LatLon, MercatorPoint};
use crate::tiles::LabelClass;
use crate::tiles::vector::Family;

/// Only this many of the best matches are sorted and merged. One letter matches thousands.
const MAX_CANDIDATES: usize = 2_000;
/// Only this many of the features at a typed street are ranked, the nearest first.
const MAX_BRANCHES: usize = 100;
/// Within this distance of the centre, a more prominent feature always comes first.
const EQUALLY_NEAR_M: f64 = 50.0;
/// A street that passes within this distance of the centre is shown where it is nearest. Any other
/// street is shown at its middle.
const PASSES_NEARBY_M: f64 = 3_000.0;
/// A result is shown this many zoom levels past the one at which its label first appears.
const RESULT_ZOOM_MARGIN: f32 = 1.5;
const MIN_RESULT_ZOOM: f64 = 4.0;
const MAX_RESULT_ZOOM: f64 = 17.0;

#[derive(Clone, Copy)]
struct Candidate<'a> {
    fit: Fit,
    /// The distance from the centre in metres, reduced if the feature is prominent.
    cost: f64,
    entry: &'a Entry,
    name: Option<&'a Name>,
}

/// Up to `limit` features that match `text`. They are sorted by how well they match, and then by
/// how near and how prominent they are.
pub(super) fn search(
    tiles: &Tiles,
    text: &str,
    center: MercatorPoint,
    limit: usize,
) -> Vec<TileMatch> {
    let query = Query::new(text);
    let mut found = Vec::new();
    if let Some(address) = &query.address {
        found = houses_at(address, tiles, center);
    }
    let best = |candidates| {
        let features = distinct_features(candidates, limit).into_iter();
        features.map(|candidate| candidate.to_match(tiles, center))
    };
    found.extend(best(matching(tiles, center, |entry| query.fit(entry))));
    // "Park Street" is that street, and not a park that is on one.
    if !found.iter().any(|found| found.fit <= Fit::Kind) {
        let mut readings = Branch::readings(text);
        // In "Tremont Street, Boston", the words before the comma are one name.
        if let Some((name, _)) = text.split_once(',') {
            let query = Query::new(name);
            let named = matching(tiles, center, |entry| query.fit(entry));
            if named.first().is_some_and(|best| best.fit == Fit::Exact) {
                readings.retain(|branch| branch.link != Link::Nothing);
            }
        }
        let mut branches: Vec<_> =
            readings.iter().flat_map(|branch| branches(branch, tiles, center)).collect();
        branches.sort_by_key(|branch| branch.fit);
        for branch in best(branches) {
            match found.iter_mut().find(|earlier| earlier.position == branch.position) {
                Some(earlier) => earlier.fit = earlier.fit.min(branch.fit),
                None => found.push(branch),
            }
        }
    }
    // If the tiles lack the house, its street is the next best answer.
    if let Some(address) = &query.address
        && found.is_empty()
    {
        let streets = matching(tiles, center, |entry| {
            let (fit, name) = address.street.best_name(entry)?;
            (entry.family == Family::Street).then_some((fit, Some(name)))
        });
        found.extend(best(streets).map(|street| TileMatch {
            fit: street.fit.max(Fit::Words),
            lacks_number: true,
            ..street
        }));
    }
    found.sort_by_key(|found| found.fit);
    found.truncate(limit);
    found
}

/// The features that have the name or the kind and are at the street, in order.
fn branches<'a>(branch: &Branch, tiles: &'a Tiles, center: MercatorPoint) -> Vec<Candidate<'a>> {
    let query = Query::new(&branch.thing);
    let mut candidates =
        matching(tiles, center, |entry| query.fit(entry).filter(|(fit, _)| *fit != Fit::Part));
    // "Cambridge, Massachusetts" is the town, and not a bank of that name on Massachusetts Avenue.
    let is_town_or_street = |candidate: &Candidate| {
        candidate.fit == Fit::Exact
            && matches!(candidate.entry.family, Family::Settlement | Family::Street)
    };
    let has_link_word = matches!(branch.link, Link::Near | Link::On);
    if !has_link_word && candidates.iter().any(is_town_or_street) {
        return Vec::new();
    }
    candidates.retain(|candidate| candidate.entry.family == Family::Other);
    let mut streets = Streets::new(branch, tiles);
    let at_street =
        |candidate: Candidate<'a>| Some((streets.frontage(candidate.entry)?, candidate));
    let mut found: Vec<_> =
        candidates.into_iter().filter_map(at_street).take(MAX_BRANCHES).collect();
    let points: Vec<_> = found.iter().map(|(_, candidate)| candidate.entry.point).collect();
    if points.is_empty() || branch.names_a_town(tiles, &points) {
        return Vec::new();
    }
    found.sort_by_key(|(frontage, _)| *frontage);
    let ranked = found.into_iter().map(|(frontage, candidate)| {
        // "bus sta" is more likely the start of "bus station" than a bus on State Street.
        let is_street_meant = branch.link != Link::Nothing || frontage.fit == Fit::Exact;
        let is_sure = is_street_meant && !frontage.is_around_corner;
        Candidate { fit: if is_sure { candidate.fit } else { Fit::Words }, ..candidate }
    });
    ranked.collect()
}

/// The best entries for which `fit` returns a match, in order.
fn matching<'a>(
    tiles: &'a Tiles,
    center: MercatorPoint,
    fit: impl Fn(&'a Entry) -> Option<(Fit, Option<&'a Name>)> + Sync,
) -> Vec<Candidate<'a>> {
    let scale = metres_per_unit(center);
    let candidate = |entry: &'a Entry| {
        let (fit, name) = fit(entry)?;
        let distance_m = entry.distance_from(copy_near(center, entry.point)) * scale;
        let cost = if fit == Fit::Kind {
            distance_m
        } else {
            distance_m.max(EQUALLY_NEAR_M) / prominence(entry)
        };
        Some(Candidate { fit, cost, entry, name })
    };
    let mut candidates: Vec<_> = tiles
        .par_iter()
        .flat_map_iter(|(_, tile)| tile.entries.iter().filter_map(&candidate))
        .collect();
    // The last two comparisons keep the order the same from one search to the next.
    let order = |a: &Candidate, b: &Candidate| {
        a.fit
            .cmp(&b.fit)
            .then(a.cost.total_cmp(&b.cost))
            .then(a.entry.point.x.total_cmp(&b.entry.point.x))
            .then(b.entry.level.cmp(&a.entry.level))
    };
    if candidates.len() > MAX_CANDIDATES {
        candidates.select_nth_unstable_by(MAX_CANDIDATES, order);
        candidates.truncate(MAX_CANDIDATES);
    }
    candidates.sort_by(order);
    candidates
}

/// The copy of `center` that is nearest to `point`, which may lie across the date line.
fn copy_near(center: MercatorPoint, point: MercatorPoint) -> MercatorPoint {
    MercatorPoint::new(center.x + (point.x - center.x).round(), center.y)
}

/// How many times further away than a shop the feature may be, and still rank the same.
fn prominence(entry: &Entry) -> f64 {
    use LabelClass::*;
    match entry.class {
        Country | City | Ocean | Region => 100.0,
        Town | Airport => 30.0,
        Village | District | Terrain | Water | Peak => 8.0,
        Landmark | Station | MainStreet => 4.0,
        Park | Street | RoadNumber => 2.0,
        Poi => 1.0,
    }
}

/// Merges the candidates that are the same feature, and keeps the first `limit` features.
fn distinct_features(candidates: Vec<Candidate>, limit: usize) -> Vec<Candidate> {
    let mut features: Vec<Candidate> = Vec::new();
    for candidate in candidates {
        let entry = candidate.entry;
        if let Some(earlier) = features.iter_mut().find(|earlier| earlier.entry.is_same_as(entry)) {
            // Of two entries for one point, the deeper tile has the more exact position.
            let is_better = entry.level > earlier.entry.level && entry.kind == earlier.entry.kind;
            if is_better && entry.lines.is_empty() {
                earlier.entry = entry;
            }
        } else if features.len() < limit {
            features.push(candidate);
        } else {
            break;
        }
    }
    features
}

impl Candidate<'_> {
    fn to_match(self, tiles: &Tiles, center: MercatorPoint) -> TileMatch {
        let entry = self.entry;
        let nearest = entry.nearest_to(center);
        let is_near = nearest.distance_to(center) * metres_per_unit(center) < PASSES_NEARBY_M;
        let zoom = f64::from(entry.due_zoom + RESULT_ZOOM_MARGIN);
        TileMatch {
            fit: self.fit,
            name: self.name.map_or(entry.kind.to_string(), |name| name.text.to_string()),
            kind: entry.kind.to_string(),
            detail: entry.detail.to_string(),
            is_business: entry.is_business(),
            is_settlement: entry.family == Family::Settlement,
            is_address: false,
            lacks_number: false,
            street: street_of(entry, tiles),
            population: entry.population,
            height_m: entry.height_m,
            position: LatLon::from_mercator(if is_near { nearest } else { entry.point }),
            zoom: zoom.clamp(MIN_RESULT_ZOOM, MAX_RESULT_ZOOM).round(),
        }
    }
}
