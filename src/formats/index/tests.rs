//! An index must answer every query as a look at each feature would.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::{IndexOptions, indexing_builder, with_deferred_index};
use crate::coords::{Bounds, LatLon};
use crate::features::source::{FeatureSource, LARGE_SHARE, Query, SharedSource, Thinning};
use crate::features::{Builder, Collected, Feature, FeatureSet};
use crate::io::FailureLog;

const COUNT: u64 = 6000;

/// Points and lines of all sizes on both sides of the date line. Every hundredth has no geometry.
fn feature(row: u64) -> Feature {
    let mut random = fastrand::Rng::with_seed(row);
    let lat = 40.0 * random.f64();
    let lon = 160.0 + 40.0 * random.f64();
    let size = 10.0 * random.f64().powi(12);
    let start = LatLon::wrapping(lat, lon);
    let feature = match row % 100 {
        99 => Feature::default(),
        0..40 => Feature::line([start, LatLon::wrapping(lat + size, lon + size)]),
        _ => Feature::point(start),
    };
    feature.with_id(format!("f{row}")).with(format!("key {}", row / 2000), row)
}

fn filled(mut builder: Builder) -> Builder {
    for row in 0..COUNT {
        builder.add(feature(row));
    }
    builder
}

fn options() -> IndexOptions {
    IndexOptions { max_whole_bytes: 150_000, ..IndexOptions::default() }
}

fn queries() -> Vec<Query> {
    let boxes =
        [[170.0, 10.0, 171.0, 11.0], [178.0, 0.0, -178.0, 30.0], [-180.0, -90.0, 180.0, 90.0]];
    let mut queries = Vec::new();
    for bounds in boxes.map(Bounds::from_edges).into_iter().chain([None]) {
        for (level, without) in [(0, None), (5, None), (2, Some(5)), (0, Some(2))] {
            for rows in [None, Some(17..18), Some(1000..4000), Some(COUNT..u64::MAX)] {
                let thinning = without
                    .map_or(Thinning::at_level(level), |known| Thinning::refining(known, level));
                let keeps_large = rows.is_none();
                queries.push(Query { bounds, rows, thinning, keeps_large, ..Query::default() });
            }
        }
    }
    queries
}

fn expected_rows(boxes: &[Option<Bounds>], query: &Query) -> Vec<u64> {
    let size = |bounds: Bounds| (bounds.east - bounds.west).max(bounds.north - bounds.south);
    let is_wanted = |&row: &u64| {
        let Some(own) = boxes[row as usize] else { return false };
        let is_large = query.bounds.is_some_and(|view| size(own) > LARGE_SHARE * size(view));
        query.picks(row, is_large) && query.bounds.is_none_or(|view| view.overlaps(&own))
    };
    (0..COUNT).filter(is_wanted).collect()
}

fn rows_of(source: &dyn FeatureSource, query: &Query) -> Vec<u64> {
    let set = source.read(query).unwrap();
    (0..set.len()).map(|index| set.row_of(index)).collect()
}

#[test]
fn each_query_gets_its_rows_in_order_and_their_features_unchanged() {
    let builder = filled(indexing_builder("test", options(), FailureLog::default()));
    let Ok(Collected::Indexed(index)) = builder.collect("test") else { panic!("read whole") };
    let whole = filled(Builder::default()).finish("test");
    assert!(index.read(&Query::default()).unwrap().iter().eq(whole.iter()));
    assert_eq!(index.describe().schema.fields, whole.fields());
    assert_eq!(index.describe().extent, whole.shown().bounds());
    let boxes: Vec<_> = (0..COUNT).map(|row| feature(row).bounds()).collect();
    for query in queries() {
        let expected = expected_rows(&boxes, &query);
        assert_eq!(rows_of(&*index, &query), expected, "{query:?}");
        let clusters = index.clusters(query.bounds, 5).unwrap();
        let count: u64 = clusters.iter().map(|cluster| cluster.count).sum();
        assert!(clusters.len() <= 5 && count >= expected.len() as u64);
    }
}

#[test]
fn a_source_gives_the_same_rows_before_during_and_after_its_indexing() {
    let whole = Arc::new(filled(Builder::default()).finish("test"));
    let source = with_deferred_index(whole.clone(), options(), true);
    let query = Query::within(Bounds::from_edges([178.0, 0.0, -178.0, 30.0]).unwrap());
    let expected = rows_of(&*whole, &query);
    // A set in memory has one cluster, and its index has one for each block.
    loop {
        assert_eq!(rows_of(&*source, &query), expected);
        if source.clusters(None, 1000).unwrap().len() > 1 {
            break;
        }
    }
    assert_eq!(rows_of(&*source, &query), expected);
}

/// Adds features until the hook has been called. Returns the source that it got.
fn start_slowly(failures: &FailureLog) -> (Builder, SharedSource) {
    let shown = Arc::new(Mutex::new(None));
    let slot = shown.clone();
    let on_arrival = Arc::new(move |source| *slot.lock().unwrap() = Some(source));
    let options = IndexOptions { on_arrival: Some(on_arrival), ..options() };
    let mut builder = indexing_builder("test", options, failures.clone());
    add_until(&mut builder, || shown.lock().unwrap().is_some());
    let source = shown.lock().unwrap().take().unwrap();
    (builder, source)
}

fn add_until(builder: &mut Builder, is_done: impl Fn() -> bool) {
    while !is_done() {
        builder.add(feature(builder.audit.row));
        std::thread::sleep(Duration::from_micros(50));
    }
}

#[test]
fn what_is_shown_grows_until_the_read_ends() {
    let (mut builder, shown) = start_slowly(&FailureLog::default());
    assert_eq!(shown.describe().provenance.name, "test");
    add_until(&mut builder, || shown.describe().count > COUNT);
    let description = shown.describe();
    let with_geometry = (0..description.count).filter(|row| row % 100 != 99);
    assert_eq!(rows_of(&*shown, &Query::default()), with_geometry.collect::<Vec<_>>());
    assert!(description.is_growing);
    drop(builder);
    assert!(!shown.describe().is_growing);
}

#[test]
fn a_read_that_nobody_waits_for_stops_its_input() {
    let failures = FailureLog::default();
    let (mut builder, shown) = start_slowly(&failures);
    drop(shown);
    add_until(&mut builder, || {
        std::io::Read::read(&mut failures.watch_stream(std::io::repeat(0)), &mut [0]).is_err()
    });
    assert_eq!(failures.take().unwrap().to_string(), "nobody waits for it any more");
}

#[test]
fn a_scan_stops_when_its_taker_has_enough() {
    let builder = filled(indexing_builder("test", options(), FailureLog::default()));
    let Ok(Collected::Indexed(index)) = builder.collect("test") else { panic!("read whole") };
    let mut calls = 0;
    let mut take = |_: FeatureSet| {
        calls += 1;
        ControlFlow::Break(())
    };
    index.scan(&Query::default(), &mut take).unwrap();
    assert_eq!(calls, 1);
}
