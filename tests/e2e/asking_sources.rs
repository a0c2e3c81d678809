//! `inspect`, `locate --in` and `guess-crs` say the same of a layer whether they hold it whole or
//! ask its source.

use std::fmt::Write;

use serde_json::Value;

use crate::support::assert_has;
use crate::support::command::{BINARY, Home};

const SIDE: u32 = 70;

/// Squares that overlap their neighbours, with a point in each. `id` gives a feature's id member.
fn write_fields(home: &Home, id: impl Fn(u32) -> String) {
    let mut features = Vec::new();
    for number in 0..SIDE * SIDE {
        let x = 10.0 + f64::from(number % SIDE) / 100.0;
        let y = 50.0 + f64::from(number / SIDE) / 100.0;
        let mut ring = String::new();
        for (east, north) in [(0.0, 0.0), (0.015, 0.0), (0.015, 0.015), (0.0, 0.015)] {
            write!(ring, "[{:.3},{:.3}],", x + east, y + north).unwrap();
        }
        let geometry = if number % 2 == 0 {
            format!(r#"{{"type":"Polygon","coordinates":[[{ring}[{x:.3},{y:.3}]]]}}"#)
        } else {
            format!(r#"{{"type":"Point","coordinates":[{x:.3},{y:.3}]}}"#)
        };
        let properties =
            format!(r#"{{"name":"field {number}","ref":"R{number}","yield":{number}}}"#);
        features.push(format!(
            r#"{{"type":"Feature",{}"properties":{properties},"geometry":{geometry}}}"#,
            id(number)
        ));
    }
    let features = features.join(",\n");
    home.write(
        "fields.geojson",
        format!(r#"{{"type":"FeatureCollection","features":[{features}]}}"#),
    );
}

/// Runs a command both ways, and returns what it prints.
#[track_caller]
fn same_both_ways(home: &Home, input: &str, words: &[&str]) -> String {
    let whole = home.pipe(input.as_bytes(), BINARY, words);
    let by_source = home.pipe(input.as_bytes(), BINARY, &[words, &["--memory", "1MB"]].concat());
    // The clock moves on between the two runs.
    let timeless = |text: &str| -> String {
        text.split(',').filter(|member| !member.starts_with(r#""local_time""#)).collect()
    };
    assert_eq!(
        (by_source.code, timeless(&by_source.stdout), &by_source.stderr),
        (whole.code, timeless(&whole.stdout), &whole.stderr),
        "{words:?}"
    );
    whole.stdout + &whole.stderr
}

fn inspect(home: &Home, place: &str, within: &str) -> Vec<Value> {
    let words = ["inspect", place, "fields.geojson", "--within", within, "--json"];
    let result: Value = serde_json::from_str(&same_both_ways(home, "", &words)).unwrap();
    result["layers"][0]["features"].as_array().unwrap().clone()
}

#[test]
fn inspect_lists_the_same_features_in_the_same_order() {
    let home = Home::new();
    write_fields(&home, |_| String::new());
    let names: Vec<_> =
        inspect(&home, "50.012,10.032", "300").iter().map(|found| found["name"].clone()).collect();
    // The point is 265 m away, and the place lies in both squares.
    assert_eq!(names, ["field 73", "field 2", "field 72"]);
    assert_eq!(inspect(&home, "50.3,10.3", "50000").len(), 20);
    assert!(inspect(&home, "40,10", "10").is_empty());
}

#[test]
fn a_feature_is_found_by_its_id_or_else_by_its_row_number() {
    let home = Home::new();
    write_fields(&home, |_| String::new());
    let found = inspect(&home, "id:4001", "10");
    assert_eq!(
        (found.len(), &found[0]["name"], &found[0]["id"]),
        (1, &"field 4001".into(), &"4001".into())
    );

    write_fields(&home, |number| format!(r#""id":"f{number}","#));
    assert_eq!(inspect(&home, "id:f4001", "10")[0]["properties"]["yield"], 4001);
    let locate = |place| {
        same_both_ways(
            &home,
            "",
            &["locate", place, "--in", "fields.geojson", "--format", "decimal"],
        )
    };
    assert_has(&locate("id:f71"), "50.010000, 10.010000");
    assert_has(&locate("id:71"), "no feature that has a geometry has this id");
}

#[test]
fn inspect_takes_a_name_and_lists_the_area_around_it_however_many_features_are_near() {
    let home = Home::new();
    write_fields(&home, |_| String::new());
    assert_eq!(inspect(&home, "field 4899", "10")[0]["name"], "field 4899");
    let found = inspect(&home, "50.012,10.032", "50000");
    assert_eq!([&found[18]["name"], &found[19]["name"]], ["field 2", "field 72"]);
}

#[test]
fn locate_finds_names_codes_and_the_nearest_match() {
    let home = Home::new();
    write_fields(&home, |_| String::new());
    let locate = |input, place| {
        same_both_ways(&home, input, &["locate", place, "--in", "fields.geojson", "--json"])
    };
    for place in ["field 4899", "r4899", "field near 50.69,10.695"] {
        assert_has(&locate("", place), r#""name":"field 4899""#);
    }
    assert_has(&locate("", "field 48"), r#""name":"field 48""#);
    let list = locate("field 7\nid:9\nR4000\n", "-");
    for name in ["field 7", "field 9", "field 4000"] {
        assert_has(&list, &format!(r#""name":"{name}""#));
    }
}

#[test]
fn a_column_called_id_is_not_silently_passed_over() {
    let home = Home::new();
    home.write("stops.csv", "id,name,lat,lon\n1,First,50,10\n0,Second,51,10\n");
    let outcome = home.run("locate id:1 --in stops.csv");
    assert_has(&outcome.stderr, "so 1 is a row number");
    assert_has(&outcome.ok(), "Second");
}

#[test]
fn guess_crs_takes_the_middle_of_the_features_and_not_of_their_extent() {
    let home = Home::new();
    let mut table = String::from("name,x,y\nstray,0,0\n");
    for number in 0..20_000 {
        writeln!(table, "tree {number},{},{}", 530_000 + number % 200, 180_000 + number / 200)
            .unwrap();
    }
    home.write("trees.csv", table);
    let listing = same_both_ways(&home, "", &["guess-crs", "trees.csv", "--near", "London"]);
    assert_has(&listing, "--override-crs EPSG:27700");
}
