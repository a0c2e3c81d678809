//! Bytes and time on the link, beside mapterm and chafa, at 160×48 in true colour.

#[path = "../tests/support/mod.rs"]
mod support;

use std::thread::sleep;
use std::time::{Duration, Instant};

use support::command::{BINARY, Home};
use support::link::ONE_MEGABIT;
use support::server::{Reply, Server};
use support::session::{Session, sidebar};
use support::{median_ms, sample};

const SIZE: [u16; 2] = [160, 48];
const QUIET: Duration = Duration::from_millis(400);

struct Program {
    name: &'static str,
    command: String,
}

impl Program {
    fn words(&self) -> Vec<&str> {
        self.command.split(' ').collect()
    }
}

/// Nothing but loopback can be reached, whatever a peer's defaults are.
fn home() -> Home {
    let dead_end = "http://127.0.0.1:9";
    let home = Home::online().with("HTTP_PROXY", dead_end).with("HTTPS_PROXY", dead_end);
    home.with("NO_PROXY", "127.0.0.1").with("MAPTERM_GRAPHICS", "cells")
}

/// The bytes that `act` causes, and the time until the last of them.
fn cost(session: &Session, act: impl FnOnce()) -> (usize, Duration) {
    let (before, started) = (session.seen(|seen| seen.bytes.len()), Instant::now());
    act();
    let last_at = || session.seen(|seen| seen.last_at.max(started));
    while last_at().elapsed() < QUIET {
        sleep(QUIET / 8);
    }
    (session.seen(|seen| seen.bytes.len()) - before, last_at() - started)
}

fn kilobytes(costs: &[(usize, Duration)]) -> String {
    format!("{:.1} KB", costs.iter().map(|cost| cost.0).max().unwrap() as f64 / 1e3)
}

fn milliseconds(costs: &[(usize, Duration)]) -> String {
    format!("{:.1} ms", median_ms(costs.iter().map(|cost| cost.1)))
}

/// Bytes are the most of several tries; times are medians.
fn locally(program: &Program) -> Vec<(&'static str, String)> {
    let start = |_| {
        let (home, started) = (home(), Instant::now());
        let session = Session::start(&home, SIZE, &program.words(), true);
        cost(&session, || {});
        (0, session.seen(|seen| seen.last_at) - started)
    };
    let starts: Vec<_> = (0..7).map(start).collect();
    let home = home();
    let session = &Session::start(&home, SIZE, &program.words(), true);
    cost(session, || session.mouse(35, [80, 20]));
    let idle = [cost(session, || sleep(Duration::from_secs(1)))];
    let hovers: Vec<_> = (0..5)
        .map(|step| cost(session, || session.mouse(35, [40 + 20 * step, 5 + 8 * step])))
        .collect();
    let arrows =
        ["C", "D", "A", "B"].map(|key| cost(session, || session.send(&format!("\x1b[{key}"))));
    let zooms = ["-", "+"].map(|key| cost(session, || session.send(key)));
    cost(session, || session.mouse(0, [80, 20]));
    let across: Vec<_> =
        (81..88).map(|column| cost(session, || session.mouse(32, [column, 20]))).collect();
    let down: Vec<_> = (21..28).map(|row| cost(session, || session.mouse(32, [87, row]))).collect();
    vec![
        ("drag by one column", kilobytes(&across)),
        ("drag by one row", kilobytes(&down)),
        ("arrow key", kilobytes(&arrows)),
        ("zoom step", kilobytes(&zooms)),
        ("hover", format!("{} B", hovers.iter().map(|cost| cost.0).max().unwrap())),
        ("idle", format!("{} B", idle[0].0)),
        ("drag event to last byte", milliseconds(&[across, down].concat())),
        ("start to finished picture", milliseconds(&starts)),
    ]
}

/// Three seconds of dragging at 60 events a second, with the wheel turned four times.
fn on_a_slow_link(program: &Program) -> Vec<(&'static str, String)> {
    let home = home();
    let session = &Session::over(ONE_MEGABIT, &home, SIZE, &program.words());
    cost(session, || sleep(QUIET));
    session.mouse(0, [80, 20]);
    for step in 0..180u16 {
        let cell = [60 + (step % 80).abs_diff(40), 10 + (step / 2 % 40).abs_diff(20)];
        session.mouse(32, cell);
        if step % 45 == 40 {
            session.mouse(if step % 90 == 40 { 65 } else { 64 }, cell);
        }
        sleep(Duration::from_micros(16_667));
    }
    let (ended, mut sidebar_after) = (Instant::now(), "–".to_owned());
    let (_, complete) = cost(session, || {
        session.mouse(32, [101, 31]);
        if program.name == "mapglass" {
            session.wait_until("the sidebar", |screen| {
                sidebar(screen, "cell").is_some_and(|cell| cell == "col 101 row 31")
            });
            sidebar_after = format!("{:.2} s", ended.elapsed().as_secs_f64());
        }
    });
    vec![
        ("1 Mbit/s: sidebar right after", sidebar_after),
        ("1 Mbit/s: picture complete after", format!("{:.2} s", complete.as_secs_f64())),
    ]
}

/// Drags of our own that the peer has no counterpart for.
fn other_drags() {
    let paris = format!("{} --zoom 16 48.858,2.340", sample("osm-paris"));
    let boston = format!(
        "{} --zoom 15 42.3585,-71.0596",
        sample("vector-openmaptiles/world-boston.mbtiles")
    );
    for (name, view) in [
        ("Paris in web", paris.clone()),
        ("Paris in UTM", paris + " --crs utm"),
        ("Boston, vector", boston),
    ] {
        let home = home();
        let session = &Session::explore(&home, SIZE, &view);
        cost(session, || session.mouse(0, [80, 20]));
        let across: Vec<_> =
            (81..89).map(|column| cost(session, || session.mouse(32, [column, 20]))).collect();
        let down: Vec<_> =
            (21..29).map(|row| cost(session, || session.mouse(32, [88, row]))).collect();
        let sizes = [&across, &down].map(|costs| kilobytes(costs));
        println!(
            "drag, {name}: {} a column, {} a row, {}",
            sizes[0],
            sizes[1],
            milliseconds(&[across, down].concat())
        );
    }
}

/// One still picture: chafa is handed the mosaic ready-made.
fn stills() {
    let home = home();
    support::picture::paris_mosaic().save(home.path("mosaic.png")).unwrap();
    let ours = format!(
        "{BINARY} render --source {} --size 160x48 --detail fine --zoom 16 48.858,2.340",
        sample("osm-paris")
    );
    let theirs = "chafa -f symbols -c full --symbols block+space --stretch -s 160x48 mosaic.png";
    for (name, command) in [("mapglass", ours.as_str()), ("chafa", theirs)] {
        let words: Vec<_> = command.split(' ').collect();
        let run = |_| {
            let started = Instant::now();
            (home.pipe(b"", words[0], &words[1..]).ok().len(), started.elapsed())
        };
        let runs: Vec<_> = (0..9).map(run).collect();
        println!("one still picture, {name}: {}, {}", kilobytes(&runs), milliseconds(&runs));
    }
}

fn main() {
    let (tiles, nothing) =
        (Server::of_folder(sample("osm-paris")), Server::new(|_| Reply::status(204)));
    let mapterm = std::env::var("MAPTERM").unwrap_or("mapterm".into());
    let programs = [
        Program {
            name: "mapglass",
            command: format!("{BINARY} --source {} --zoom 16 48.858,2.340", tiles.template()),
        },
        // Its zooms count 512-pixel tiles, and it always has a vector source, here an empty one.
        Program {
            name: "mapterm",
            command: format!(
                "{mapterm} {}/{{z}}/{{x}}/{{y}}.pbf --raster {} --at 48.858,2.340 -z 15",
                nothing.url,
                tiles.template()
            ),
        },
    ];
    let [ours, theirs] =
        programs.each_ref().map(|program| [locally(program), on_a_slow_link(program)].concat());
    println!("{:34}{:>12}{:>12}", "", programs[0].name, programs[1].name);
    for ((what, ours), (_, theirs)) in ours.iter().zip(&theirs) {
        println!("{what:34}{ours:>12}{theirs:>12}");
    }
    other_drags();
    stills();
}
