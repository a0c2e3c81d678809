//! Tests of live layers: trails, expiry, pausing, limits, and filters and colours under edits.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::{Layer, LiveOptions};
use crate::coords::{LatLon, MercatorBox, MercatorPoint};
use crate::features::{Feature, FeatureSet, Rank};
use crate::style::StyleOption;

fn point_at(lon: f64) -> Feature {
    Feature::point(LatLon::wrapping(10.0, lon))
}

fn features_of(layer: &Layer) -> &FeatureSet {
    layer.feature_set().unwrap()
}

fn trail_longitudes(layer: &Layer, id: &str) -> Vec<f64> {
    let feature = features_of(layer).get(id).unwrap();
    feature.motion.as_ref().unwrap().trail.iter().map(|position| position.lon()).collect()
}

#[test]
fn a_trail_includes_positions_between_frames_and_is_removed_with_its_feature() {
    let (mut layer, feed) = Layer::live("", LiveOptions::default().trail(3));
    let mut send = |lons: &[f64]| {
        for &lon in lons {
            feed.set(point_at(lon).with_id("a"));
        }
        layer.catch_up(Instant::now());
        trail_longitudes(&layer, "a")
    };
    assert_eq!(send(&[1.0]), [1.0]);
    assert_eq!(send(&[2.0, 3.0, 3.0, 3.0, 3.0, 3.0]), [1.0, 2.0, 3.0]);
    assert_eq!(send(&[4.0, 5.0, 6.0, 7.0, 8.0]), [5.0, 6.0, 7.0, 8.0]);
    feed.remove("a");
    assert_eq!(send(&[20.0, 21.0]), [20.0, 21.0]);
}

#[test]
fn a_feature_without_updates_fades_and_expires_and_then_no_redraw_is_due() {
    let (mut layer, feed) =
        Layer::live("", LiveOptions::default().expire(Duration::from_secs(1000)));
    feed.set(point_at(1.0).with_id("a"));
    let start = Instant::now();
    let strengths = [0, 490, 510, 760, 1001].map(|seconds| {
        layer.catch_up(start + Duration::from_secs(seconds));
        features_of(&layer).store().motion_of(0).map(|motion| motion.strength)
    });
    assert_eq!(strengths, [Some(1.0), Some(1.0), Some(0.65), Some(0.4), None]);
    assert_eq!(layer.supply.live().unwrap().next_change(), None);
}

#[test]
fn pausing_loses_no_updates_and_the_status_reports_the_rate_and_the_end() {
    let (mut layer, feed) = Layer::live("", LiveOptions::default());
    let start = Instant::now();
    for tenth in 0..=20 {
        for id in 0..5 {
            feed.set(point_at(1.0).with_id(id));
        }
        layer.catch_up(start + Duration::from_millis(100 * tenth));
    }
    let status = |layer: &Layer| layer.feed_status().unwrap().to_string();
    assert_eq!(status(&layer), "5 live · 50/s");
    layer.catch_up(start + Duration::from_secs(5));
    assert_eq!(status(&layer), "5 live · 0/s");
    layer.set_paused(true);
    feed.read("a 1.5 2.5\n?\n".as_bytes(), None).unwrap();
    drop(feed);
    layer.catch_up(start + Duration::from_secs(6));
    assert_eq!(status(&layer), "5 live · paused");
    layer.set_paused(false);
    layer.catch_up(start + Duration::from_secs(7));
    assert_eq!(status(&layer), "6 live · 1 bad · ended");
}

#[test]
fn constantly_updated_features_all_get_their_turn_in_a_backlog() {
    let (mut layer, feed) = Layer::live("", LiveOptions::default());
    for round in 0..6 {
        for id in 0..6 {
            feed.set(point_at(f64::from(round)).with_id(id));
        }
        layer.catch_up_by(Instant::now(), 2);
    }
    drop(feed);
    let lons = |layer: &Layer| -> Vec<f64> {
        features_of(layer).iter().map(|feature| feature.position().unwrap().lon()).collect()
    };
    // Each feature has had two turns, and got the position that was the latest at its turn.
    assert_eq!(lons(&layer), [3.0, 3.0, 4.0, 4.0, 5.0, 5.0]);
    while !layer.feed_status().unwrap().has_ended {
        layer.catch_up_by(Instant::now(), 2);
    }
    assert_eq!(lons(&layer), [5.0; 6]);
}

#[test]
fn a_full_layer_drops_the_least_recently_updated_feature() {
    let (mut layer, feed) = Layer::live("", LiveOptions::default());
    // Id 0 is updated again just before the layer overflows, which leaves id 1 as the oldest.
    for id in (0..100_000).chain([0, 100_000]) {
        feed.set(point_at(f64::from(id) / 1e3).with_id(id));
        if id == 70_000 {
            layer.catch_up(Instant::now());
        }
    }
    layer.catch_up(Instant::now());
    let set = features_of(&layer);
    assert_eq!(set.len(), 100_000);
    assert_eq!([0, 1, 2].map(|id| set.get(id).is_some()), [true, false, true]);
    assert!(layer.notes()[0].contains("beyond 100,000 features"));
}

/// The rounds vary in size, because the index is updated in place for a few edits but rebuilt for
/// many.
#[test]
fn positions_filter_and_colours_match_the_latest_updates_after_random_edits() {
    let (mut layer, feed) = Layer::live("", LiveOptions::default().trail(2));
    layer.set_or_defer_style_option(StyleOption::Where, "speed >= 30");
    layer.set_or_defer_style_option(StyleOption::ColorBy, "speed");
    let mut random = fastrand::Rng::with_seed(5);
    let mut expected = BTreeMap::new();
    for round in 1..60 {
        for _ in 0..random.choice([1, 3, 20, 400]).unwrap() {
            let id = random.u32(..300);
            let lon = random.f64() * 90.0;
            let speed = random.i64(0..round * 5);
            if random.u8(..5) == 0 {
                feed.remove(id);
                expected.remove(&id);
            } else {
                feed.set(point_at(lon).with_id(id).with("speed", speed));
                expected.insert(id, (lon, speed));
            }
        }
        layer.catch_up(Instant::now());
        let set = features_of(&layer);
        let world = MercatorBox::new(MercatorPoint::zero(), MercatorPoint::new(1.0, 1.0));
        let shown: BTreeMap<_, _> =
            set.shown().points_in(world).map(|(point, index)| (index, point)).collect();
        assert_eq!(set.len(), expected.len());
        for (&id, &(lon, speed)) in &expected {
            let index = set.index_of(&id.into()).unwrap();
            let expected_point = (speed >= 30).then(|| LatLon::wrapping(10.0, lon).to_mercator());
            assert_eq!(shown.get(&index).copied(), expected_point);
            let legend_entries = &set.styled().color_classes().unwrap().legend_entries;
            // Classes are named "< 10", "≥ 10" or just "10". The last one that fits is the right
            // one.
            let fits = |(_, name): &&(Rank, String)| match name.split_once(' ') {
                Some(("<", _)) => true,
                Some((_, limit)) => limit.parse::<f64>().unwrap() <= speed as f64,
                None => *name == speed.to_string(),
            };
            assert_eq!(
                set.styled().prominence_of(index),
                legend_entries.iter().rfind(fits).unwrap().0,
                "{legend_entries:?}"
            );
        }
    }
    assert_eq!(features_of(&layer).styled().color_classes().unwrap().legend_entries.len(), 5);
}

#[test]
fn a_style_option_waits_for_its_field_and_categories_keep_their_colours() {
    let (mut layer, feed) = Layer::live("", LiveOptions::default());
    layer.set_or_defer_style_option(StyleOption::ColorBy, "kind");
    feed.set(point_at(0.0).with_id(0).with("size", 1));
    layer.catch_up(Instant::now());
    assert_eq!(
        layer.live_notes(),
        ["--color-by is not applied: no field is called kind; the fields are size"]
    );
    for (id, kind) in (0..).zip(["tram", "bus", "bus", "bus"]) {
        feed.set(point_at(0.0).with_id(id).with("kind", kind));
        layer.catch_up(Instant::now());
    }
    let legend_entries = &features_of(&layer).styled().color_classes().unwrap().legend_entries;
    let names: Vec<_> = legend_entries.iter().map(|(_, name)| name).collect();
    assert_eq!(names, ["tram", "bus"]);
    assert!(layer.live_notes().is_empty());
}

#[test]
fn names_of_fields_that_never_repeat_are_left_out_beyond_a_limit() {
    let (mut layer, feed) = Layer::live("", LiveOptions::default());
    for id in 0..12_000 {
        feed.set(point_at(0.0).with_id(id).with(format!("at {id}"), 1).with("speed", 2));
    }
    while layer.feature_set().unwrap().len() < 12_000 {
        layer.catch_up_by(Instant::now(), 5_000);
    }
    let set = features_of(&layer);
    assert_eq!(set.fields().len(), 10_000);
    assert_eq!(set.get(11_999).unwrap().attributes().collect::<Vec<_>>(), [("speed", &2.into())]);
    assert!(layer.notes()[0].contains("10,000 different fields"));
}

/// Updates that wait for their frame stay in the mailbox, so they are not held a second time.
#[test]
fn an_update_that_waits_for_its_turn_is_replaced_by_a_newer_one() {
    let (mut layer, feed) = Layer::live("", LiveOptions::default());
    for id in 0..2 {
        feed.set(point_at(0.0).with_id(id));
    }
    layer.catch_up_by(Instant::now(), 1);
    for id in [1, 0] {
        feed.set(point_at(5.0).with_id(id));
    }
    layer.catch_up_by(Instant::now(), 1);
    let longitude = |id: i32| features_of(&layer).get(id).unwrap().position().unwrap().lon();
    assert_eq!([0, 1].map(longitude), [0.0, 5.0]);
}
