//! The user's own data on the map: files of features, piped points, pins and the ruler.

use crate::render::picture;
use crate::support::command::{BINARY, Home};
use crate::support::picture::{is_similar, screen_of, share};
use crate::support::session::{Session, sidebar};
use crate::support::tiles::{GREEN, RED};
use crate::support::{assert_has, assert_near, eventually};

const PINS: &str = ".local/share/mapglass/pins.geojson";

/// The characters of a rendered map, without their colours.
fn rendered_text(home: &Home, arguments: &str) -> String {
    screen_of(&home.run(&format!("render {arguments}")).ok(), [80, 24]).contents()
}

#[test]
fn files_are_known_by_content_fitted_and_named() {
    let home = Home::new();
    home.write("a", r#"<gpx><wpt lat="46.43" lon="13.74"><name>Hut</name></wpt></gpx>"#);
    home.write("b", "\u{feff}name;lat;lon\r\nTop\x1b[2J;46,44;13,76\r\n");
    let screen = rendered_text(&home, "a b");
    for name in ["Hut", "Top[2J"] {
        assert_has(&screen, name);
    }
    assert_eq!(screen.matches('●').count(), 2);
}

#[test]
fn a_styled_line_takes_the_short_way_over_the_date_line_in_any_system() {
    let home = Home::new();
    home.write(
        "line.geojson",
        r##"{"type":"Feature","properties":{"stroke":"#ff0000","stroke-width":14},
        "geometry":{"type":"LineString","coordinates":[[179,-17],[-179,-17]]}}"##,
    );
    for options in ["", "--bearing 40", "--crs EPSG:3832", "--crs utm"] {
        // The line must cross the middle of the picture, and cover little of it.
        let middle = [(316, 188), (324, 188), (316, 196), (324, 196)];
        let map = picture(&home, &format!("line.geojson {options}"));
        assert!(
            middle.into_iter().any(|pixel| is_similar(map[pixel].0, RED))
                && share(&map, RED) < 0.08,
            "{options}"
        );
    }
    assert_eq!(share(&picture(&home, "line.geojson --zoom 4 -17.0,0.0"), RED), 0.0);
}

#[test]
fn an_area_keeps_its_hole() {
    let home = Home::new();
    home.write("area.json", r##"{"type":"Feature","properties":{"fill":"#00c800","fill-opacity":1},"geometry":{"type":"Polygon",
        "coordinates":[[[-3,-3],[3,-3],[3,3],[-3,3],[-3,-3]],[[-1,-1],[1,-1],[1,1],[-1,1],[-1,-1]]]}}"##);
    let map = picture(&home, "area.json");
    assert!(is_similar(map[(220, 192)].0, GREEN) && !is_similar(map[(320, 192)].0, GREEN));
}

#[test]
fn a_bad_row_is_named_counted_and_not_drawn_and_dense_points_become_a_shade() {
    let home = Home::new();
    home.write("points.csv", "lat,lon\n1.5,1.5\n,\nx,3\n".to_owned() + &"-2.5,-2.5\n".repeat(50));
    let outcome = home.run("render points.csv");
    assert_has(&outcome.stderr, "points.csv: line 4");
    assert_has(&outcome.stderr, "left out, 51 points");
    assert_eq!(outcome.ok().matches('●').count(), 1);
}

#[test]
fn piped_points_show_while_keys_and_mouse_work() {
    let home = Home::new();
    let script =
        format!("printf 'name,lat,lon,size\\nAlpha,10.5,20.5,7\\nBeta,11.5,22.5,9\\n' | {BINARY}");
    let session = Session::start(&home, [100, 30], &["sh", "-c", &script], true);
    session.wait_for("Alpha");
    session.hover([30, 5]);
    // `.` steps to the next feature.
    session.send("..");
    session.wait_for("2 of 2");
    session.wait_for("size 9");
    session.send("qo\t");
    session.wait_for("[ ] stdin");
    session.wait_until("a hidden layer", |screen| !screen.contents().contains("Alpha"));
}

#[test]
fn pins_are_saved_found_renamed_and_deleted_and_two_instances_keep_both() {
    let home = Home::new();
    let sessions =
        ["39.739,-104.985", "48.858,2.340"].map(|place| Session::explore(&home, [80, 24], place));
    for (session, name) in sessions.iter().zip(["Office", "Lunch spot"]) {
        session.send(&format!("p{name}\r"));
        session.wait_until("the pin", |screen| {
            screen.contents().contains(name) && screen.hide_cursor()
        });
    }
    assert_near(home.run("locate office --json").json()["lat"].as_f64().unwrap(), 39.739, 1e-6);
    let saved = || std::fs::read_to_string(home.path(PINS)).unwrap();
    let session = &sessions[1];
    session.send("/offi\r");
    session.wait_for("Denver");
    // `P` lists the pins. Tab renames the selected pin, and Delete (`\x1b[3~`) removes it.
    session.send("Poff\t\x15Desk\r");
    eventually("the new name", || saved().contains("Desk"));
    session.send("Plunch\x1b[3~\r");
    eventually("the deletion", || !saved().contains("Lunch"));
    assert!(saved().contains("Desk") && saved().contains("mapglass_version"));
}

#[test]
fn a_pin_file_that_cannot_be_read_is_left_alone() {
    let home = Home::new();
    home.write(PINS, "{ half a file");
    let mut session = Session::explore(&home, [120, 24], "");
    session.wait_for("pins.geojson");
    session.send("pNew\rq");
    assert_eq!(session.exit_code(), 0);
    assert_eq!(std::fs::read_to_string(home.path(PINS)).unwrap(), "{ half a file");
}

#[test]
fn the_ruler_measures_between_marked_places_in_three_units() {
    let session = Session::explore(&Home::new(), [80, 24], "40.6,-73.8");
    // Start the ruler at New York's airport, go to London, and add a point there.
    session.send("m\r/51.6,-0.5\r\r");
    // GeodSolve gives 5,551,759 m at 51.199°.
    session.wait_for_row("length", "5552 km");
    session.wait_for_row("heading", "51.2°");
    // `u` switches to miles, and then to nautical miles.
    session.send("u");
    session.wait_for_row("length", "3450 mi");
    session.send("u/10.0,-30.0\r\r");
    session.wait_until("an area", |screen| {
        sidebar(screen, "area").is_some_and(|area| area.ends_with("NM²"))
    });
}
