//! Each kind of fault, with its id and its position.

use super::{faults_of, layer_of};
use crate::support::command::Home;
use crate::support::session::Session;
use crate::support::tiff::geotiff;
use crate::support::{assert_has, assert_near};

const PLOTS: &str = r#"{"type":"FeatureCollection","features":[
{"type":"Feature","properties":{"n":0},"geometry":null},
{"type":"Feature","properties":{"n":1},"geometry":{"type":"Polygon","coordinates":[[[10,50],[11,51],[11,50],[10,51],[10,50]]]}},
{"type":"Feature","id":"open","properties":{"n":2},"geometry":{"type":"Polygon","coordinates":[[[10,50],[11,50],[11,51]]]}},
{"type":"Feature","properties":{"n":3},"geometry":{"type":"Polygon","coordinates":[[[10,50],[12,50],[12,51],[10,50]],[]]}},
{"type":"Feature","id":70,"properties":{"n":4},"geometry":{"type":"Point","coordinates":[10.5,50.25]}},
{"type":"Feature","id":70,"properties":{"n":5},"geometry":{"type":"Point","coordinates":[10.5,50.75]}},
{"type":"Feature","properties":{"n":6},"geometry":{"type":"Point","coordinates":[10.5,50.25]}},
{"type":"Feature","properties":{"n":7},"geometry":{"type":"Point","coordinates":[0,0]}},
{"type":"Feature","id":"north","properties":{"n":8},"geometry":{"type":"Point","coordinates":[10,195]}},
{"type":"Feature","properties":{"n":9},"geometry":{"type":"LineString","coordinates":[[10,50]]}}
]}"#;

#[test]
fn each_fault_has_its_id_kind_and_position() {
    let home = Home::new();
    home.write("plots.geojson", PLOTS);
    let expected = [
        "0 missing-geometry null null",
        "1 self-intersection 50.5 10.5",
        "open unclosed-ring 51.0 11.0",
        "3 empty-ring 50.0 10.0",
        "70 duplicate-id 50.75 10.5",
        "6 duplicate-geometry 50.25 10.5",
        "7 null-island 0.0 0.0",
        "north invalid-coordinate null null",
        "9 too-few-points 50.0 10.0",
    ];
    assert_eq!(faults_of(&home, &["plots.geojson"]), expected);
    // The feature that row 6 repeats does not pass the filter.
    let filtered = faults_of(&home, &["plots.geojson", "--where", "n in (1, 6)"]);
    assert_eq!(filtered, [expected[1]]);
}

#[test]
fn the_exit_code_tells_sound_from_faulty_and_unreadable() {
    let home = Home::new();
    home.write("plots.geojson", PLOTS);
    home.write("sound.csv", "lat,lon\n50,10\n51,11\n");
    home.write("heights.tif", geotiff([2, 2], Some([10.0, 50.0]), 0.1, |_, _| 1));
    assert_has(&home.run("info --check sound.csv").ok(), "faults    none");
    assert_eq!(home.run("info plots.geojson").code, 0);
    assert_eq!(home.run("info --check plots.geojson sound.csv").code, 1);
    assert_eq!(home.run("info --check absent.csv plots.geojson").code, 2);
    home.run("info --check heights.tif").assert_refused("--check is for files of features");
}

#[test]
fn a_file_without_one_good_record_still_gets_its_faults() {
    let home = Home::new();
    home.write("void.geojson", r#"{"type":"Feature","id":4,"properties":{},"geometry":null}"#);
    assert_eq!(faults_of(&home, &["void.geojson"]), ["4 missing-geometry null null"]);
}

#[test]
fn the_rows_of_a_table_keep_their_numbers_after_a_bad_one() {
    let home = Home::new();
    let town: String = (0..30).map(|step| format!("shop,48.{step:02}5,2.35\n")).collect();
    let strays = "none,,\nword,here,2.3\nswapped,2.35,48.85\nzero,0,0\nagain,0,0\n";
    home.write("shops.csv", format!("name,lat,lon\n{town}{strays}"));
    let expected = [
        "30 missing-geometry null null",
        "31 unreadable null null",
        "32 outlier 2.35 48.85",
        "33 null-island 0.0 0.0",
        "34 null-island 0.0 0.0",
    ];
    assert_eq!(faults_of(&home, &["shops.csv"]), expected);
}

#[test]
fn only_a_collection_may_hold_polygons_that_overlap() {
    let home = Home::new();
    let [one, other] = ["((1 1,5 1,1 5,1 1))", "((2 2,3 2,2 3,2 2))"];
    let collection = format!("GEOMETRYCOLLECTION(POLYGON{one},POLYGON{other},POINT(9 9))");
    home.write("shapes.wkt", format!("{collection}\nMULTIPOLYGON({one},{other})\n"));
    assert_eq!(faults_of(&home, &["shapes.wkt"]), ["1 nested-shells 2.0 2.0"]);
}

#[test]
fn a_ring_is_a_duplicate_from_any_corner_but_a_line_only_in_its_direction() {
    let home = Home::new();
    let rings = "POLYGON((1 1,3 1,3 3,1 1))\nPOLYGON((3 3,3 1,1 1,3 3))\n";
    home.write("shapes.wkt", format!("{rings}LINESTRING(1 1,3 3)\nLINESTRING(3 3,1 1)\n"));
    let layer = layer_of(&home, &["--check", "shapes.wkt"]);
    assert_eq!(layer["fault_count"], 1);
    assert_eq!(layer["faults"][0]["detail"], "the same as feature 0");
}

/// The hole touches the shell's long edge, which is straight only in the file's own plane.
#[test]
fn validity_is_judged_in_the_coordinates_of_the_file() {
    let home = Home::new();
    let touching = "POLYGON((0 1e6,2e6 1e6,0 3e6,0 1e6),(1e6 2e6,5e5 15e5,1e5 2e6,1e6 2e6))";
    let crossing = "POLYGON((0 1e6,2e6 3e6,2e6 1e6,0 3e6,0 1e6))";
    home.write("shapes.wkt", format!("SRID=3857;{touching}\nSRID=3857;{crossing}\n"));
    let layer = layer_of(&home, &["--check", "shapes.wkt"]);
    assert_eq!(layer["fault_count"], 1);
    // PROJ puts 1e6, 2e6 here.
    assert_near(layer["faults"][0]["lat"].as_f64().unwrap(), 17.678_914_238, 1e-8);
    assert_near(layer["faults"][0]["lon"].as_f64().unwrap(), 8.983_152_841, 1e-8);
}

#[test]
fn placemarks_and_waypoints_are_checked_too() {
    let home = Home::new();
    let ring = "<LinearRing><coordinates>1,1 3,3 3,1 1,3</coordinates></LinearRing>";
    let polygon = format!("<Polygon><outerBoundaryIs>{ring}</outerBoundaryIs></Polygon>");
    home.write("a.kml", format!("<kml><Placemark id='a'/><Placemark>{polygon}</Placemark></kml>"));
    let expected =
        ["a missing-geometry null null", "1 self-intersection 2.0 2.0", "1 unclosed-ring 3.0 1.0"];
    assert_eq!(faults_of(&home, &["a.kml"]), expected);

    home.write("a.gpx", "<gpx><wpt lat='91' lon='1'/><wpt lat='0' lon='0'/><trk/></gpx>");
    let expected =
        ["0 invalid-coordinate null null", "1 null-island 0.0 0.0", "2 missing-geometry null null"];
    assert_eq!(faults_of(&home, &["a.gpx"]), expected);
}

#[test]
fn a_flood_of_one_kind_is_counted_in_full_and_hides_no_other() {
    let home = Home::new();
    home.write("same.csv", format!("lat,lon\n{}50,10\n50,10\n", "0,0\n".repeat(10_050)));
    let layer = layer_of(&home, &["--check", "same.csv"]);
    assert_eq!(layer["fault_counts"]["null-island"], 10_050);
    assert_eq!(layer["faults"].as_array().unwrap().len(), 10_001);
    assert_eq!(layer["faults"][10_000]["kind"], "duplicate-geometry");
    assert_has(&home.run("info --check same.csv").stdout, "and 10,040 more; --json lists 10,001");
}

#[test]
fn a_key_steps_through_the_faults_in_the_explorer() {
    let home = Home::new();
    home.write("plots.geojson", PLOTS);
    let session = Session::explore(&home, [80, 24], "plots.geojson");
    session.wait_for("plots.geojson");
    session.send("!");
    session.wait_for("fault 1 of 9: missing geometry in feature 0");
    session.send("!");
    session.wait_for_all(&["fault 2 of 9: self-intersection in feature 1", "50.50", "10.50"]);
    session.send("~~");
    session.wait_for("fault 9 of 9: too few points in feature 9");
}
