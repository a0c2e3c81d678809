//! A config and a theme that the release read, and pins and state as they are written. Never edit them.

use serde_json::Value;

use super::settings::CONFIG;
use crate::support::command::Home;
use crate::support::picture::{painted, screen_of, share};
use crate::support::server::{Reply, Server};
use crate::support::session::Session;
use crate::support::tiles::{self, BLUE, GREEN, RED, around};
use crate::support::{assert_has, assert_near, eventually};

pub const PINS: &str = include_str!("stored/pins.geojson");
const THEME: &str = include_str!("stored/theme.toml");

/// How much of a rendered map has this colour.
fn share_in_map(home: &Home, arguments: &str, color: [u8; 3]) -> f64 {
    let printed = home.run(&format!("render --size 60x12 {arguments}")).ok();
    share(&painted(&screen_of(&printed, [60, 12]), [0, 0, 60, 12]), color)
}

#[test]
fn the_config_opens_whole() {
    let server = Server::new(|_| Reply::ok(tiles::flat(RED)));
    let home = Home::online()
        .without("MAPGLASS_SOURCE")
        .with("TOPO_SERVER", &server.url)
        .with("TOPO_KEY", "k3y");
    home.write(CONFIG, include_str!("stored/config.toml"));
    home.write(".config/mapglass/theme.toml", THEME);

    assert!(share_in_map(&home, "--zoom 12 0,-30", RED) > 0.99);
    for request in server.requests() {
        assert!(["/a/7/", "/b/7/"].contains(&&request.path[..5]), "{}", request.path);
        assert!(request.path.ends_with(".png?key=k3y"));
        assert_eq!(request.headers["authorization"], "Bearer k3y");
    }
    let sources = home.run("sources").ok();
    let topo = sources.lines().find(|row| row.starts_with("topo ")).unwrap();
    for part in ["2-7", "hiking map", "© Example Maps"] {
        assert_has(topo, part);
    }
    assert_has(&home.run("cache info").ok(), "64 MB");
    assert!(share_in_map(&home, "--source builtin --zoom 6 0,-30", BLUE) > 0.9);

    for (source, folder) in [("beside", ".config/mapglass/maps/tiles"), ("at-home", "tiles")] {
        for [z, x, y] in around([0.0, -30.0], 5, 1) {
            home.write(&format!("{folder}/{z}/{x}/{y}.png"), tiles::flat(GREEN));
        }
        assert!(share_in_map(&home, &format!("--source {source} --zoom 7 0,-30"), GREEN) > 0.99);
    }
}

#[test]
fn the_theme_opens_whole() {
    let home = Home::new();
    home.write("theme.toml", THEME);
    assert!(share_in_map(&home, "--theme theme.toml --zoom 6 0,-30", BLUE) > 0.9);
    assert!(share_in_map(&home, "--theme theme.toml --zoom 7 -25,125", GREEN) > 0.9);

    let printed = home.run("render --size 60x12 --theme theme.toml --zoom 5 39,-4").ok();
    assert_has(&screen_of(&printed, [60, 12]).contents(), "MADRID");
    for base in ["dark", "light"] {
        home.write("theme.toml", format!("base = '{base}'"));
        let render = |theme| home.run(&format!("render --size 20x4 --theme {theme}")).ok();
        assert!(render("theme.toml") == render(base), "{base}");
    }
}

#[test]
fn the_pins_open_and_outlast_a_change() {
    let home = Home::new();
    let path = home.write(".local/share/mapglass/pins.geojson", PINS);
    let assert_found = || {
        for (name, lat, lon) in
            [("Office", 39.739, -104.985), ("Café \"東京\"", -33.8568, 151.2153)]
        {
            let pin = home.run_words(&["locate", name, "--json"]).json();
            assert_near(pin["lat"].as_f64().unwrap(), lat, 1e-9);
            assert_near(pin["lon"].as_f64().unwrap(), lon, 1e-9);
        }
    };
    assert_found();

    let session = Session::explore(&home, [80, 24], "--zoom 10 39.7,-105.1");
    session.wait_for("Office");
    session.send("pThird\r");
    let saved = || std::fs::read_to_string(&path).unwrap();
    eventually("the new pin", || saved().contains("Third"));
    assert_found();
    let features = |text: &str| {
        serde_json::from_str::<Value>(text).unwrap()["features"].as_array().unwrap().clone()
    };
    assert_eq!(features(&saved())[..2], features(PINS));
}

#[test]
fn remembered_state_opens_whole() {
    let home = Home::new();
    home.write(".local/state/mapglass/state.json", include_str!("stored/state.json"));
    let session = Session::explore(&home, [140, 24], "");
    session.send("C");
    let view = "-9.14980 --zoom 7 --bearing 90 --crs utm";
    let screen = session.wait_for_all(&[view, "--glyphs half --theme light", "29S MC"]);
    assert!(!screen.contents().contains("POINTER"));
    session.send("/");
    session.wait_for("Porto  ");
}
