//! Tests of whole files of records: Esri's JSON, several documents in a row, and the limits. The
//! Esri inputs follow the geometry objects of the ArcGIS REST API.

use std::io::Cursor;

use crate::features::{FeatureSet, Geometry};
use crate::formats::error::ReadError;
use crate::formats::limits::*;
use crate::formats::open::open_input;
use crate::formats::{Data, Input, OpenOptions};
use crate::testing::assert_near;

fn try_open(text: &str) -> Result<FeatureSet, ReadError> {
    let input = Input::from_stream("test", Cursor::new(text.to_owned()));
    match open_input(input, &OpenOptions::default())?.datasets.remove(0).data {
        Data::Features(set) => Ok(set),
        _ => panic!("not read whole"),
    }
}

fn esri(head: &str, geometry: &str) -> FeatureSet {
    let text = format!(r#"{{{head} "features":[{{"attributes":{{}},"geometry":{geometry}}}]}}"#);
    try_open(&text).unwrap()
}

/// The longitude and the latitude of each vertex in the first feature's first part.
fn vertices(set: &FeatureSet) -> Vec<[f64; 2]> {
    let positions = match &set.feature(0).parts[0] {
        Geometry::Line(line) => line.clone(),
        Geometry::Area(rings) => rings[0].clone(),
        other => other.first_position().into_iter().collect(),
    };
    positions.iter().map(|position| [position.lon(), position.lat()]).collect()
}

#[track_caller]
fn assert_bounds(set: &FeatureSet, expected: [f64; 4]) {
    let bounds = set.shown().bounds().unwrap();
    for (edge, wanted) in
        [bounds.west, bounds.south, bounds.east, bounds.north].into_iter().zip(expected)
    {
        assert_near(edge, wanted, 0.01);
    }
}

#[test]
fn quantised_coordinates_are_steps_on_a_grid() {
    let head = |origin| {
        format!(
            r#""transform":{{"originPosition":"{origin}","scale":[0.5,0.25,0,0],"translate":[10,50,0,0]}},"#
        )
    };
    let line = r#"{"paths":[[[2,4],[2,0],[-1,8]]]}"#;
    assert_eq!(
        vertices(&esri(&head("upperLeft"), line)),
        [[11.0, 49.0], [12.0, 49.0], [11.5, 47.0]]
    );
    assert_eq!(
        vertices(&esri(&head("bottomLeft"), line)),
        [[11.0, 51.0], [12.0, 51.0], [11.5, 53.0]]
    );
    assert_eq!(vertices(&esri(&head("upperLeft"), r#"{"x":2,"y":4}"#)), [[11.0, 49.0]]);
    assert_bounds(
        &esri(&head("upperLeft"), r#"{"points":[[2,4],[2,4]]}"#),
        [11.0, 48.0, 12.0, 49.0],
    );
}

#[test]
fn curves_bulge_to_the_side_that_they_state() {
    for (curve, bounds) in [
        (r#"{"c":[[12,50],[11,51]]}"#, [10.0, 50.0, 12.0, 51.0]),
        (r#"{"c":[[12,50],[11,49]]}"#, [10.0, 49.0, 12.0, 50.0]),
        (r#"{"c":[[11,49],[12,50]]}"#, [10.0, 49.0, 12.0, 51.0]),
        (r#"{"c":[[12,50],[11,50]]}"#, [10.0, 50.0, 12.0, 50.0]),
        (r#"{"a":[[12,50],[11,50],0,1]}"#, [10.0, 50.0, 12.0, 51.0]),
        (r#"{"a":[[12,50],[11,50],0,0]}"#, [10.0, 49.0, 12.0, 50.0]),
        (r#"{"a":[[10,50],[11,50],0,1]}"#, [10.0, 49.0, 12.0, 51.0]),
        (r#"{"a":[[10,50],[11,50],0,1,1.5707963268,2,0.5]}"#, [10.0, 48.0, 12.0, 52.0]),
        // A cubic curve rises to three quarters of the height of its control points.
        (r#"{"b":[[12,50],[10,54],[12,54]]}"#, [10.0, 50.0, 12.0, 53.0]),
    ] {
        let set = esri("", &format!(r#"{{"curvePaths":[[[10,50],{curve}]]}}"#));
        assert_bounds(&set, bounds);
        assert!(set.provenance.notes.is_empty(), "{curve}: {:?}", set.provenance.notes);
    }
    for curve in [r#"{"q":[[12,50]]}"#, r#"{"a":[[12,50],[15,55],0,1]}"#] {
        let set = esri("", &format!(r#"{{"curvePaths":[[[10,50],{curve}]]}}"#));
        assert_eq!(vertices(&set), [[10.0, 50.0], [12.0, 50.0]]);
        assert!(set.provenance.notes[0].contains("straight edge"));
    }
}

#[test]
fn a_third_number_is_a_height_unless_it_is_a_measure() {
    let has_profile =
        |head| esri(head, r#"{"paths":[[[10,50,5],[11,50,9]]]}"#).feature(0).profile.is_some();
    let feet = r#""hasZ":true,"spatialReference":{"wkid":4326,"vcsWkid":6360},"#;
    let heads = [r#""hasZ":true,"#, r#""hasZ":true,"hasM":true,"#, r#""hasM":true,"#, feet];
    assert_eq!(heads.map(has_profile), [true, true, false, false]);
}

#[test]
fn esri_fields_give_dates_the_name_and_the_id() {
    let set = try_open(
        r#"{"displayFieldName":"SITE","fields":[{"name":"FID","type":"esriFieldTypeOID"},
        {"name":"BUILT","type":"esriFieldTypeDate"},{"name":"SEEN","type":"esriFieldTypeDate"}],
        "features":[{"attributes":{"FID":7,"SITE":"Mill","BUILT":-86400000,"SEEN":1000000000000,"N":1000000000000},
        "geometry":{"x":1,"y":2}},{"attributes":{"FID":8},"geometry":{"x":"NaN","y":"NaN"}}]}"#,
    );
    let set = set.unwrap();
    let mill = set.get(7).unwrap();
    let values = ["BUILT", "SEEN", "N"].map(|key| mill.get(key).unwrap().to_string());
    assert_eq!(values, ["1969-12-31T00:00:00Z", "2001-09-09T01:46:40Z", "1000000000000"]);
    assert_eq!((mill.name(), set.len(), set.provenance.problem_count), ("Mill", 1, 1));
}

#[test]
fn each_of_several_documents_has_its_own_crs_and_only_the_last_can_lack_features() {
    let page = |code, x, has_more| {
        format!(
            r#"{{"spatialReference":{{"wkid":{code}}},"features":[{{"attributes":{{}},"geometry":{{"x":{x},"y":0}}}}],"exceededTransferLimit":{has_more}}}"#
        )
    };
    for separator in ["", "\n", "\u{1e}"] {
        let set = try_open(
            &[page(3857, 1_113_195, true), page(4326, 20, false).replace("4326", "4326.0")]
                .join(separator),
        )
        .unwrap();
        assert_bounds(&set, [10.0, 0.0, 20.0, 0.0]);
        assert!(set.provenance.notes.is_empty(), "{:?}", set.provenance.notes);
    }
    assert!(try_open(&page(4326, 20, true)).unwrap().provenance.notes[0].contains("more features"));
    let refusal = |text: &str| try_open(text).unwrap_err().to_string();
    assert!(refusal(&page(1, 20, false)).contains("--override-crs"));
    assert!(
        refusal(r#"{"error":{"code":499,"message":"Token Required"}}"#).ends_with("Token Required")
    );
}

#[test]
fn a_document_that_is_cut_anywhere_gives_only_whole_records_and_says_so() {
    let text = r#"{"n":3,"data":{"stops":[{"lat":1.25,"lon":2.25},{"lat":1.25,"lon":2.25}]},"lon":12.5,"m":1}"#;
    for end in 1..text.len() {
        let Ok(set) = try_open(&text[..end]) else { continue };
        assert_eq!(set.len(), text[..end].matches("2.25}").count());
        assert_bounds(&set, [2.25, 1.25, 2.25, 1.25]);
        assert!(
            set.provenance.problem_count > 0 && set.provenance.ends_in_problem,
            "{}",
            &text[..end]
        );
    }
}

#[test]
fn one_huge_feature_is_refused_with_its_limit_in_each_format() {
    const POINT: &str = r#""type":"Point","coordinates":[1,2]"#;
    let members: String =
        (0..=MAX_FEATURE_FIELDS).map(|index| format!(r#""k{index}":0,"#)).collect();
    for (members, limit) in [
        (format!(r#""a":[{}0]"#, "0,".repeat(MAX_FEATURE_VALUES)), Limit::FeatureValues),
        (format!(r#""a":[{}{{}}]"#, "{},".repeat(MAX_FEATURE_VALUES)), Limit::FeatureValues),
        (format!(r#""a":"{}""#, "x".repeat(MAX_FEATURE_TEXT_BYTES)), Limit::FeatureText),
        (members + r#""a":0"#, Limit::FeatureFields),
    ] {
        let feature = format!(r#"{{"geometry":{{{POINT}}},"properties":{{{members}}}}}"#);
        for text in [
            format!(r#"{{"features":[{feature}]}}"#),
            format!("{{{POINT}}}\n{{\"lat\":1,\"lon\":2,{members}}}"),
            format!(
                r#"{{"type":"Topology","objects":{{"a":{{{POINT},"properties":{{{members}}}}}}}}}"#
            ),
        ] {
            assert_eq!(try_open(&text).unwrap_err().to_string(), limit.to_string());
        }
    }
}

#[test]
fn a_topology_that_repeats_its_arcs_is_refused_before_it_is_built() {
    const ARC_VERTICES: usize = 10_000;
    let topology = |features: usize, vertices: usize| {
        let line = format!(
            r#"{{"type":"LineString","arcs":[{}0]}},"#,
            "0,".repeat(vertices / ARC_VERTICES)
        );
        let arc = "[1,2],".repeat(ARC_VERTICES);
        let text = format!(
            r#"{{"type":"Topology","arcs":[[{arc}]],"objects":{{"a":{{"geometries":[{}]}}}}}}"#,
            line.repeat(features)
        );
        try_open(&text).unwrap_err().to_string()
    };
    assert_eq!(topology(1, MAX_FEATURE_VERTICES), Limit::FeatureVertices.to_string());
    assert_eq!(topology(100, MAX_TOPOLOGY_VERTICES / 100), Limit::TopologyVertices.to_string());
}
