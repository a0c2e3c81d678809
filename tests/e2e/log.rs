//! The log of `--verbose` and `MAPGLASS_LOG`.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::support::archives::range_reply;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::server::{Reply, Server};
use crate::support::session::Session;
use crate::support::tiff::geotiff;

const HEADING: &str = concat!("mapglass ", env!("CARGO_PKG_VERSION"), " on ");

#[test]
fn the_log_has_requests_retries_formats_and_crs_decisions() {
    let raster = geotiff([8, 8], Some([10.0, 50.0]), 0.1, |_, _| 7);
    let has_failed = AtomicBool::new(false);
    let server = Server::new(move |request| match request.path.as_str() {
        "/a.tif" if !has_failed.swap(true, Ordering::Relaxed) => Reply::status(503),
        "/a.tif" => range_reply(&raster, "1", request),
        _ => Reply::status(404),
    });
    let home = Home::online();
    home.write("b.csv", "x,y\n530000,180000\n");
    let command = format!("info {}/a.tif b.csv --from EPSG:27700", server.url);
    let logged = home.run(&format!("--verbose {command}"));
    assert_has(logged.stderr.lines().next().unwrap(), HEADING);
    let url = format!("url=\"{}/a.tif", server.url);
    for part in [
        &url,
        "range=0..",
        "status=206",
        "bytes=",
        "time=",
        "503",
        "retry",
        "geotiff",
        "crs=\"EPSG:27700",
    ] {
        assert_has(&logged.stderr, part);
    }
    assert_has(&home.run(&format!("{command} -v --offline")).stderr, "cache");
    let plain = home.run(&command);
    assert!(!plain.stderr.contains(HEADING));
    assert_eq!(logged.ok(), plain.ok());
}

#[test]
fn the_variable_is_a_switch_or_a_file() {
    for (value, is_on) in
        [("1", true), ("debug", true), ("mapglass=trace", true), ("0", false), ("", false)]
    {
        let outcome = Home::new().with("MAPGLASS_LOG", value).run("locate Paris");
        assert_eq!(outcome.stderr.contains(HEADING), is_on, "{value}");
    }
    let home = Home::new().with("MAPGLASS_LOG", "log.txt");
    assert_eq!(home.run("locate Paris").stderr, "");
    home.run_words(&["info", "no\u{1b}[2J\nsuch\u{9b}.csv"]).assert_refused("no such file");
    let log = std::fs::read_to_string(home.path("log.txt")).unwrap();
    assert_eq!(log.matches(HEADING).count(), 2);
    assert!(log.contains("no such file") && !log.contains(|c: char| c.is_control() && c != '\n'));
    home.with("MAPGLASS_LOG", "no/log.txt").run("sources").assert_refused("cannot write the log");
}

#[test]
fn the_explorer_logs_to_a_file_and_names_it() {
    let home = Home::new();
    let mut session = Session::explore(&home, [80, 24], "-v Lisbon");
    session.send("q");
    assert_eq!(session.exit_code(), 0);
    let path = home.path(".local/state/mapglass/mapglass.log");
    session.wait_for("the log is in");
    assert!(session.output().contains(&path) && !session.output().contains(HEADING));
    let log = std::fs::read_to_string(path).unwrap();
    for part in [HEADING, "TERM=xterm-256color", "terminal: 80x24", "place: Lisbon", "first frame"]
    {
        assert_has(&log, part);
    }
}
