//! Saving a drawing as GeoJSON, and editing such a file later.

use serde_json::json;

use super::{DOWN, SIZE, VIEW, coordinates, read, save_as, start, type_vertices};
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::session::Session;

#[test]
#[ignore = "needs GDAL"]
fn shapes_across_the_date_line_are_cut_and_wound_as_rfc_7946_asks() {
    let home = Home::new();
    let session = start(&home, "--source builtin --zoom 4 0,180");
    session.send("3");
    type_vertices(&session, &["-1.0,178.0", "1.0,178.0", "1.0,-179.0", "-1.0,-179.0"]);
    session.send("2");
    type_vertices(&session, &["2.0,179.0", "4.0,-179.0"]);
    session.send("3");
    type_vertices(&session, &["5.0,170.0", "6.0,170.0", "6.0,172.0"]);
    let features = save_as(&session, &home, "a");
    assert_eq!(*coordinates(&features[1]), json!([[[179, 2], [180, 3]], [[-180, 3], [-179, 4]]]));
    let query = "SELECT ST_Area(geometry) || ' ' || ST_IsValid(geometry) || ST_IsPolygonCCW(geometry) \
                 || ST_NumGeometries(geometry) AS facts FROM a";
    let arguments = ["-q", "a.geojson", "-dialect", "sqlite", "-sql", query];
    let listing = home.pipe(b"", "ogrinfo", &arguments).ok();
    assert_has(&listing, "= 6.0 112");
    assert_has(&listing, "= 1.0 111");
}

#[test]
fn a_file_is_replaced_only_after_a_question() {
    let home = Home::new();
    home.write("a.geojson", "old");
    let text = || std::fs::read_to_string(home.path("a.geojson")).unwrap();
    let session = start(&home, VIEW);
    session.send("\rSa\r");
    session.wait_for("That file exists");
    session.send("\r");
    session.wait_for("Nothing was saved");
    assert_eq!(text(), "old");
    session.send("Sa\r");
    session.wait_for("That file exists");
    session.send(&format!("{DOWN}\r"));
    session.wait_for("saved 1 shape in a.geojson");

    home.write("a.geojson", "changed by another program");
    session.send("nWell\rS");
    session.wait_for("replace a.geojson");
    session.send("\r");
    session.wait_for("may have changed");
    assert_eq!(text(), "changed by another program");
}

#[test]
fn editing_a_file_keeps_all_that_was_not_edited() {
    let home = Home::new();
    let mut expected = json!({"type": "FeatureCollection", "survey": {"year": 2024}, "features": [
        {"type": "Feature", "id": 7, "properties": {"Name": "Path", "tags": {"a": [1, null]}, "note": "x\ny"},
         "geometry": {"type": "MultiLineString", "coordinates": [[[8.1, 47.1, 400], [8.2, 47.2, 410.5]]]}},
        {"type": "Feature", "id": "none", "properties": {"Name": "Lost", "n": 1}, "geometry": null},
        {"type": "Feature", "properties": {"Name": "Well", "n": 2},
         "geometry": {"type": "Point", "coordinates": [8.3, 47.3]}},
    ]});
    home.write("a.geojson", expected.to_string());
    let session = Session::explore_files(&home, SIZE, "--source builtin a.geojson");
    session.send("D");
    session.click_on("edit a");
    session.wait_for("[4 edit]");
    session.send(".t47.0,8.05\rn\x15Road\rS\r");
    session.wait_for("saved 3 shapes in a.geojson");
    expected["features"][0]["properties"]["Name"] = "Road".into();
    expected["features"][0]["geometry"]["coordinates"][0][0] = json!([8.05, 47, 400]);
    assert_eq!(read(&home, "a.geojson"), expected);
}

#[test]
fn a_saved_drawing_stays_on_the_map_and_can_be_taken_up_again() {
    let home = Home::new();
    let session = start(&home, VIEW);
    session.send("\r");
    save_as(&session, &home, "a");
    session.send("N");
    session.click_on("start a new drawing");
    session.wait_for_all(&["0 shapes", "● a.geojson"]);
    session.send("N");
    session.click_on("edit a.geojson");
    session.wait_for_all(&["[4 edit]", "1 shape"]);
}
