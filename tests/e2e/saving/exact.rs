//! The digits, members and characters that `ogrinfo` does not show, and what the notice says.

use serde_json::{Value, json};

use super::Saver;
use crate::support::assert_has;
use crate::support::command::Home;

fn collection(features: &[&str]) -> String {
    format!(
        "{{\"type\":\"FeatureCollection\",\"source\":{{\"by\":[\"me\"]}},\"features\":[\n{}\n]}}\n",
        features.join(",\n")
    )
}

fn features_in(text: &str) -> Vec<Value> {
    serde_json::from_str::<Value>(text).unwrap()["features"].as_array().unwrap().clone()
}

#[test]
fn geojson_is_saved_byte_for_byte_and_none_of_its_control_characters_is_shown() {
    let text = collection(&[
        r#"{"type":"Feature","id":"a\u001b[7m","properties":{"name":"x\u001b]0;title\u0007\r\n\u009b","k\u001b[5m":1,"huge":123456789012345678901234567890,"n":{"pi":3.14159265358979323846}},"geometry":{"type":"Point","coordinates":[359.123456789,0.30000000000000004]}}"#,
        r#"{"type":"Feature","id":1.5,"tippecanoe":{"minzoom":4},"properties":{"name":null},"geometry":null}"#,
        r#"{"type":"Feature","id":18446744073709551615,"properties":{},"geometry":{"type":"LineString","coordinates":[[1,2]]}}"#,
        r#"{"type":"Feature","properties":{"whole":2.0},"geometry":{"type":"Point","coordinates":[]}}"#,
        r#"{"type":"Feature","properties":{"whole":3.0},"geometry":{"type":"LineString","coordinates":[[1,2,3],[4,5]]}}"#,
    ]);
    let home = Home::new();
    home.write("in.geojson", &text);
    let saver = Saver::open(&home, "in.geojson");
    assert_eq!(saver.saved("out.geojson"), text);
    assert_has(&saver.save("out.csv"), "1 row: missing heights saved as 0");
    assert_has(&saver.read("out.csv"), "\"x\x1b]0;title\x07\r\n\u{9b}\"");
    let output = saver.session.output();
    assert!(
        !output.contains("\x1b]0;title")
            && !output.contains("k\x1b[5m")
            && !output.contains('\u{9b}')
    );
}

#[test]
fn the_notice_names_what_could_not_be_kept() {
    let home = Home::new();
    home.write(
        "in.csv",
        "name,name,WKT\n=1+1,b,\"CIRCULARSTRING (0 0,1 1,2 0)\"\nc,d,POINT M (1 2 3)\ne,f,POINT (1 200)\n",
    );
    let saver = Saver::open(&home, "in.csv");
    let notice = saver.save("out.geojson");
    for remark in [
        "saved 3 rows",
        "1 row: curves saved as short edges",
        "1 row: M values left out; CSV keeps them",
        "1 row: unreadable parts left out",
        "columns renamed to name_2",
    ] {
        assert_has(&notice, remark);
    }
    let unread = &features_in(&saver.read("out.geojson"))[2];
    assert_eq!(unread["properties"], json!({"name": "e", "name_2": "f", "WKT": "POINT (1 200)"}));
    home.write("out.prj", "");
    let notice = saver.save("out.csv");
    assert_has(&notice, "1 row: ' put before a spreadsheet formula");
    assert_has(&notice, "the .prj file beside it may no longer fit");
    assert!(!notice.contains("M values"));

    home.write(
        "broken.json",
        "{\"lat\":1,\"lon\":2,\"x\":NaN}\n{\"lat\":\n{\"lat\":3,\"lon\":4}\n",
    );
    let notice = Saver::open(&home, "broken.json").save("mended.geojson");
    assert_has(&notice, "1 record: unreadable, and left out");
    assert_has(&notice, "1 row: NaN or infinity saved as null");
}

#[test]
fn a_column_called_lat_does_not_take_the_place_of_the_position() {
    let home = Home::new();
    for (number, (table, options, expected)) in [
        ("name,lat,WKT\na,5,POINT (1 2)\n", "", "name,lat,WKT\na,5,POINT (1 2)\n"),
        (
            "lat,lon,y2,x2\n5,6,2,1\n",
            "--lat-column y2 --lon-column x2",
            "lat,lon,y2,x2,WKT\n5,6,2,1,POINT (1 2)\n",
        ),
        ("name;lat;lon\na;2,0;1,0\nb;;\n", "", "name,lat,lon\na,2.0,1.0\nb,,\n"),
    ]
    .into_iter()
    .enumerate()
    {
        home.write("in.csv", table);
        let name = format!("out-{number}.csv");
        assert_eq!(Saver::open(&home, &format!("in.csv {options}")).saved(&name), expected);
        let bounds = &home.run(&format!("info {name} --json")).json()["layers"][0]["bounds"];
        assert_eq!(*bounds, json!([1.0, 2.0, 1.0, 2.0]), "{name}");
    }
}

#[test]
fn rows_without_a_position_follow_the_filter_and_come_last_when_sorted() {
    let home = Home::new();
    home.write("in.csv", "n,lat,lon\n4,,\n3,1,1\n1,,\n2,2,2\n9,3,3\n8,,\n");
    let saver = Saver::open(&home, "in.csv --where n<5");
    assert_eq!(saver.saved("a.csv"), "n,lat,lon\n4,,\n3,1,1\n1,,\n2,2,2\n");
    saver.session.send("s");
    assert_eq!(saver.saved("b.csv"), "n,lat,lon\n2,2,2\n3,1,1\n4,,\n1,,\n");
    saver.session.send("V");
    assert!(!saver.saved("c.csv").contains(",,"));
}

#[test]
fn a_projected_area_across_the_date_line_is_cut_there_with_its_hole() {
    let home = Home::new();
    // In UTM zone 60, 180° is at about x = 833,979 on the equator.
    let area = "POLYGON ((833900 10,834100 10,834100 90,833900 90,833900 10),(834050 30,834050 50,834070 50,834050 30))";
    home.write("in.csv", format!("name,WKT\nreef,\"SRID=32660;{area}\"\n"));
    let saver = Saver::open(&home, "in.csv");
    let notice = saver.save("out.geojson");
    assert_has(&notice, "converted from EPSG:32660 to degrees");
    assert_has(&notice, "1 row: cut at the date line");
    let geometry = features_in(&saver.read("out.geojson"))[0]["geometry"].take();
    let mut areas: Vec<Vec<Vec<[f64; 2]>>> =
        serde_json::from_value(geometry["coordinates"].clone()).unwrap();
    areas.sort_by_key(Vec::len);
    let [west, east] = &areas[..] else { panic!("{geometry}") };
    assert_eq!([west.len(), east.len()], [1, 2]);
    assert!(west.concat().iter().all(|[lon, _]| (179.99..=180.0).contains(lon)), "{geometry}");
    assert!(east.concat().iter().all(|[lon, _]| (-180.0..-179.99).contains(lon)), "{geometry}");
}

#[test]
fn a_track_keeps_its_times_and_says_that_it_loses_its_readings() {
    let home = Home::new();
    let point = |lat, time, more| {
        format!(r#"<trkpt lat="{lat}" lon="8"><time>{time}</time>{more}</trkpt>"#)
    };
    let times = ["2024-05-01T10:00:00Z", "2024-05-01T10:00:01.5+02:00"];
    let points = point(47, times[0], "") + &point(48, times[1], "<hdop>2</hdop>");
    home.write(
        "in.gpx",
        format!("<gpx><trk><name>Walk</name><trkseg>{points}</trkseg></trk></gpx>"),
    );
    let saver = Saver::open(&home, "in.gpx");
    assert_has(&saver.save("out.geojson"), "1 row: readings along tracks left out");
    assert_eq!(features_in(&saver.read("out.geojson"))[0]["properties"]["times"], json!([times]));
}

/// GDAL reads none of these formats, so the saved files are compared with what mapglass says of them.
#[test]
fn a_ride_a_log_and_a_photo_read_the_same_after_saving() {
    let home = Home::new();
    for file in ["ride.tcx", "log.nmea", "photo.jpg"] {
        let path = format!("{}/tests/data/files/{file}", env!("CARGO_MANIFEST_DIR"));
        home.write(file, std::fs::read(path).unwrap());
        let layer_of =
            |name: &str| home.run(&format!("info {name} --json")).json()["layers"][0].take();
        let before = layer_of(file);
        let saver = Saver::open(&home, file);
        for name in [format!("{file}.geojson"), format!("{file}.csv")] {
            saver.save(&name);
            let after = layer_of(&name);
            for key in ["features", "vertices", "bounds"] {
                assert!(!before[key].is_null() && before[key] == after[key], "{name}: {key}");
            }
        }
    }
}

#[test]
fn saving_over_a_layers_own_file_asks_first_and_keeps_every_row() {
    let home = Home::new();
    let row = |n: usize| {
        if n.is_multiple_of(3) {
            format!("{n},,\n")
        } else {
            format!("{n},{},{}\n", n % 80, n % 170)
        }
    };
    let text = "n,lat,lon\n".to_owned() + &(0..20_000).map(row).collect::<String>();
    for options in ["", "--memory 1MB"] {
        home.write("own.csv", &text);
        let saver = Saver::open(&home, &format!("own.csv {options}"));
        saver.session.send("Sown.csv\r");
        saver.session.wait_for("That file exists");
        saver.session.send("\x1b[B\r");
        saver.session.wait_for("saved 20,000 rows in own.csv");
        assert!(saver.read("own.csv") == text, "{options}");
    }
}
