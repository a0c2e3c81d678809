//! `mapglass pins`, which lists and exports the pins.

use serde_json::json;

use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::session::Session;

const PINS: &str = ".local/share/mapglass/pins.geojson";
const AWKWARD_NAME: &str = "<Café> & \"東京\", ]]>";
const EXTENSIONS: [&str; 4] = ["geojson", "csv", "gpx", "kml"];

fn home_with_pins() -> Home {
    let pin = |name: &str, lon: f64, lat: f64| {
        let point = json!({ "type": "Point", "coordinates": [lon, lat] });
        json!({ "type": "Feature", "properties": { "name": name }, "geometry": point })
    };
    let features = [
        pin("pins\u{1b}", -104.985, 39.739),
        pin(AWKWARD_NAME, 151.2153, -33.8568),
        pin("", 1.0, 2.0),
    ];
    let home = Home::new();
    home.write(PINS, json!({ "type": "FeatureCollection", "features": features }).to_string());
    home
}

#[test]
fn pins_are_listed_as_text_and_as_json() {
    let home = home_with_pins();
    let listing = home.run("pins").ok();
    let first_row: Vec<_> = listing.lines().next().unwrap().split_whitespace().collect();
    assert_eq!(first_row, ["pins", "39.739000,", "-104.985000"]);
    let second = &home.run("pins --json").json()["pins"][1];
    assert_eq!(second["name"], AWKWARD_NAME);
    assert_eq!([&second["lat"], &second["lon"]], [-33.8568, 151.2153]);
}

#[test]
fn every_export_opens_again_with_its_names() {
    let home = home_with_pins();
    for extension in EXTENSIONS {
        let file = format!("out.{extension}");
        assert_eq!(home.run(&format!("pins -o {file}")).ok(), "");
        let printed = home.run(&format!("pins --format {extension}")).ok();
        assert_eq!(std::fs::read_to_string(home.path(&file)).unwrap(), printed);
        let found = home.run(&format!("inspect -33.8568,151.2153 {file}")).ok();
        assert_has(&found, "& \"東京\",");
    }
}

#[test]
#[ignore = "needs GDAL's ogrinfo"]
fn gdal_reads_every_export() {
    let home = home_with_pins();
    for extension in EXTENSIONS {
        home.run(&format!("pins -o out.{extension}")).ok();
        let columns = "-oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat";
        let report = home.run_program("ogrinfo", &format!("-al {columns} out.{extension}")).ok();
        for expected in ["Feature Count: 3", AWKWARD_NAME, "POINT (151.2153 -33.8568)"] {
            assert_has(&report, expected);
        }
    }
}

#[test]
fn no_pins_give_empty_exports_and_a_note() {
    let home = Home::new();
    let outcome = home.run("pins");
    assert_has(&outcome.stderr, "no pins");
    assert_eq!(outcome.ok(), "");
    assert_eq!(home.run("pins --json").json(), json!({ "pins": [] }));
    assert_eq!(home.run("pins --format csv").ok(), "name,lat,lon\n");
    assert_eq!(home.run("pins --format geojson").json()["features"], json!([]));
}

#[test]
fn an_unknown_extension_the_pin_file_itself_and_a_broken_file_are_refused() {
    let home = home_with_pins();
    home.run("pins -o pins.shp").assert_refused(".gpx");
    home.run(&format!("pins --format csv -o {PINS}")).assert_refused("kept in this file");
    home.write(PINS, "{ half a file");
    home.run("pins").assert_refused("pins.geojson");
}

#[test]
fn a_pin_with_the_name_of_a_command_can_be_explored() {
    let home = home_with_pins();
    for arguments in ["-- pins", "Pins"] {
        Session::explore(&home, [80, 24], arguments).wait_for("39.739");
    }
}
