//! The explorer's layer list, and what the title and the footer say when there are several layers.
//!
//! `o` opens the list. In it, `a` adds a layer, `x` removes one, Space hides or shows it, `J` and
//! `K` move it down and up, and Left fades it.

use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::picture::{painted, share};
use crate::support::server::{Reply, Server};
use crate::support::session::Session;
use crate::support::tiles::{self, GREEN, RED, around, write_folder};

const HUT: &str = r#"<gpx><wpt lat="46.43" lon="13.74"><name>Hut</name></wpt></gpx>"#;
/// The part of the map that stays visible above the open list, in a terminal of 80×24.
const ABOVE_THE_LIST: [u16; 4] = [23, 1, 57, 6];

#[test]
fn every_layer_and_every_key_shows_at_80_by_24() {
    let home = Home::new();
    home.write("hut.gpx", HUT);
    home.write("stops.csv", "name,lat,lon\nTop,46.44,13.76\nLost,x,3\n");
    let session = Session::explore(&home, [80, 24], "--source osm hut.gpx stops.csv");
    session.send("o");
    let screen = session.wait_for("put back").contents();
    let rows = ["stops.csv", "hut.gpx", "osm", "built-in world"];
    assert!(rows.map(|name| screen.find(&format!("[x] {name}")).expect(name)).is_sorted());
    let keys = ["select", "hide", "add", "fade", "zoom to", "remove", "reorder", "Esc"];
    for text in keys.iter().chain(&["1 point, 1 bad", "line 3"]) {
        assert_has(&screen, text);
    }
}

#[test]
fn tiles_are_added_reordered_faded_and_removed() {
    let home = Home::new();
    write_folder(&home, around([0.5, 0.5], 8, 2), "png", |_| tiles::flat(RED));
    std::fs::rename(home.path("tiles"), home.path("red")).unwrap();
    write_folder(&home, around([0.5, 0.5], 8, 2), "png", |_| tiles::flat(GREEN));
    let session = Session::explore(&home, [80, 24], "--source tiles --labels off --zoom 8 0.5,0.5");
    let wait_for_map = |color| {
        session
            .wait_until("a colour", |screen| share(&painted(screen, ABOVE_THE_LIST), color) > 0.9)
    };
    // Tab completes "re" to the folder `red`.
    session.send("oare\t");
    session.wait_for("open as tiles");
    session.send("\r");
    wait_for_map(RED);
    session.send("C");
    session.wait_for("--source tiles");
    session.send("J");
    wait_for_map(GREEN);
    session.send("K\x1b[D\x1b[D\x1b[D\x1b[D\x1b[D");
    session.wait_for("50%");
    // At half opacity, the red layer blends evenly with the green one below it.
    wait_for_map(std::array::from_fn(|channel| RED[channel].midpoint(GREEN[channel])));
    session.send("x ");
    session.wait_for("[ ] tiles");
    session.send(" ");
    assert!(!wait_for_map(GREEN).contents().contains("[x] red"));
}

#[test]
fn an_added_file_shows_its_warnings_and_a_missing_one_an_error() {
    let home = Home::new();
    home.write("stops.csv", "name,lat,lon\nTop,46.44,13.76\nLost,x,3\n");
    let session = Session::explore(&home, [100, 30], "");
    session.send("oanowhere.gpx\r");
    session.wait_for("nowhere.gpx: ");
    session.send("a\x15sto\t");
    session.wait_for("› stops.csv");
    session.send("\r");
    session.wait_for("stops.csv: line 3");
    session.send("qC");
    session.wait_for(",13.76");
    session.wait_for(" stops.csv --zoom");
}

#[test]
fn the_list_survives_the_smallest_windows() {
    let home = Home::new();
    home.write("hut.gpx", HUT);
    let session = Session::explore(&home, [80, 24], "hut.gpx");
    session.send("o");
    for size in [[2, 2], [30, 5], [5, 30], [40, 9]] {
        session.resize(size);
        session.send("jk");
        session.let_it_draw();
    }
    session.wait_for("[x] hut.gpx");
}

#[test]
fn the_title_reports_an_upper_layer_that_is_loading_or_failing() {
    let home = Home::online();
    write_folder(&home, around([0.5, 0.5], 8, 2), "png", |_| tiles::flat(GREEN));
    let session = Session::explore(&home, [120, 24], "--source tiles --zoom 8 0.5,0.5");
    let wait_for_title = |text: &str| {
        session.wait_until(text, |screen| screen.rows(0, 120).next().unwrap().contains(text))
    };
    let stalling = Server::new(|_| Reply::Stall);
    let refusing = Server::new(|_| Reply::status(403));
    session.send(&format!("oa{}\r", stalling.template()));
    wait_for_title(" loading");
    session.send(&format!("a{}\r", refusing.template()));
    wait_for_title("403, access denied");
    session.send(" j ");
    wait_for_title("  tiles");
}

#[test]
fn a_narrow_footer_keeps_openstreetmap_and_counts_the_rest() {
    let home = Home::new();
    write_folder(&home, around([0.5, 0.5], 8, 2), "png", |_| tiles::flat(GREEN));
    let source = |name: &str, credit: &str| {
        let url = home.path("tiles");
        format!("[sources.{name}]\nurl = {url:?}\ncredit = \"{credit}\"\n")
    };
    let sources = source("survey", "The Regional Office for Survey and Geoinformation")
        + &source("paths", "© OpenStreetMap contributors");
    home.write(".config/mapglass/config.toml", sources);
    let session =
        Session::explore(&home, [140, 24], "--source survey --labels off --zoom 8 0.5,0.5");
    session.send("oapaths\r");
    session.wait_for("Geoinformation; © OpenStreetMap contributors");
    session.send("qC");
    session.wait_for("source:paths");
    session.resize([50, 24]);
    session.wait_for("© OpenStreetMap contributors; +1 (o)");
}
