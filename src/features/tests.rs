//! Tests of values, times, geo-types conversions and the editing of sets.

use std::time::{Duration, UNIX_EPOCH};

use geo_types as geo;

use super::*;
use crate::coords::{LatLon, MercatorBox, MercatorPoint};

fn at(lat: f64, lon: f64) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

fn everywhere() -> MercatorBox {
    MercatorBox::new(MercatorPoint::new(-9.0, -9.0), MercatorPoint::new(9.0, 9.0))
}

#[test]
fn every_geo_type_survives_a_round_trip() {
    let line = geo::LineString::from(vec![(0.0, 1.0), (2.0, 3.0), (5.0, 0.0), (0.0, 1.0)]);
    let polygon = geo::Polygon::new(line.clone(), vec![line.clone()]);
    let mut all: Vec<geo::Geometry> = vec![
        geo::Point::new(100.0, 10.0).into(),
        line.clone().into(),
        polygon.clone().into(),
        geo::MultiPoint::from(vec![(1.0, 2.0)]).into(),
        geo::MultiLineString(vec![line.clone(), line]).into(),
        geo::MultiPolygon(vec![polygon]).into(),
    ];
    all.push(geo::Geometry::GeometryCollection(geo::GeometryCollection(all.clone())));
    for geometry in all {
        assert_eq!(geo::Geometry::from(Geometry::try_from(geometry.clone()).unwrap()), geometry);
    }
    assert_eq!(Geometry::try_from(geo::Point::new(100.0, 10.0)).unwrap(), at(10.0, 100.0).into());
    for (x, y) in [(10.0, 100.0), (181.0, 0.0), (f64::NAN, 0.0)] {
        assert!(Geometry::try_from(geo::MultiPoint::from(vec![(0.0, 0.0), (x, y)])).is_err());
    }
    let eurasia = Geometry::try_from(geo::Rect::new((-25.0, 0.0), (175.0, 70.0))).unwrap();
    let bounds = Feature::new(eurasia).bounds().unwrap();
    assert_eq!((bounds.west, bounds.east), (-25.0, 175.0));
}

/// The expected Unix times are from GNU date.
#[test]
fn times_are_instants_only_with_a_zone() {
    for (text, seconds) in [
        ("2024-02-29T23:59:59Z", 1_709_251_199),
        ("2000-03-01 00:00-0530", 951_888_600),
        ("2100-03-01T01:00:00+01", 4_107_542_400),
    ] {
        let time = Time::parse(text).unwrap();
        let instant = UNIX_EPOCH + Duration::new(seconds, 0);
        assert_eq!((time.to_string().as_str(), time.to_system_time()), (text, Some(instant)));
        assert_eq!(Value::from(instant), time.into());
    }
    let before = UNIX_EPOCH - Duration::from_millis(500);
    assert_eq!(Value::from(before).to_string(), "1969-12-31T23:59:59.5Z");
    for text in ["2023-02-29", "2024-13-01", "2024-1-1", "2024-01-01T25:00", "2024-01-01x", "é"] {
        assert_eq!(Time::parse(text), None, "{text}");
    }
}

#[test]
fn codes_are_not_numbers() {
    for text in ["007", "02139", "+4930123", "1,500", "inf", "1e999", "123456789012345678901", "."]
    {
        assert_eq!(FieldType::infer(text, false), FieldType::Text, "{text}");
    }
    for (text, number) in [("0", 0.0), ("-0.50", -0.5), ("1e3", 1e3), ("1,5", 1.5), (".5", 0.5)] {
        let value = Value::read(text, FieldType::infer(text, true));
        assert_eq!((value.as_f64(), value.to_string().as_str()), (Some(number), text));
    }
    assert_ne!(Value::from((1_i64 << 53) + 1), Value::from((1_i64 << 53) as f64));
    assert_eq!([Value::from(0.1_f32), f64::NAN.into()], [0.1.into(), Value::Null]);
}

#[test]
fn text_from_code_is_cleaned() {
    let feature = Feature::point(at(0.0, 0.0)).named("a\x1b[2J").with_id("\x07b");
    let feature = feature.with("k\n", 1).with("k", Value::Text("\u{9b}v".into()));
    assert_eq!(feature.name(), "a[2J");
    assert_eq!(feature.details(), [("k".into(), "v".into()), ("id".into(), "b".into())]);
}

#[test]
fn a_change_reports_the_old_and_the_new_extent() {
    let spot = |position: LatLon| MercatorBox::new(position.to_mercator(), position.to_mercator());
    let from = at(10.0, 20.0);
    let to = at(-30.0, 40.0);
    let mut set = FeatureSet::from_iter([Feature::point(from).with_id(1)]);
    let moved = set.insert_tracked(Feature::point(to).with_id(1));
    assert_eq!((moved.old_extents, moved.new_extents), (vec![spot(from)], vec![spot(to)]));
    let removed = set.remove_tracked(&1.into());
    assert_eq!((removed.old_extents, removed.new_extents), (vec![spot(to)], vec![]));
    assert!(set.shown().bounds().is_none() && set.remove(1).is_none());
}

/// Describes everything that can be observed of a set, by id, with the shapes in painting order.
fn snapshot(set: &FeatureSet) -> String {
    let id = |index| set.feature(index).id().unwrap().to_string();
    let mut points: Vec<_> = set
        .shown()
        .points_in(everywhere())
        .map(|(point, index)| format!("{} {point:?}", id(index)))
        .collect();
    points.sort();
    let shapes: Vec<_> = set
        .shown()
        .shapes_in(everywhere())
        .map(|shape| (id(shape.feature), shape.outlines()[0].points[0]))
        .collect();
    let mut fields: Vec<_> = set.fields().iter().map(|field| format!("{field:?}")).collect();
    fields.sort();
    format!(
        "{points:?} {shapes:?} {fields:?} {set:?} {} {:?}",
        set.vertex_count(),
        set.shown().bounds()
    )
}

#[test]
fn an_edited_set_equals_one_built_from_scratch() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut set = FeatureSet::default();
    let mut model = Vec::<Feature>::new();
    for step in 0..20_000 {
        let id = random.u32(..600);
        let choice = random.u8(..8);
        let known = model.iter().position(|feature| feature.id() == Some(&id.into()));
        let mut position = || at(f64::from(random.i8(-9..=9)), f64::from(random.i8(-9..=9)));
        let feature = match choice {
            0 | 1 => {
                assert_eq!(set.remove(id), known.map(|index| model.remove(index)));
                continue;
            }
            2 => Feature::line([position(), position()]).with("a", "text"),
            3 => Feature::area([position(), position(), position()]).with(step.to_string(), true),
            _ => Feature::point(position()).with("a", step),
        };
        let feature = feature.with_id(id);
        assert_eq!(set.insert(feature.clone()), known.map(|index| model[index].clone()));
        assert_eq!(set.get(id).as_deref(), Some(&feature));
        match known {
            Some(index) => model[index] = feature,
            None => model.push(feature),
        }
        if step % 1000 == 0 {
            let rebuilt = model.iter().cloned().collect();
            assert_eq!(snapshot(&set), snapshot(&rebuilt));
            set = if step % 5000 == 0 { rebuilt } else { set };
        }
    }
}
