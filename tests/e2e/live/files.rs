//! Files that change on disk while the explorer shows them. A complete file is reloaded, and an
//! incomplete or missing one leaves the last good version on the map.

use std::fs;

use crate::support::command::Home;
use crate::support::session::{Session, place_of};

const SIZE: [u16; 2] = [160, 40];

/// GeoJSON with a point for each ship, which is given as its name, longitude and speed.
fn collection(ships: &[(&str, i32, i32)]) -> String {
    let feature = |(name, lon, speed): &(&str, i32, i32)| {
        format!(
            r#"{{"type":"Feature","properties":{{"name":"{name}","speed":{speed}}},"geometry":{{"type":"Point","coordinates":[{lon},-44]}}}}"#
        )
    };
    let features = ships.iter().map(feature).collect::<Vec<_>>().join(",\n");
    format!("{{\"type\":\"FeatureCollection\",\"features\":[\n{features}\n]}}\n")
}

#[test]
fn the_view_and_the_style_stay_and_a_half_written_file_leaves_the_last_picture() {
    let home = Home::new();
    let path = home.write("ships.geojson", collection(&[("Aroha", -140, 9), ("Moana", -120, 7)]));
    let session = Session::explore(
        &home,
        SIZE,
        "--source builtin --color-by speed --where speed>5 ships.geojson",
    );
    let before = place_of(&session.wait_for_all(&["Aroha", "Moana", "■ 9"]), "Aroha");

    let next =
        collection(&[("Aroha", -140, 9), ("Kahu", -130, 8), ("Tui", -125, 1), ("Far", 0, 6)]);
    fs::write(&path, &next[..next.len() - 30]).unwrap();
    let screen = session.wait_for("ships.geojson: shown as it was: it seems half-written");
    assert!(screen.contents().contains("Moana") && !screen.contents().contains("Kahu"));
    fs::remove_file(&path).unwrap();
    session.wait_for_all(&["shown as it was: no such file", "Moana"]);

    fs::write(&path, &next).unwrap();
    let screen = session.wait_until("the new ships", |screen| {
        let text = screen.contents();
        text.contains("Kahu") && text.contains("■ 8") && !text.contains("Moana")
    });
    assert_eq!(place_of(&screen, "Aroha"), before);
    assert!(!screen.contents().contains("Tui") && !screen.contents().contains("as it was"));
}

#[test]
fn a_table_that_is_cut_off_within_a_number_is_not_reloaded() {
    let home = Home::new();
    let rows = "name,lat,lon\nAroha,-44,-140\nKahu,-44,-130\nMoana,-44,-120\n";
    let path = home.write("ships.csv", rows);
    let session = Session::explore(&home, SIZE, "--source builtin ships.csv");
    session.wait_for("Moana");
    // This ends in the middle of Kahu's longitude, so the rest would still parse as a position.
    fs::write(&path, &rows[..39]).unwrap();
    session.wait_for_all(&["half-written", "Moana"]);
    fs::write(&path, format!("{rows}Tui,-45,-125")).unwrap();
    session.wait_for("Tui");
}

#[test]
#[ignore = "needs GDAL"]
fn every_format_is_read_again_and_none_when_it_is_cut_short() {
    let ships = |last: &str| {
        let middle = (0..300).map(|_| ("", -130, 1));
        let all: Vec<_> =
            [("Aroha", -140, 1)].into_iter().chain(middle).chain([(last, -120, 1)]).collect();
        collection(&all)
    };
    std::thread::scope(|scope| {
        for name in ["a.shp", "a.gpkg", "a.fgb", "a.kml", "a.gpx", "a.geojsonl"] {
            scope.spawn(move || {
                let home = Home::new();
                let write = |last: &str| {
                    home.write("a.geojson", ships(last));
                    _ = fs::remove_file(home.path(name));
                    home.pipe(b"", "ogr2ogr", &["-select", "name", name, "a.geojson"]).ok();
                };
                write("Moana");
                let session = Session::explore(&home, SIZE, &format!("--source builtin {name}"));
                session.wait_for("Moana");
                let bytes = fs::read(home.path(name)).unwrap();
                fs::write(home.path(name), &bytes[..bytes.len() * 3 / 4]).unwrap();
                session.wait_for_all(&["shown as it was", "Moana"]);
                write("Kahu");
                session.wait_for("Kahu");
            });
        }
    });
}

#[test]
#[ignore = "needs GDAL"]
fn a_raster_keeps_its_range() {
    let home = Home::new();
    let write = |value: u32| {
        let words =
            format!("-outsize 600 600 -burn {value} -a_srs EPSG:4326 -a_ullr 10 50 12 48 a.tif");
        home.run_program("gdal_create", &words).ok();
    };
    write(11);
    let session = Session::explore(&home, SIZE, "--source builtin --range 5,77 a.tif");
    session.wait_for_row("value", "11");
    let bytes = fs::read(home.path("a.tif")).unwrap();
    fs::write(home.path("a.tif"), &bytes[..bytes.len() / 3]).unwrap();
    session.wait_for("shown as it was");
    write(22);
    assert!(session.wait_for_row("value", "22").contents().contains("5             77"));
}
