//! Measures files of millions of features: a town and a far view in the explorer, from disk and over
//! HTTP, and reading a whole file. ogr2ogr and DuckDB do the same work beside it.
//!
//! It needs both of them, a GDAL with the Parquet driver, and the Python packages of
//! `.ci/requirements.txt`. The files take 5 GB, and are kept between runs in the folder that
//! `MAPGLASS_LARGE` names, or else in Cargo's `target/tmp`. Arguments name other files of points.

#[path = "../../tests/support/mod.rs"]
mod support;

use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use support::command::{BINARY, Home};
use support::server::Server;
use support::session::{Session, is_reading};
use support::usage::Usage;
use support::{max_ms, median_ms};

const SIZE: [u16; 2] = [160, 48];
const POINT_FILES: [&str; 3] = ["points-10m.fgb", "points-10m.gpkg", "points-10m.parquet"];
const TOWN: &str = "50,15 --zoom 13";
/// What the explorer shows of the town: west, south, east and north.
const TOWN_BOX: [f64; 4] = [14.906, 49.959, 15.094, 50.041];
const RUNS: usize = 5;

/// The path of a file that `make.py` knows by this name.
fn file(name: &str) -> String {
    let folder = std::env::var("MAPGLASS_LARGE").unwrap_or(env!("CARGO_TARGET_TMPDIR").into());
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/large/make.py");
    assert!(Command::new("python3").args([script, &folder, name]).status().unwrap().success());
    format!("{folder}/{name}")
}

/// The course of one start of the explorer.
struct Opening {
    session: Session,
    /// The time until the map showed any features, or their density.
    first_picture: Duration,
    finished: Duration,
    slowest_response: Duration,
}

/// Starts the explorer, and moves the mouse until the view has been read.
fn open(home: &Home, arguments: &str) -> Opening {
    let started = Instant::now();
    let session = Session::explore(home, SIZE, &format!("--source builtin {arguments}"));
    let mut first_picture = None;
    let mut slowest_response = Duration::ZERO;
    for column in (90..150).cycle() {
        let screen = session.screen();
        let text = screen.contents();
        // The sidebar lists a layer of features with this mark.
        if text.contains("\n ● ") && !text.contains("features, loading") {
            first_picture.get_or_insert(started.elapsed());
        }
        if first_picture.is_some() && !is_reading(&screen) {
            break;
        }
        let asked = Instant::now();
        session.hover([column, 20]);
        slowest_response = slowest_response.max(asked.elapsed());
        std::thread::sleep(Duration::from_millis(5));
    }
    let finished = started.elapsed();
    Opening { session, first_picture: first_picture.unwrap(), finished, slowest_response }
}

/// The run with the median time until it was finished. Each run has an empty cache.
fn median_opening(new_home: fn() -> Home, arguments: &str) -> String {
    let run = |_| {
        let home = new_home();
        let Opening { session, first_picture, finished, slowest_response } = open(&home, arguments);
        let report = format!(
            "first picture {:.2} s, finished {:.2} s, slowest response {} ms, {:.0} MB",
            first_picture.as_secs_f64(),
            finished.as_secs_f64(),
            slowest_response.as_millis(),
            session.peak_megabytes()
        );
        (finished, report)
    };
    let mut runs: Vec<_> = (0..RUNS).map(run).collect();
    runs.sort();
    runs.swap_remove(RUNS / 2).1
}

fn median_usage(home: &Home, program: &str, words: &[&str]) -> String {
    let run = |_| Usage::measure(home.command(program).args(words)).unwrap();
    let mut runs: Vec<_> = (0..RUNS).map(run).collect();
    assert!(runs.iter().all(|run| run.status.success()), "{program} {words:?}");
    runs.sort_by(|one, other| one.seconds.total_cmp(&other.seconds));
    format!("{:.2} s, {:.0} MB", runs[RUNS / 2].seconds, runs[RUNS / 2].megabytes)
}

fn by_ogr2ogr(path: &str, options: &[&str]) -> String {
    // This GDAL may need another PROJ than the system's.
    let home = Home::new().without("PROJ_DATA").with("CPL_LOG", "/dev/null");
    median_usage(&home, "ogr2ogr", &[&["-f", "Memory", "out", path], options].concat())
}

fn by_duckdb(home: &Home, path: &str, condition: &str) -> String {
    // Without its spatial extension, DuckDB leaves the geometry as bytes.
    let sql = format!("CREATE TABLE t AS FROM '{path}' WHERE {condition}");
    median_usage(home, "duckdb", &["-c", &sql])
}

fn town(name: &str) {
    let path = file(name);
    let home = Home::new();
    println!("a town in {name}: {}", median_opening(Home::new, &format!("{TOWN} {path}")));
    let edges = TOWN_BOX.map(|edge| edge.to_string());
    let spat = ["-spat", &edges[0], &edges[1], &edges[2], &edges[3]];
    println!("  ogr2ogr: {}", by_ogr2ogr(&path, &spat));
    if name.ends_with("parquet") {
        let [west, south, east, north] = TOWN_BOX;
        let in_box = format!(
            "bbox.xmax >= {west} AND bbox.ymax >= {south} AND bbox.xmin <= {east} AND bbox.ymin <= {north}"
        );
        println!("  DuckDB: {}", by_duckdb(&home, &path, &in_box));
    }
    let sent = Arc::new(AtomicU64::new(0));
    let server = Server::from_file(path, sent.clone());
    let url = format!("{}/{name}", server.url);
    let traffic = |requests_before: usize| {
        let megabytes = sent.swap(0, Ordering::Relaxed) as f64 / 1e6 / RUNS as f64;
        format!(
            "{megabytes:.2} MB in {} requests",
            (server.requests().len() - requests_before) / RUNS
        )
    };
    let opening = median_opening(Home::online, &format!("{TOWN} {url}"));
    println!("  by URL: {opening}; {}", traffic(0));
    let requests_before = server.requests().len();
    let usage = by_ogr2ogr(&format!("/vsicurl/{url}"), &spat);
    println!("  ogr2ogr by URL: {usage}; {}", traffic(requests_before));
}

fn whole(name: &str, view: &str) {
    let path = file(name);
    println!("all of {name}: {}", median_opening(Home::new, &format!("{view} {path}")));
}

/// Zooms in and out again, and times each step until its first frame and until it has been read.
fn zoom_steps(name: &str, options: &str) {
    let home = Home::new();
    let Opening { session, finished, .. } = open(&home, &format!("{} {options}", file(name)));
    let mut first_frames = Vec::new();
    let mut last_frames = Vec::new();
    for key in "+++++++-------".chars() {
        let started = Instant::now();
        let zoom = session.number("zoom");
        session.send(&key.to_string());
        support::eventually("the zoom", || session.number("zoom") != zoom);
        first_frames.push(started.elapsed());
        session.wait_until("the features", |screen| !is_reading(screen));
        last_frames.push(started.elapsed());
    }
    println!(
        "{name} {options}: open in {:.2} s; a zoom step {:.0} ms, the slowest {:.0} ms; \
         refined after {:.0} ms, the slowest {:.0} ms; {:.0} MB",
        finished.as_secs_f64(),
        median_ms(first_frames.iter().copied()),
        max_ms(&first_frames),
        median_ms(last_frames.iter().copied()),
        max_ms(&last_frames),
        session.peak_megabytes()
    );
}

/// `info --stats` reads every row and column. It does not keep them, while the peers do.
fn reading_all(name: &str) {
    let path = file(name);
    let home = Home::new();
    println!("reading all of {name}: {}", median_usage(&home, BINARY, &["info", "--stats", &path]));
    println!("  ogr2ogr: {}", by_ogr2ogr(&path, &[]));
    println!("  DuckDB: {}", by_duckdb(&home, &path, "true"));
}

fn quitting(name: &str) {
    let path = file(name);
    let quit = |run: usize| {
        let home = Home::new();
        let mut session = Session::explore(&home, SIZE, &format!("--source builtin {path}"));
        std::thread::sleep(Duration::from_millis(40 * run as u64));
        let asked = Instant::now();
        session.send("q");
        session.exit_code();
        asked.elapsed()
    };
    let times: Vec<_> = (0..2 * RUNS).map(quit).collect();
    println!("q while {name} loads: the slowest {:.0} ms", max_ms(&times));
}

fn main() {
    let named: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let has_named = !named.is_empty();
    for name in if has_named { named } else { POINT_FILES.map(String::from).into() } {
        town(&name);
        whole(&name, "");
        quitting(&name);
    }
    if has_named {
        return;
    }
    for name in ["polygons-1m.fgb", "polygons-1m.parquet", "polygons-1m.shp"] {
        zoom_steps(name, "");
        zoom_steps(name, "--color-by value");
    }
    // Fitting the view to a growing file would move the pointer.
    whole("unsorted-1m.geojson", "50,15 --zoom 5.8");
    quitting("unsorted-1m.geojson");
    reading_all("unsorted-1m.parquet");
    reading_all("polygons-1m.parquet");
}
