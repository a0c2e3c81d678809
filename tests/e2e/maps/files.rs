//! Saving and opening map files.

use std::fs;

use serde_json::json;

use super::{home_with_data, read, render};
use crate::support::session::Session;
use crate::support::{assert_has, eventually};

const MAP: &str = "data/dem.tif data/districts.geojson data/towns.csv --crs EPSG:25832 --bearing 20 \
    --title Franconia --for dem --hillshade --for districts --outline=black --opacity 0.5 \
    --for towns --color-by pop --classify natural --classes 4 --where pop>100";

#[test]
fn a_map_is_readable_and_opens_after_its_folder_has_moved() {
    let home = home_with_data();
    let first = render(&home, &format!("{MAP} --save-map data/trip.mapglass"));
    let text = read(&home, "data/trip.mapglass");
    assert_has(&text, "\nversion = 1\n");
    assert_has(
        &text,
        "[[layers]]\npath = \"towns.csv\"\nwhere = \"pop>100\"\ncolor_by = \"pop\"\nclassify = \"natural\"\nclasses = 4\n",
    );
    fs::rename(home.path("data"), home.path("moved")).unwrap();
    home.write(
        ".config/mapglass/config.toml",
        "crs = 'utm'\nlabels = 'off'\ndetail = 'fine'\nterrain = 'moved/dem.tif'",
    );
    let home = home.with("MAPGLASS_SOURCE", "tiles");
    assert_eq!(home.run("render moved/trip.mapglass --save-map moved/trip.mapglass").ok(), first);
    assert_eq!(read(&home, "moved/trip.mapglass"), text);
}

#[test]
fn flags_and_a_place_overrule_the_map() {
    let home = home_with_data();
    home.run(&format!("{MAP} --save-map m.mapglass")).ok();
    assert_has(&render(&home, "m.mapglass --title Other --for towns --color-by kind"), "mill");
    assert_has(&render(&home, "m.mapglass Hamburg --zoom 6"), "Bremen");
    assert_has(&render(&home, "m.mapglass data/grid.csv --from EPSG:32632"), "Mast");
    home.run("render m.mapglass --from EPSG:32632").assert_refused("put --for");
}

#[test]
fn a_place_keeps_its_name_and_its_outline() {
    let home = home_with_data();
    for place in ["Austria", "Bamberg", "49.5,10.5"] {
        let first = render(&home, &format!("{place} --save-map m.mapglass"));
        assert_eq!(home.run("render m.mapglass").ok(), first, "{place}");
    }
}

#[test]
fn a_missing_layer_is_named_and_survives_saving() {
    let home = home_with_data();
    let whole = render(&home, &format!("{MAP} --source tiles --save-map m.mapglass"));
    let text = read(&home, "m.mapglass");
    for name in ["data/districts.geojson", "tiles"] {
        fs::rename(home.path(name), home.path("away")).unwrap();
        let outcome = home.run("render m.mapglass --save-map m.mapglass");
        assert_has(
            &outcome.stderr,
            &format!("{}: this layer of the map is missing", name.trim_start_matches("data/")),
        );
        assert!(outcome.code == 0 && outcome.stdout.contains('≤'), "{outcome:?}");
        assert_eq!(read(&home, "m.mapglass"), text);

        let session = Session::explore(&home, [100, 30], "m.mapglass");
        session.wait_for("is missing");
        session.send("Mcopy\r");
        session.wait_for("Saved copy.mapglass");
        let layers = |text: &str| text[text.find("[[layers]]").unwrap()..].to_owned();
        assert_eq!(layers(&read(&home, "copy.mapglass")), layers(&text));
        fs::remove_file(home.path("copy.mapglass")).unwrap();
        fs::rename(home.path("away"), home.path(name)).unwrap();
    }
    assert_eq!(home.run("render m.mapglass").ok(), whole);
}

#[test]
fn what_cannot_be_obeyed_is_reported_and_kept() {
    let home = home_with_data();
    let text = "\u{feff}version = 1\r\ncolour = 3\r\ncrs = 'EPSG:1'\r\ntheme = 'gone.toml'\r\n\
        [[layers]]\r\npath = 'data/towns.csv'\r\ncolor_by = 'gone'\r\nglow = true\r\n\
        [[layers]]\r\npath = 'data/dem.tif'\r\nramp = 'rainbow'\r\n\
        [[layers]]\r\nsource = 'theirs'\r\n[[layers]]\r\npath = 'm.mapglass'\r\n";
    home.write("m.mapglass", text);
    let outcome = home.run("render m.mapglass --save-map n.mapglass");
    assert_has(&outcome.stdout, "T3");
    for note in [
        "`colour` is",
        "`crs` is",
        "`theme` is",
        "`glow` is",
        "no field is called gone",
        "`ramp` is ignored: the ramps are",
        "no source has this name",
        "layer of another",
    ] {
        assert_has(&outcome.stderr, note);
    }
    for line in ["color_by = \"gone\"", "glow = true", "dem.tif", "source = \"theirs\""] {
        assert_has(&read(&home, "n.mapglass"), line);
    }
    for (text, cause) in [
        ("version = 2", "upgrade mapglass"),
        ("zoom = 3", "not a map file"),
        ("version = 1\nzoom = ", "line 2"),
        ("version = 1\n[[layers]]", "layer 1 has no path"),
    ] {
        home.write("bad.mapglass", text);
        home.run("render bad.mapglass").assert_refused(cause);
        home.run("render --save-map bad.mapglass").assert_refused("is not replaced");
    }
}

#[test]
fn only_a_map_file_is_replaced_without_asking() {
    let home = home_with_data();
    let towns = read(&home, "data/towns.csv");
    home.run("render --save-map data/towns.csv").assert_refused("is not a map file");
    assert_eq!(read(&home, "data/towns.csv"), towns);
    home.run("data/towns.csv --save-map other.toml").ok();
    assert_has(&render(&home, "other.toml"), "T3");

    home.write("taken.mapglass", "mine");
    let session = Session::explore(&home, [80, 24], "data/towns.csv");
    session.send("Mtaken\r");
    session.wait_for("That file exists");
    session.send("\r");
    session.wait_for("Nothing was saved");
    assert_eq!(read(&home, "taken.mapglass"), "mine");
}

#[test]
fn the_explorer_saves_again_when_its_terminal_hangs_up() {
    let home = home_with_data();
    let mut session = Session::explore(&home, [80, 24], "data/towns.csv --save-map m.mapglass");
    session.wait_for("Saved m.mapglass");
    assert!(!read(&home, "m.mapglass").contains("color_by"));
    session.send("obkind\r");
    session.wait_for("mill");
    session.signal("HUP");
    session.exit_code();
    eventually("the style", || read(&home, "m.mapglass").contains("color_by = \"kind\""));
}

#[test]
fn quitting_says_what_the_map_file_lacks() {
    let home = home_with_data();
    home.run("data/towns.csv --save-map m.mapglass").ok();
    let mut session = Session::explore(&home, [120, 24], "m.mapglass");
    session.send("obkind\r");
    session.wait_for("mill");
    session.send("\x03");
    session.wait_for_all(&["m.mapglass lacks the last changes", "--color-by"]);
    session.exit_code();
}

#[test]
fn the_commands_that_read_files_read_a_map() {
    let home = home_with_data();
    home.run(&format!(
        "{MAP} data/grid.csv --for grid --from EPSG:32632 --source osm --save-map m.mapglass"
    ))
    .ok();
    fs::remove_file(home.path("data/districts.geojson")).unwrap();
    let info = home.run("info m.mapglass --json").json();
    let kinds: Vec<_> =
        info["layers"].as_array().unwrap().iter().map(|layer| layer["kind"].clone()).collect();
    assert_eq!(json!(kinds), json!(["tiles", "raster", "missing", "features", "features"]));
    assert_eq!(info["view"]["crs"], "EPSG:25832");
    assert_eq!(info["layers"][3]["options"]["classify"], "natural");
    assert_has(&home.run("info m.mapglass").ok(), "--where 'pop>100' --color-by pop");
    assert_has(&home.run("inspect Mast m.mapglass").stdout, "dem.tif");
    assert_has(&home.run("locate Well --in m.mapglass").stdout, "49.6");

    let session = Session::explore(&home, [100, 30], "");
    session.send("oam.mapglass\r");
    session.wait_for_all(&["[x] grid.csv", "[x] dem.tif"]);
}

/// Users have files like this one, so it must never be edited.
#[test]
fn a_file_of_version_1_opens_whole() {
    let home = home_with_data();
    let stored = include_str!("version_1.mapglass");
    home.write("old.mapglass", stored);
    let outcome = home.run("render old.mapglass --save-map new.mapglass");
    assert!(
        !outcome.stderr.contains("ignored") && !outcome.stderr.contains("missing"),
        "{outcome:?}"
    );
    for text in ["Franconia", "Camp", "People", "15 – 45", "300 – 600"] {
        assert_has(&outcome.stdout, text);
    }
    assert_eq!(read(&home, "new.mapglass"), stored);
}
