//! Tests that packed features read back as they were given, and behave like whole ones.

use std::ops::ControlFlow;

use fastrand::Rng;

use crate::coords::{LatLon, MercatorBox, MercatorPoint};
use crate::features::feature::Original;
use crate::features::source::{FeatureSource, Query};
use crate::features::*;

fn at(lat: f64, lon: f64) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

fn everywhere() -> MercatorBox {
    MercatorBox::new(MercatorPoint::new(-9.0, -9.0), MercatorPoint::new(9.0, 9.0))
}

fn random_geometry(random: &mut Rng) -> Geometry {
    let lat = random.f64() * 120.0 - 60.0;
    let lon = random.f64() * 360.0 - 180.0;
    let size = if random.bool() { 0.01 } else { 9.0 };
    let kind = random.u8(..6);
    let mut path = |count: usize| -> Vec<_> {
        let position = |_| LatLon::wrapping(lat + random.f64() * size, lon + random.f64() * size);
        (0..count).map(position).collect()
    };
    match kind {
        0 => Geometry::Line(path(4)),
        1 => Geometry::Area(vec![path(5), path(3)]),
        2 => Geometry::Collection(vec![path(1)[0].into(), Geometry::Area(vec![path(4)])]),
        _ => path(1)[0].into(),
    }
}

fn random_feature(random: &mut Rng, id: usize) -> Feature {
    let mut feature = Feature::new(random_geometry(random));
    feature.id = Some(if id.is_multiple_of(3) { format!("n\t{id}").into() } else { id.into() });
    for _ in 0..random.u8(..5) {
        let key = format!("key {}", random.u8(..90));
        match random.u8(..10) {
            0 => feature.push_attribute(&key, Value::Null),
            1 => feature.push_attribute(&key, random.bool()),
            2 => feature.push_attribute(&key, random.i64(..) >> random.u8(..64)),
            3 => feature.push_attribute(&key, random.u64(..)),
            4 => feature.push_attribute(&key, random.f64()),
            5 => feature.push_attribute(&key, Value::read("1,50", FieldType::Number)),
            6 => feature.push_attribute(&key, Time::parse("1969-05-01 12:30:00.25+02")),
            7 => feature.push_attribute(&key, "two\nlines"),
            8 => feature.push_nested(&key, r#"{"a":[1,2]}"#.into()),
            _ => feature.push_attribute(&key, "é".repeat(random.usize(..200))),
        }
    }
    match random.u8(..6) {
        0 => feature = feature.named("own name").color([1, 2, 3]),
        1 => feature.name_after(1),
        2 => feature.profile = Profile::from_lines(&feature.parts).map(Into::into),
        3 => {
            let count = FeatureSet::from_iter([feature.clone()]).vertex_count();
            feature.heights = (0..count).map(|_| random.f64()).collect::<Vec<_>>().into();
        }
        _ => {}
    }
    feature
}

fn random_features(count: usize) -> Vec<Feature> {
    let mut random = Rng::with_seed(7);
    (0..count).map(|id| random_feature(&mut random, id)).collect()
}

/// Each builder meets the keys in another order, so the batches differ in their keys.
fn packed(features: &[Feature], batch_size: usize) -> FeatureSet {
    let mut set = FeatureSet::default();
    for batch in features.chunks(batch_size) {
        let mut builder = Builder::default();
        builder.audit.row = set.len() as u64;
        for feature in batch {
            builder.add(feature.clone());
        }
        set.append(builder.finish(""));
        set.append(Builder::default().finish(""));
    }
    set
}

fn encoded(set: &FeatureSet) -> Vec<u8> {
    let mut bytes = Vec::new();
    set.encode(&mut bytes);
    bytes
}

fn assert_same(set: &FeatureSet, expected: &FeatureSet) {
    let described = |set: &FeatureSet| {
        let mut points: Vec<_> = set.shown().points_in(everywhere()).collect();
        points.sort_by_key(|(_, index)| *index);
        let shapes = set.shown().shapes_in(everywhere());
        let shapes: Vec<_> = shapes.map(|shape| (shape.feature, shape.middle())).collect();
        let features: Vec<_> = set.iter().map(|feature| feature.into_owned()).collect();
        let texts: Vec<_> = features.iter().map(Feature::details).collect();
        (features, texts, points, shapes, set.summary(), set.vertex_count(), set.shown().bounds())
    };
    assert!(described(set) == described(expected));
    for (index, feature) in expected.iter().enumerate() {
        assert_eq!(set.index_of(feature.id().unwrap()), Some(index));
        assert_eq!(set.store().name_of(index), feature.name());
        for (key, _) in feature.attributes() {
            assert_eq!(Some(&*set.store().value_of(index, key)), feature.get(key));
        }
    }
}

#[test]
fn packed_features_equal_whole_ones() {
    let features = random_features(600);
    let whole = FeatureSet::from_iter(features.clone());
    for batch_size in [1, 70, 600] {
        let set = packed(&features, batch_size);
        assert_same(&set, &whole);
        assert_eq!(set.fields(), whole.fields());
        let decoded = FeatureSet::decode(&encoded(&set)).unwrap();
        assert_same(&decoded, &whole);
        assert_eq!(decoded.fields(), whole.fields());
    }
}

#[test]
fn a_selection_has_its_order_and_keeps_the_row_numbers() {
    let features = random_features(300);
    let mut indices: Vec<_> = (0..300).step_by(2).collect();
    Rng::with_seed(1).shuffle(&mut indices);
    let expected = indices.iter().map(|&index| features[index].clone()).collect();
    for set in [packed(&features, 40), packed(&features, 300), features.iter().cloned().collect()] {
        let selected = FeatureSet::decode(&encoded(&set.select(&indices))).unwrap();
        assert_same(&selected, &expected);
        assert!((0..indices.len()).all(|index| selected.row_of(index) == indices[index] as u64));
    }
}

#[test]
fn packed_features_can_be_replaced_and_removed() {
    let features = random_features(200);
    let mut set = packed(&features, 70);
    let untouched = set.clone();
    let mut whole = FeatureSet::from_iter(features.clone());
    let mut random = Rng::with_seed(2);
    for step in 0..900 {
        let id = random.usize(..260);
        let feature = random_feature(&mut random, id);
        if random.u8(..5) < 2 {
            assert_eq!(set.insert(feature.clone()), whole.insert(feature));
        } else {
            let id = feature.id().unwrap();
            assert_eq!(set.remove(id), whole.remove(id));
        }
        if step % 100 == 0 {
            assert_same(&set, &whole);
            assert_eq!(set.fields(), whole.fields());
        }
    }
    assert_same(&untouched, &features.into_iter().collect());
}

#[test]
fn damaged_bytes_are_refused_or_harmless() {
    let bytes = encoded(&packed(&random_features(12), 6));
    let body = bytes.len() - size_of::<u32>();
    for position in 0..body {
        let mut damaged = bytes.clone();
        damaged[position] ^= 1 << (position % 8);
        assert!(FeatureSet::decode(&damaged).is_err());
        assert!(FeatureSet::decode(&bytes[..position]).is_err());
        let mut crc = flate2::Crc::new();
        crc.update(&damaged[..body]);
        damaged[body..].copy_from_slice(&crc.sum().to_le_bytes());
        if let Ok(set) = FeatureSet::decode(&damaged) {
            assert_eq!(set.select(&[0, 11]).iter().count() + set.iter().count(), 14);
        }
    }
}

fn parcels() -> Schema {
    let fields = [("key", FieldType::Number), ("name", FieldType::Text), ("v", FieldType::Number)];
    let fields = fields.map(|(name, field_type)| Field::new(name, field_type)).into();
    Schema { fields, name_field: Some(1), id_field: Some(0) }
}

#[test]
fn records_keep_their_types_ids_and_rows() {
    let mut builder = Builder::with_schema(&parcels());
    let point = || Geometry::Point(at(1.0, 2.0));
    builder.add_record(4, point(), [Cell::Integer(-7), Cell::Text("25/12/2020\n"), Cell::Null]);
    builder.add_record(5, Geometry::Line(Vec::new()), []);
    builder.set_next_heights(vec![12.5]);
    builder.add_record(9, point(), [Cell::Unsigned(u64::MAX), Cell::Null, Cell::Float32(0.1)]);
    let mut set = builder.finish("");
    set.read_written_dates(None);
    let schema = set.schema();
    assert_eq!(
        (schema.fields, schema.name_field, schema.id_field),
        (parcels().fields, Some(1), Some(0))
    );
    assert_eq!((set.len(), set.row_of(0), set.row_of(1)), (2, 4, 9));
    let first = set.get(-7).unwrap();
    assert_eq!((first.name(), first.get("v")), ("25/12/2020", Some(&Value::Null)));
    assert_eq!(first.original(1), Some(&Original::Text("25/12/2020\n".into())));
    let second = set.get(u64::MAX).unwrap();
    assert_eq!(second.get("v"), Some(&0.1.into()));
    assert_eq!((first.heights.get(0), second.heights.get(0)), (None, Some(12.5)));
}

#[test]
fn a_small_polygon_takes_about_400_bytes_and_a_scan_builds_no_index() {
    const COUNT: u64 = 30_000;
    let mut builder = Builder::with_schema(&parcels());
    for row in 0..COUNT {
        let ring = (0..20).map(|step| at(f64::from(step) * 1e-4, row as f64 * 1e-3)).collect();
        let cells = [Cell::Unsigned(row), Cell::Text("parcel"), Cell::Float(0.1)];
        builder.add_record(row, Geometry::Area(vec![ring]), cells);
    }
    let set = builder.finish("");
    assert!((350..420).contains(&(set.bytes() / COUNT)), "{}", set.bytes() / COUNT);
    let mut count = 0;
    let query = Query::within("9.9995,-1,19.9995,1".parse().unwrap());
    let scanned = set.scan(&query, &mut |batch| {
        count += batch.len();
        ControlFlow::Continue(())
    });
    assert!(scanned.is_ok() && !set.store().is_indexed());
    assert_eq!(count, 10_000);
    assert_eq!(set.feature_at(COUNT - 1).unwrap().unwrap().id(), Some(&(COUNT - 1).into()));
    set.store().build_index();
    assert_eq!(set.shown().shapes_in(everywhere()).count() as u64, COUNT);
}
