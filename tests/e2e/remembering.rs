//! What the explorer remembers from one run to the next, and which source it falls back on when the
//! default cannot be reached.

use crate::config::CONFIG;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::server::{Reply, Server};
use crate::support::session::Session;
use crate::support::tiles::{self, GREEN};

const STATE: &str = ".local/state/mapglass/state.json";

/// Starts the explorer, types these keys, and quits.
fn run_with(home: &Home, arguments: &str, keys: &str) {
    let mut session = Session::explore(home, [80, 24], arguments);
    session.send(keys);
    session.send("q");
    session.exit_code();
}

/// The contents of the state file, if there is one.
fn state(home: &Home) -> Option<String> {
    std::fs::read_to_string(home.path(STATE)).ok()
}

#[test]
fn the_first_start_shows_the_world_and_later_starts_restore_the_view() {
    let home = Home::new();
    let first = Session::explore(&home, [80, 24], "");
    first.wait_for_all(&[
        "mapglass   World",
        "CANADA",
        "BRAZIL",
        "RUSSIA",
        "CHINA",
        "Tokyo",
        "Ocean",
    ]);
    // Go to Lisbon and rotate. Then change the glyphs, the theme and the notation, and hide the
    // sidebar.
    run_with(&home, "--crs utm", "/Lisbon\r]gT:mgrs\r\t");

    let session = Session::explore(&home, [80, 24], "");
    assert!(!session.wait_for_all(&["◉Lisbon", "29S MC", " N ↑"]).contents().contains("POINTER"));
    session.send("C");
    session.wait_for("--crs utm");
    session.wait_for("half");
    session.wait_for("light");
    session.send("/");
    session.wait_for("earlier");
}

#[test]
fn flags_and_config_win_and_are_not_remembered() {
    let home = Home::new();
    run_with(&home, "--zoom 6 Oslo", "g");
    let before = state(&home);
    home.write(CONFIG, "glyphs = 'ascii'");
    let session = Session::explore(&home, [120, 24], "--zoom 4 --theme light");
    session.wait_for_row("zoom", "4");
    session.send("C");
    session.wait_for("mapglass 59.91");
    session.wait_for("--glyphs ascii");
    drop(session);
    run_with(&home, "--theme light", "");
    assert_eq!(state(&home), before);
    Session::explore(&home, [80, 24], "--crs EPSG:2193").wait_for("Wellington");
}

#[test]
fn a_dropped_connection_still_saves_the_view() {
    let home = Home::new();
    let mut session = Session::explore(&home, [80, 24], "Oslo");
    session.signal("HUP");
    session.exit_code();
    assert_has(&state(&home).unwrap(), "59.91");
}

#[test]
fn scripts_and_remember_false_neither_read_nor_write() {
    let home = Home::new();
    let fresh = home.run("render").ok();
    run_with(&home, "Oslo", "g");
    let before = state(&home);
    assert!(before.is_some() && home.run("render").ok() == fresh);
    home.run("locate Lima").ok();
    Session::explore(&home, [80, 24], "--pick").wait_for("World");
    run_with(&home, "--pick", "/Lima\rg");
    home.write(CONFIG, "remember = false");
    Session::explore(&home, [80, 24], "").wait_for("World");
    run_with(&home, "Lima", "g");
    assert_eq!(state(&home), before);
}

#[test]
fn a_damaged_state_file_is_ignored() {
    let home = Home::new();
    for damaged in ["{\"view\":", r#"{"view":{"lat":1,"lon":2,"zoom":1e99,"bearing":0,"crs":"?"}}"#]
    {
        home.write(STATE, damaged);
        Session::explore(&home, [80, 24], "").wait_for("World");
    }
}

/// A home in which both default sources are local servers. `streets` always answers 404, and `osm`
/// gives this reply.
fn home_with_servers(osm: fn() -> Reply) -> (Home, [Server; 2]) {
    let servers = [Server::new(|_| Reply::status(404)), Server::new(move |_| osm())];
    let home = Home::online().without("MAPGLASS_SOURCE");
    let streets = &servers[0].url;
    let osm = &servers[1].url;
    home.write(CONFIG, format!("[sources.streets]\nurl = '{streets}/planet.json'\n[sources.osm]\nurl = '{osm}/{{z}}/{{x}}/{{y}}.png'"));
    (home, servers)
}

#[test]
fn osm_stands_in_for_streets_but_never_for_a_source_that_was_chosen() {
    let (home, [_streets, osm]) = home_with_servers(|| Reply::ok(tiles::flat(GREEN)));
    let chosen = home.run("render --source streets --zoom 3 Oslo");
    assert!(chosen.stderr.contains("streets") && osm.requests().is_empty(), "{chosen:?}");

    let outcome = home.run("render --zoom 3 Oslo");
    assert_has(&outcome.stderr, "streets cannot be reached");
    assert_eq!(outcome.code, 0);
    let session = Session::explore(&home, [80, 24], "--zoom 3 Oslo");
    session.wait_for("showing osm");
    session.send("r");
    session.wait_for("source: streets");
    session.send("r");
    session.wait_for("source: osm");
    // Offline, the cached tiles of osm are still better than the built-in map.
    assert_has(&home.run("render --offline --zoom 3 Oslo").stderr, "showing osm");
}

#[test]
fn if_both_defaults_fail_the_built_in_world_shows_and_states_its_last_zoom() {
    let (home, [_streets, osm]) = home_with_servers(|| Reply::status(403));
    let session = Session::explore(&home, [120, 24], "--zoom 6 Oslo");
    crate::support::eventually("a try of osm", || !osm.requests().is_empty());
    session.wait_for("streets: ");
    session.wait_for("Bergen");
    Session::explore(&Home::new(), [80, 24], "--zoom 12 Oslo")
        .wait_for("built-in map ends at zoom 8");
    assert_has(&Home::new().run("render --source builtin --zoom 12 Oslo").stderr, "ends at zoom 8");
}
