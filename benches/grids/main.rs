//! Measures the output of a model: the first picture of 10 GB, the next step, play, and a long series.
//! xarray does the same reads beside it.
//!
//! It needs the Python packages of `.ci/requirements.txt`. The files take 11 GB, and are kept between runs
//! in the folder that `MAPGLASS_LARGE` names, or else in Cargo's `target/tmp`.

#[path = "../../tests/support/mod.rs"]
mod support;

use std::process::Command;
use std::time::{Duration, Instant};

use support::command::{BINARY, Home};
use support::graphics::{KITTY, Profile};
use support::link::{Link, ONE_MEGABIT};
use support::session::{Session, sidebar};
use support::usage::Usage;
use support::{max_ms, median_ms};

const SIZE: [u16; 2] = [160, 48];
const SCRIPTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/grids");
const RUNS: usize = 5;
const PLAY_TIME: Duration = Duration::from_secs(5);

/// xarray's milliseconds for the read, and those of its whole process.
fn xarray(work: &str, file: &str) -> String {
    let command = || {
        let mut command = Command::new("python3");
        command.args(["-W", "ignore", &format!("{SCRIPTS}/peer.py"), work, file]);
        command
    };
    let Usage { seconds, megabytes, .. } = Usage::measure(&mut command()).unwrap();
    let read: f64 =
        String::from_utf8(command().output().unwrap().stdout).unwrap().trim().parse().unwrap();
    format!("xarray {read:.0} ms ({seconds:.1} s and {megabytes:.0} MB as a process)")
}

/// Starts the explorer, and waits until it shows the legend and the value in the middle.
fn open(home: &Home, file: &str, profile: Option<Profile>, link: Option<Link>) -> Session {
    let words = [BINARY, "--source", "builtin", file];
    let session = match (profile, link) {
        (Some(profile), _) => Session::with_graphics(profile, link, home, SIZE, &words),
        (None, Some(link)) => Session::over(link, home, SIZE, &words),
        (None, None) => Session::start(home, SIZE, &words, true),
    };
    session.wait_until("the picture", |screen| {
        sidebar(screen, "value").is_some_and(|value| value.ends_with('K'))
            && !screen.contents().contains("loading")
    });
    session
}

fn first_picture(home: &Home, file: &str) {
    let mut megabytes: f64 = 0.0;
    let mut time = || {
        // This takes a NetCDF file out of the system's cache.
        Command::new("dd")
            .args([&format!("if={file}"), "iflag=nocache", "count=0"])
            .output()
            .unwrap();
        let started = Instant::now();
        let session = open(home, file, None, None);
        std::thread::sleep(Duration::from_millis(700));
        megabytes = megabytes.max(session.peak_megabytes());
        session.seen(|seen| seen.last_at) - started
    };
    let median = median_ms((0..RUNS).map(|_| time()));
    println!("  first picture: {median:.0} ms, {megabytes:.0} MB; {}", xarray("first", file));
}

fn next_step(home: &Home, file: &str) {
    let median = |profile| {
        let session = open(home, file, profile, None);
        median_ms((0..7).map(|_| session.time_to_settle(")")))
    };
    let [cells, kitty] = [None, Some(KITTY)].map(median);
    println!(
        "  next step: {cells:.0} ms in cells, {kitty:.0} ms in kitty; {}",
        xarray("step", file)
    );
}

/// The number of the step that the timeline shows.
fn shown_step(session: &Session) -> Option<u32> {
    let text = session.screen().contents();
    let row = text.lines().find(|row| row.contains(" time "))?;
    row.rsplit_once('/')?.0.rsplit(' ').next()?.parse().ok()
}

fn play(home: &Home, file: &str, name: &str, profile: Option<Profile>, link: Option<Link>) {
    let session = open(home, file, profile, link);
    session.time_to_settle(")");
    session.send(" ");
    let started = Instant::now();
    let mut steps = Vec::new();
    while started.elapsed() < PLAY_TIME {
        steps.extend(shown_step(&session));
        std::thread::sleep(Duration::from_millis(10));
    }
    steps.dedup();
    let rate = (steps.len() - 1) as f64 / PLAY_TIME.as_secs_f64();
    let answer_to_pause = |round: u64| {
        std::thread::sleep(Duration::from_millis(900 + round * 130));
        let asked = Instant::now();
        session.send(" ");
        session.wait_for("Space plays");
        let time = asked.elapsed();
        session.send(" ");
        session.wait_for("Space pauses");
        time
    };
    let times: Vec<_> = (0..RUNS as u64).map(answer_to_pause).collect();
    println!(
        "  play {name}: {rate:.1} frames a second, up to step {}; a key answers in {:.0} ms, at worst {:.0} ms; {:.0} MB",
        steps[steps.len() - 1],
        median_ms(times.clone()),
        max_ms(&times),
        session.peak_megabytes(),
    );
}

fn series(home: &Home, file: &str) {
    let mut command = home.command(BINARY);
    // The first run fills the system's cache, as it does for xarray.
    Usage::measure(command.args(["inspect", "1S,180E", file, "--series"]));
    let whole = Usage::measure(&mut command).unwrap();
    assert!(whole.status.success());
    let session = open(home, file, None, None);
    let started = Instant::now();
    session.click([90, 20]);
    session.wait_for("t at ");
    let appeared = started.elapsed().as_millis();
    let mut responses = Vec::new();
    for column in (60..150).cycle() {
        let asked = Instant::now();
        session.hover([column, 10]);
        responses.push(asked.elapsed());
        if session.screen().contents().contains("mean ") {
            break;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    println!(
        "  series: inspect {:.0} ms; the chart opens in {appeared} ms, is whole in {} ms, and the pointer answers within {:.0} ms; {}",
        whole.seconds * 1e3,
        started.elapsed().as_millis(),
        max_ms(&responses),
        xarray("series", file),
    );
}

fn main() {
    let folder = std::env::var("MAPGLASS_LARGE").unwrap_or(env!("CARGO_TARGET_TMPDIR").into());
    let maker = format!("{SCRIPTS}/make.py");
    assert!(
        Command::new("python3").args(["-W", "ignore", &maker, &folder]).status().unwrap().success()
    );
    let home = Home::new();
    for extension in ["nc", "zarr"] {
        let [large, long] = ["large", "long"].map(|stem| format!("{folder}/{stem}.{extension}"));
        println!(".{extension}");
        first_picture(&home, &large);
        next_step(&home, &large);
        series(&home, &long);
    }
    let file = format!("{folder}/large.nc");
    for (name, profile) in [("in cells", None), ("in kitty", Some(KITTY))] {
        play(&home, &file, name, profile, None);
        play(&home, &file, &format!("{name} at 1 Mbit/s"), profile, Some(ONE_MEGABIT));
    }
}
